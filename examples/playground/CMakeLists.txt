add_library(no_throw OBJECT no_throw.cpp)

set(site ${PROJECT_SOURCE_DIR}/build/playground)
undula_program(undula-wasm SOURCES engine.cpp LINK kinds kinds_q15 no_throw -mexec-model=reactor)
# Much of the code of q15 and q23 is the same.
target_link_options(undula-wasm PRIVATE LINKER:-mllvm,-enable-merge-functions)
set_target_properties(undula-wasm PROPERTIES
  OUTPUT_NAME undula SUFFIX .wasm RUNTIME_OUTPUT_DIRECTORY ${site})
add_custom_target(playground ALL DEPENDS undula-wasm
  COMMAND ${CMAKE_COMMAND} -E copy_directory ${CMAKE_CURRENT_SOURCE_DIR}/web ${site})
