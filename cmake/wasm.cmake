# WebAssembly with clang and WASI. Node runs the programs.
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_SYSTEM_PROCESSOR wasm32)
find_program(CMAKE_CXX_COMPILER NAMES clang++-22 clang++ REQUIRED)
set(CMAKE_CXX_COMPILER_TARGET wasm32-wasi) # Debian's libraries know it by this older name
add_compile_options(-Wno-deprecated)
add_link_options(-Wno-deprecated --no-wasm-opt) # only the playground is worth its time
set(CMAKE_EXE_LINKER_FLAGS_INIT "-Wl,--strip-all,--compress-relocations,--stack-first,-z,stack-size=1048576")
set(CMAKE_CROSSCOMPILING_EMULATOR node --no-warnings ${CMAKE_CURRENT_LIST_DIR}/../tests/playground/wasi.mjs)
