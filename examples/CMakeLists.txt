# One object for each sample type, so that they compile side by side.
add_library(kinds INTERFACE)
target_include_directories(kinds INTERFACE . tools)
foreach(type float double q23 q15)
  add_library(kinds_${type} OBJECT EXCLUDE_FROM_ALL tools/kinds/kinds.cpp)
  target_compile_definitions(kinds_${type} PRIVATE KINDS_SAMPLE_TYPE=${type}
    $<$<STREQUAL:${CMAKE_SYSTEM_PROCESSOR},wasm32>:KINDS_SYNCED>)
  target_link_libraries(kinds_${type} PRIVATE undula::spectral undula_warnings)
  target_compile_options(kinds_${type} PRIVATE $<$<BOOL:${UNDULA_FUZZ}>:-fsanitize=fuzzer-no-link>)
endforeach()
add_library(kinds_lines OBJECT EXCLUDE_FROM_ALL tools/kinds/lines.cpp)
target_link_libraries(kinds_lines PRIVATE undula::spectral undula_warnings)
undula_optimise(kinds_q15 1) # nothing times it
target_link_libraries(kinds INTERFACE undula::spectral $<TARGET_OBJECTS:kinds_lines>
  $<TARGET_OBJECTS:kinds_float> $<TARGET_OBJECTS:kinds_double> $<TARGET_OBJECTS:kinds_q23>)
add_dependencies(kinds kinds_lines kinds_float kinds_double kinds_q23)

undula_program(hello SOURCES hello.cpp)

if(CMAKE_SYSTEM_PROCESSOR STREQUAL wasm32)
  add_subdirectory(tools/playground)
endif()

if(UNDULA_LIBRARY_TESTS_ONLY)
  return()
endif()

add_library(example_support INTERFACE)
target_include_directories(example_support INTERFACE . tools)
target_link_libraries(example_support INTERFACE undula::spectral undula::io)

add_library(synth STATIC synth/synth.cpp synth/voice.cpp)
target_include_directories(synth PUBLIC .)
target_link_libraries(synth PUBLIC undula::undula PRIVATE undula_warnings)

undula_program(undula-demo SOURCES synth/demo.cpp LINK synth example_support)
add_library(lab_options STATIC tools/lab/main.cpp)
target_link_libraries(lab_options PRIVATE example_support CLI11::CLI11 undula_warnings)
undula_optimise(lab_options 0)
undula_program(undula-lab SOURCES tools/lab/commands.cpp tools/lab/embed.cpp tools/lab/score.cpp
  LINK kinds kinds_q15 example_support lab_options)
foreach(example bell brook vowels)
  undula_program(${example} SOURCES ${example}.cpp LINK example_support)
endforeach()
undula_program(poly-demo SOURCES poly/demo.cpp LINK example_support)

set(bundle ${PROJECT_BINARY_DIR}/lv2/undula-synth.lv2)
add_library(undula-synth MODULE lv2/plugin.cpp)
target_link_libraries(undula-synth PRIVATE synth lv2::lv2 undula_warnings)
set_target_properties(undula-synth PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY $<1:${bundle}>)
set_target_properties(synth undula-synth PROPERTIES
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
configure_file(lv2/manifest.ttl.in ${bundle}/manifest.ttl @ONLY)
configure_file(lv2/undula-synth.ttl ${bundle}/undula-synth.ttl COPYONLY)
