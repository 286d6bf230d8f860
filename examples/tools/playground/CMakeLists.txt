add_library(no_throw OBJECT no_throw.cpp)

set(site ${PROJECT_SOURCE_DIR}/build/playground)
undula_program(undula-wasm SOURCES engine.cpp LINK kinds kinds_q15 no_throw -mexec-model=reactor)
# Much of the code of q15 and q23 is the same.
target_link_options(undula-wasm PRIVATE LINKER:-mllvm,-enable-merge-functions)
set_target_properties(undula-wasm PROPERTIES
  OUTPUT_NAME undula SUFFIX .wasm RUNTIME_OUTPUT_DIRECTORY ${site})
find_program(WASM_OPT wasm-opt REQUIRED)
# Rebuilding the control flow between two rounds of -Oz makes the module about 1% smaller.
# The lowest addresses are the far end of the stack, so no data lies there.
add_custom_command(TARGET undula-wasm POST_BUILD
  COMMAND ${WASM_OPT} -Oz --flatten --rereloop -Oz -Oz --low-memory-unused
    --enable-simd --enable-bulk-memory --enable-sign-ext
    --enable-nontrapping-float-to-int --enable-mutable-globals
    $<TARGET_FILE:undula-wasm> -o $<TARGET_FILE:undula-wasm>)
add_custom_target(playground ALL DEPENDS undula-wasm
  COMMAND ${CMAKE_COMMAND} -E copy_directory ${CMAKE_CURRENT_SOURCE_DIR}/web ${site})
