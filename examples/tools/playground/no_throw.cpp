// WASI's C++ runtime cannot throw. Our WebAssembly programs link this, and stop instead. Whoever
// runs them can then ask what was thrown.

#include <cstddef>
#include <cstdlib>
#include <exception>

namespace {
const std::exception* stopped_by = nullptr;
} // namespace

#ifdef __wasm__
__attribute__((export_name("thrown")))
#endif
const char*
thrown() {
  return stopped_by ? stopped_by->what() : "it needs more memory than there is";
}

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming)
extern "C" void* __cxa_allocate_exception(std::size_t bytes) noexcept { return std::malloc(bytes); }
extern "C" void __cxa_throw(void* error, void* /*type*/, void (* /*destroy*/)(void*)) {
  stopped_by = static_cast<const std::exception*>(error);
  std::abort();
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)
