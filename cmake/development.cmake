# Flags and dependencies of the project's own programs. None of this reaches its users.

option(UNDULA_WARNINGS_AS_ERRORS "Stop at the first warning" OFF)
option(UNDULA_FUZZ "Build the libFuzzer targets, with clang" OFF)
option(UNDULA_LIBRARY_TESTS_ONLY "Build only tests that need no compiled dependency" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_library(undula_warnings INTERFACE)
if(NOT MSVC)
  target_compile_options(undula_warnings INTERFACE
    -Wall -Wextra -Wconversion -Wshadow -Wdouble-promotion -Wno-psabi
    $<$<BOOL:${UNDULA_WARNINGS_AS_ERRORS}>:-Werror>)
endif()

# undula_program(name SOURCES ... LINK ...)
function(undula_program name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LINK")
  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE undula::undula undula_warnings ${arg_LINK})
endfunction()

# Lowers a target's optimisation to this level, where its build takes longer than its run.
function(undula_optimise target level)
  if(CMAKE_CXX_FLAGS MATCHES "-O[1-3]" AND NOT MSVC)
    target_compile_options(${target} PRIVATE -O${level})
  endif()
endfunction()

include(FetchContent)

# Downloads a pinned release, and sets <name>_SOURCE_DIR. Nothing of it is built or installed yet.
macro(undula_fetch name repository tag)
  message(STATUS "${name} is not installed: fetching ${tag}")
  FetchContent_Declare(${name} GIT_REPOSITORY https://github.com/${repository}.git GIT_TAG ${tag}
    GIT_SHALLOW ON SOURCE_SUBDIR no-build)
  FetchContent_MakeAvailable(${name})
endmacro()

# A dependency that is only headers: the installed ones, or else those of a pinned release.
function(undula_headers target header suffix repository tag folder)
  string(REGEX REPLACE "::.*" "" name ${target})
  string(TOLOWER ${name} name)
  find_path(${name}_INCLUDE_DIR ${header} PATHS /usr/include PATH_SUFFIXES ${suffix})
  set(directory ${${name}_INCLUDE_DIR})
  if(NOT directory)
    undula_fetch(${name} ${repository} ${tag})
    set(directory ${${name}_SOURCE_DIR}/${folder})
  endif()
  if(CMAKE_CROSSCOMPILING AND directory STREQUAL /usr/include)
    # The rest of that folder is the host's own C library, which must stay out of sight.
    string(REGEX REPLACE "/.*" "" top ${header})
    file(COPY ${directory}/${top} DESTINATION ${PROJECT_BINARY_DIR}/borrowed)
    set(directory ${PROJECT_BINARY_DIR}/borrowed)
  endif()
  add_library(${target} INTERFACE IMPORTED GLOBAL)
  target_include_directories(${target} INTERFACE ${directory})
endfunction()

# A dependency that has to be built, with these of its options off.
function(undula_build name repository tag)
  undula_fetch(${name} ${repository} ${tag})
  set(CMAKE_POLICY_DEFAULT_CMP0077 NEW)
  set(CMAKE_POLICY_VERSION_MINIMUM 3.5)
  foreach(option BUILD_TESTING BUILD_SHARED_LIBS ${ARGN})
    set(${option} OFF)
  endforeach()
  add_subdirectory(${${name}_SOURCE_DIR} ${${name}_BINARY_DIR} EXCLUDE_FROM_ALL)
endfunction()

find_package(Threads)
undula_headers(kissfft::kissfft kissfft.hh kissfft mborgerding/kissfft 131.1.0 .)
if(NOT CMAKE_CROSSCOMPILING)
  find_package(Catch2 QUIET)
endif()
if(NOT Catch2_FOUND)
  undula_headers(Catch2::Catch2 catch2/catch.hpp "" catchorg/Catch2 v2.13.10 single_include)
endif()

if(UNDULA_LIBRARY_TESTS_ONLY)
  return()
endif()

undula_headers(CLI11::CLI11 CLI/CLI.hpp "" CLIUtils/CLI11 v2.1.2 include)
undula_headers(lv2::lv2 lv2/core/lv2.h "" lv2/lv2 v1.18.10 include)

find_library(sndfile_LIBRARY sndfile)
find_path(sndfile_INCLUDE_DIR sndfile.h)
if(sndfile_LIBRARY AND sndfile_INCLUDE_DIR)
  add_library(SndFile::sndfile UNKNOWN IMPORTED GLOBAL)
  set_target_properties(SndFile::sndfile PROPERTIES
    IMPORTED_LOCATION ${sndfile_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${sndfile_INCLUDE_DIR})
else()
  undula_build(sndfile libsndfile/libsndfile 1.2.2
    BUILD_PROGRAMS BUILD_EXAMPLES BUILD_REGTEST ENABLE_EXTERNAL_LIBS ENABLE_MPEG ENABLE_CPACK)
endif()
