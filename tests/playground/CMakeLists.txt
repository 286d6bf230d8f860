# What runs under Node, in the WebAssembly build.

target_compile_definitions(test_support PUBLIC
  CATCH_CONFIG_DISABLE_EXCEPTIONS CATCH_CONFIG_NO_POSIX_SIGNALS CATCH_CONFIG_COLOUR_NONE)
target_compile_options(test_support PRIVATE -include ${CMAKE_CURRENT_SOURCE_DIR}/no_files.hpp)
undula_program(wasm_tests LINK test_support kinds no_throw
  SOURCES ../api/pinned_streams.cpp ../classic/modulation.cpp ../ensemble/hard_sync.cpp vectors.cpp)
add_test(NAME library COMMAND wasm_tests)

undula_program(write_programs SOURCES write_programs.cpp LINK kinds kinds_q15 no_throw)
add_custom_command(OUTPUT programs.cpp COMMAND write_programs > programs.cpp DEPENDS write_programs)
undula_program(program_tests SOURCES ${CMAKE_CURRENT_BINARY_DIR}/programs.cpp
  LINK test_support kinds kinds_q15 no_throw)
target_include_directories(program_tests PRIVATE .)
target_compile_options(program_tests PRIVATE -O0)
add_test(NAME programs COMMAND program_tests)
