#if __has_include(<catch2/catch_session.hpp>)
#include <catch2/catch_session.hpp>
#else
#define CATCH_CONFIG_RUNNER
#include <catch2/catch.hpp>
#endif

#include <cstdlib>
#include <string_view>

#if defined(__x86_64__) && defined(__GNUC__)
// What __builtin_cpu_supports reads, in libgcc and compiler-rt alike.
extern "C" struct CpuModel {
  unsigned vendor, type, subtype, features;
} __cpu_model; // NOLINT(bugprone-reserved-identifier)

/// UNDULA_TEST_WIDTH=sse2 or avx2 hides the wider vectors of this CPU from the library. False if it
/// has none, so that the run would only repeat another.
static bool hide_wider_vectors() {
  constexpr unsigned avx2 = 1U << 10;
  constexpr unsigned avx512 = 1U << 15 | 1U << 20 | 1U << 22;
  const char* const width = std::getenv("UNDULA_TEST_WIDTH");
  if (!width) return true;
  const unsigned wider =
      __cpu_model.features & (std::string_view{width} == "sse2" ? avx2 | avx512 : avx512);
  __cpu_model.features &= ~wider;
  return wider != 0;
}
#else
static bool hide_wider_vectors() { return true; }
#endif

int main(int argc, char** argv) {
  if (!hide_wider_vectors()) return 77; // skipped
  return Catch::Session{}.run(argc, argv);
}
