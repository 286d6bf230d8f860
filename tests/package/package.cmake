# Uses the library in each way that a project can, with nothing to be found on the system.
# cmake -DSOURCE=... -DWORK=... -DCXX=... -DWITH_LOADER=ON|OFF -P package.cmake
cmake_minimum_required(VERSION 3.21)
file(REMOVE_RECURSE ${WORK})

function(run)
  execute_process(COMMAND ${ARGN} OUTPUT_QUIET COMMAND_ERROR_IS_FATAL ANY)
endfunction()

set(blind -DCMAKE_CXX_COMPILER=${CXX} -DCMAKE_FIND_ROOT_PATH=${WORK} -DFETCHCONTENT_FULLY_DISCONNECTED=ON
  -DCMAKE_FIND_ROOT_PATH_MODE_PACKAGE=ONLY -DCMAKE_FIND_ROOT_PATH_MODE_LIBRARY=ONLY
  -DCMAKE_FIND_ROOT_PATH_MODE_INCLUDE=ONLY)
run(${CMAKE_COMMAND} -S ${SOURCE} -B ${WORK}/library -DBUILD_TESTING=OFF ${blind})
run(${CMAKE_COMMAND} --install ${WORK}/library --prefix ${WORK}/prefix)

foreach(way find_package add_subdirectory FetchContent)
  run(${CMAKE_COMMAND} -S ${CMAKE_CURRENT_LIST_DIR}/consumer -B ${WORK}/${way} ${blind}
    -DWAY=${way} -DSOURCE=${SOURCE} -DCMAKE_PREFIX_PATH=${WORK}/prefix)
  run(${CMAKE_COMMAND} --build ${WORK}/${way})
  run(${WORK}/${way}/hello)
endforeach()

find_program(pkg_config NAMES pkg-config pkgconf)
if(pkg_config)
  set(ENV{PKG_CONFIG_PATH} ${WORK}/prefix/share/pkgconfig)
  execute_process(COMMAND ${pkg_config} --cflags undula OUTPUT_VARIABLE flags COMMAND_ERROR_IS_FATAL ANY)
  separate_arguments(flags UNIX_COMMAND "${flags}")
  run(${CXX} -std=c++20 -fsyntax-only ${flags} ${SOURCE}/examples/hello.cpp)
  execute_process(COMMAND ${pkg_config} --variable=prefix undula OUTPUT_VARIABLE prefix
    OUTPUT_STRIP_TRAILING_WHITESPACE)
  if(NOT EXISTS "${prefix}/share/pkgconfig/undula.pc")
    message(SEND_ERROR "undula.pc has the prefix '${prefix}'")
  endif()
endif()

# An older standard gets one sentence, whichever header it starts from.
foreach(header undula classic/saw)
  file(WRITE ${WORK}/old.cpp "#include <undula/${header}.hpp>\n")
  execute_process(COMMAND ${CXX} -std=c++17 -fsyntax-only -I${SOURCE}/include ${WORK}/old.cpp
    ERROR_VARIABLE error)
  string(REGEX MATCHALL "error:" errors "${error}")
  if(NOT error MATCHES "Undula needs C\\+\\+20" OR NOT errors STREQUAL "error:")
    message(SEND_ERROR "${header}.hpp under C++17: ${error}")
  endif()
endforeach()

if(WITH_LOADER)
  run(${CMAKE_COMMAND} --build ${WORK}/find_package --target loader)
  run(${WORK}/find_package/loader)
endif()
