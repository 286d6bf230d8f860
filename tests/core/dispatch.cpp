#include "../support/check.hpp"

using namespace support;
using namespace undula;

namespace {

const std::vector<double> before_main = play(tuned<Saw<float>>(3000), 256);

} // namespace

TEST_CASE("an oscillator plays before main") {
  CHECK(difference(before_main, play(tuned<Saw<double>>(3000), 256)) < 1e-6);
}

TEST_CASE("loops run in the widest vectors that the CPU has") {
  std::size_t expected = detail::native_lanes<float>;
#ifdef UNDULA_DETAIL_DISPATCH
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) expected = 8;
  if (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl")) expected = 16;
  if (const char* width = std::getenv("UNDULA_TEST_WIDTH")) {
    CHECK(expected <= std::max<std::size_t>(width == std::string_view{"sse2"} ? 4 : 8,
                                            detail::native_lanes<float>));
  }
#endif
#ifdef __wasm_simd128__
  CHECK(expected == 4);
#endif
  std::size_t lanes = 0;
  detail::with_widest_lanes<float>([&](auto n) { lanes = n; });
  CHECK(lanes == expected);
}
