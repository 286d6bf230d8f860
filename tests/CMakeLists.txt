# The kinds are built as users build them. The tests around them compile twice as fast at -O1.
if(CMAKE_CXX_FLAGS MATCHES "-O[23]" AND NOT CMAKE_CXX_FLAGS MATCHES "march")
  add_compile_options(-O1)
endif()

add_library(test_support OBJECT support/main.cpp support/allocations.cpp)
target_link_libraries(test_support PUBLIC Catch2::Catch2 $<TARGET_NAME_IF_EXISTS:Threads::Threads>
  PRIVATE undula_warnings)

if(NOT MSVC)
  target_compile_options(test_support PRIVATE -O0) # optimising Catch2 takes half a minute
endif()

# Files that are compiled together share the oscillators that they instantiate.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 12)

# undula_suite(name FOLDERS ... LINK ...): every source in those folders, as one test program.
function(undula_suite name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "FOLDERS;LINK")
  list(TRANSFORM arg_FOLDERS APPEND /*.cpp)
  file(GLOB sources CONFIGURE_DEPENDS ${arg_FOLDERS})
  undula_program(${name}_tests SOURCES ${sources} LINK test_support undula::spectral ${arg_LINK})
  set_target_properties(${name}_tests PROPERTIES UNITY_BUILD ON)
  add_test(NAME ${name} COMMAND ${name}_tests)
endfunction()

# The papers' tables and figures. They need neither the kinds nor Catch2, so that they build soon.
file(GLOB exhibit_sources CONFIGURE_DEPENDS conformance/exhibits/*.cpp)
add_library(exhibits STATIC EXCLUDE_FROM_ALL ${exhibit_sources})
set_target_properties(exhibits PROPERTIES UNITY_BUILD ON)
target_include_directories(exhibits PUBLIC ${PROJECT_SOURCE_DIR}/examples/tools)
target_link_libraries(exhibits PUBLIC undula::spectral PRIVATE undula_warnings)

if(CMAKE_SYSTEM_PROCESSOR STREQUAL wasm32)
  add_subdirectory(playground)
  return()
endif()

undula_suite(contract FOLDERS contract LINK kinds)
if(CMAKE_CROSSCOMPILING) # where CI runs no other suite
  target_sources(contract_tests PRIVATE api/pinned_streams.cpp parts/pinned_streams.cpp
    poly/pinned_streams.cpp)
endif()
if(UNDULA_LIBRARY_TESTS_ONLY) # the other targets: nesting is the same on all
  set_source_files_properties(contract/nested.cpp PROPERTIES HEADER_FILE_ONLY ON)
endif()
undula_program(conformance_tests SOURCES conformance/main.cpp LINK exhibits)
add_test(NAME conformance COMMAND conformance_tests)
undula_suite(conformance_kinds FOLDERS conformance/kinds conformance/faults
  LINK kinds kinds_q15 exhibits)
undula_suite(library FOLDERS fixed core sine wavetable impulse noise spectral classic ensemble poly oversampling
  parts LINK kinds)
target_sources(library_tests PRIVATE api/pinned_streams.cpp)
undula_program(api_tests SOURCES api/public_names.cpp LINK test_support undula::spectral)
undula_optimise(api_tests 0)
add_test(NAME api COMMAND api_tests)
set_tests_properties(library PROPERTIES COST 100) # the longest starts first

undula_program(two_units SOURCES package/first_unit.cpp package/second_unit.cpp)
if(NOT MSVC)
  target_compile_options(two_units PRIVATE -fno-exceptions -fno-rtti)
endif()
add_test(NAME two_units COMMAND two_units)

if(UNDULA_LIBRARY_TESTS_ONLY)
  return()
endif()

# The library picks its vectors at run time, so the narrower ones need runs of their own.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT UNDULA_FUZZ)
  foreach(width sse2 avx2)
    foreach(suite contract library)
      add_test(NAME ${suite}_${width} COMMAND ${suite}_tests)
      set_tests_properties(${suite}_${width} PROPERTIES
        ENVIRONMENT "UNDULA_TEST_WIDTH=${width};UNDULA_TEST_SPARSE=1" SKIP_RETURN_CODE 77)
    endforeach()
  endforeach()
endif()

undula_program(own_oscillator_test SOURCES ${PROJECT_SOURCE_DIR}/examples/own_oscillator_test.cpp
  LINK test_support undula::spectral)
add_test(NAME own_oscillator COMMAND own_oscillator_test)

undula_suite(io FOLDERS io LINK undula::io kinds)

add_test(NAME programs COMMAND ${CMAKE_COMMAND} -DBIN=$<TARGET_FILE_DIR:undula-lab>
  -DWORK=${CMAKE_CURRENT_BINARY_DIR}/programs -P ${CMAKE_CURRENT_SOURCE_DIR}/examples/programs.cmake)

find_library(lilv_LIBRARY lilv-0)
find_path(lilv_INCLUDE_DIR lilv/lilv.h PATH_SUFFIXES lilv-0)
if(lilv_LIBRARY AND lilv_INCLUDE_DIR)
  undula_suite(plugin FOLDERS examples LINK lv2::lv2 ${lilv_LIBRARY})
  target_include_directories(plugin_tests SYSTEM PRIVATE ${lilv_INCLUDE_DIR})
  target_compile_definitions(plugin_tests PRIVATE
    PLUGIN_BUNDLE="$<TARGET_FILE_DIR:undula-synth>")
  set_target_properties(plugin_tests PROPERTIES ENABLE_EXPORTS ON) # its `new` counts for the plug-in
  add_dependencies(plugin_tests undula-synth)
else()
  message(STATUS "lilv is not installed: the plug-in will be built but not tested")
endif()

undula_program(undula-report SOURCES report/main.cpp conformance/kinds/measured_kinds.cpp
  LINK exhibits kinds kinds_q15)
set_target_properties(undula-report PROPERTIES EXCLUDE_FROM_ALL ON)

if(UNDULA_FUZZ)
  undula_program(fuzz-oscillators SOURCES fuzz/oscillators.cpp LINK kinds -fsanitize=fuzzer)
  undula_program(fuzz-wavetable-files SOURCES fuzz/wavetable_files.cpp LINK undula::io -fsanitize=fuzzer)
  target_compile_options(fuzz-wavetable-files PRIVATE -fsanitize=fuzzer)
  undula_program(fuzz-saved-sets SOURCES fuzz/saved_sets.cpp LINK undula::spectral -fsanitize=fuzzer)
  target_compile_options(fuzz-saved-sets PRIVATE -fsanitize=fuzzer)

  # Only ASan sees a read outside a table, and each width of vector has other spare lanes.
  foreach(bytes 16 32 64)
    undula_program(spare_lanes_${bytes} SOURCES sanitize/spare_lanes.cpp LINK undula::spectral)
    target_compile_options(spare_lanes_${bytes} PRIVATE -O0
      -UUNDULA_DETAIL_VECTOR_BYTES -DUNDULA_DETAIL_VECTOR_BYTES=${bytes})
    add_test(NAME spare_lanes_${bytes} COMMAND spare_lanes_${bytes})
  endforeach()
  add_test(NAME demo COMMAND undula-demo ${CMAKE_CURRENT_BINARY_DIR}/demo.wav)
endif()

set(installed_dependencies OFF)
if(kissfft_INCLUDE_DIR MATCHES "^/usr/include" AND sndfile_INCLUDE_DIR MATCHES "^/usr/include")
  set(installed_dependencies ON)
endif()
add_test(NAME package COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR}
  -DWORK=${CMAKE_CURRENT_BINARY_DIR}/package -DCXX=${CMAKE_CXX_COMPILER}
  -DWITH_LOADER=${installed_dependencies} -P ${CMAKE_CURRENT_SOURCE_DIR}/package/package.cmake)

# g++ and clang need different code to name a refused input, so each that is installed is tried.
foreach(compiler g++ clang++)
  find_program(${compiler}_PROGRAM ${compiler})
  if(${compiler}_PROGRAM)
    add_test(NAME refused_input_${compiler} COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR}
      -DWORK=${CMAKE_CURRENT_BINARY_DIR}/refused_input_${compiler} -DCXX=${${compiler}_PROGRAM}
      -P ${CMAKE_CURRENT_SOURCE_DIR}/package/refused_input.cmake)
  endif()
endforeach()

undula_program(assertions SOURCES package/assertions.cpp)
foreach(error rate index span frames events voice channel part_frame unequal_outputs short_input)
  add_test(NAME asserts_on_${error} COMMAND assertions ${error})
endforeach()

if(installed_dependencies)
  add_test(NAME manual COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR}
    -DWORK=${CMAKE_CURRENT_BINARY_DIR} -DCXX=${CMAKE_CXX_COMPILER}
    -P ${CMAKE_CURRENT_SOURCE_DIR}/package/snippets.cmake)
endif()
