// WASI's C++ runtime cannot throw. Our WebAssembly programs link this, and stop instead.

#include <cstddef>
#include <cstdlib>

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming)
extern "C" void* __cxa_allocate_exception(std::size_t /*bytes*/) noexcept { std::abort(); }
extern "C" void __cxa_throw(void* /*error*/, void* /*type*/, void (* /*destroy*/)(void*)) {
  std::abort();
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)
