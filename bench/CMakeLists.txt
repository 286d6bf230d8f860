find_package(benchmark QUIET)
if(NOT benchmark_FOUND)
  undula_build(benchmark google/benchmark v1.7.1
    BENCHMARK_ENABLE_TESTING BENCHMARK_ENABLE_INSTALL BENCHMARK_ENABLE_WERROR)
endif()

undula_program(undula-bench SOURCES main.cpp baselines.cpp peers.cpp patch.cpp moving.cpp lanes.cpp
  library.cpp parts.cpp LINK kinds benchmark::benchmark)
set_target_properties(undula-bench PROPERTIES EXCLUDE_FROM_ALL ON)
# A baseline's loop is a third slower where it happens to straddle a cache line.
set_source_files_properties(baselines.cpp PROPERTIES
  COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU,Clang>:-falign-loops=64>)
target_compile_definitions(undula-bench PRIVATE
  BENCH_BUILD="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION} ${CMAKE_CXX_FLAGS}")

# Each peer that is installed gets its rows.
foreach(peer "STK;stk;stk/BlitSaw.h" "SLEEF;sleef;sleef.h")
  list(POP_FRONT peer macro library header)
  find_library(${library}_LIBRARY ${library})
  find_path(${library}_INCLUDE_DIR ${header})
  if(${library}_LIBRARY AND ${library}_INCLUDE_DIR)
    target_link_libraries(undula-bench PRIVATE ${${library}_LIBRARY})
    target_include_directories(undula-bench SYSTEM PRIVATE ${${library}_INCLUDE_DIR})
    target_compile_definitions(undula-bench PRIVATE BENCH_HAS_${macro})
  endif()
endforeach()

find_program(faust_PROGRAM faust)
if(faust_PROGRAM)
  set(generated ${CMAKE_CURRENT_BINARY_DIR}/faust_saw.h)
  add_custom_command(OUTPUT ${generated} DEPENDS saw.dsp
    COMMAND ${faust_PROGRAM} -cn FaustSaw -o ${generated} ${CMAKE_CURRENT_SOURCE_DIR}/saw.dsp)
  add_custom_target(faust_saw DEPENDS ${generated})
  add_dependencies(undula-bench faust_saw)
  target_include_directories(undula-bench SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
  target_compile_definitions(undula-bench PRIVATE BENCH_HAS_FAUST)
endif()
