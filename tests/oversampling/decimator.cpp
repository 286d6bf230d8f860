#include "../support/allocations.hpp"
#include "../support/check.hpp"

using namespace support;
using namespace undula;

namespace {

/// Its response to an impulse at each place in a frame, put back together at the fast rate.
template <class T, int Factor> std::vector<double> impulse_response() {
  constexpr std::size_t frames = 2 * Decimator<T, Factor>::latency + 2;
  std::vector<double> response(Factor * frames);
  for (std::size_t place = 0; place < Factor; ++place) {
    std::vector<T> fast(Factor * frames), out(frames);
    fast[place] = static_cast<T>(0.5);
    Decimator<T, Factor>{}.process(fast, out);
    for (std::size_t n = 1; n < frames; ++n)
      response[Factor * n - place] = 2 * static_cast<double>(out[n]);
  }
  return response;
}

template <class T, int Factor> void check_response() {
  auto response = impulse_response<T, Factor>();
  constexpr std::size_t centre = std::size_t{Factor} * Decimator<T, Factor>::latency;
  for (std::size_t k = 0; k < centre; ++k) REQUIRE(response[centre - k] == response[centre + k]);

  response.resize(1 << 14);
  const auto bins = detail::Fourier{response.size()}(
      std::vector<std::complex<double>>(response.begin(), response.end()));
  double ripple = 0, stop = -600;
  for (std::size_t k = 0; k <= bins.size() / 2; ++k) {
    const double share = static_cast<double>(Factor * k) / static_cast<double>(bins.size()),
                 level = db(std::abs(bins[k]));
    if (share <= 5.0 / 12) ripple = std::max(ripple, std::abs(level));
    if (share >= 7.0 / 12) stop = std::max(stop, level);
  }
  CAPTURE(Factor);
  CHECK(ripple < 0.001);
  CHECK(stop < -120);
}

} // namespace

TEMPLATE_TEST_CASE(
    "a decimator has linear phase, is flat to 5/12 of the rate, and 120 dB down from 7/12", "",
    float, double, q31) {
  check_response<TestType, 2>();
  check_response<TestType, 4>();
  check_response<TestType, 8>();
}

TEMPLATE_TEST_CASE("blocks do not show in it, in place too, and it never allocates", "", float,
                   double, q23, q15) {
  using Down = Decimator<TestType, 4>;
  static_assert(std::is_trivially_copyable_v<Down> && alignof(Down) <= 16);
  const auto tone = [](double n) { return 0.9 * std::sin(n / 5); };
  const auto fast = tabulate<TestType>(8000, tone);
  std::vector<TestType> whole(2000), parts;
  Down down;
  CHECK(allocations_in([&] { down.process(fast, whole); }) == 0);
  CHECK(difference(std::span{whole}.subspan(100), tabulate(1900, [&](double n) {
                     return tone(4 * (n + 100 - Down::latency));
                   })) < 1e-4);

  down.reset();
  Random random{24};
  while (parts.size() < whole.size()) {
    const std::size_t count =
        std::min(random.below(random.below(2) == 0 ? 5 : 150), whole.size() - parts.size());
    const auto given = std::span{fast}.subspan(4 * parts.size(), 4 * count);
    std::vector<TestType> block(given.begin(), given.end());
    down.process(block, std::span{block}.first(count));
    block.resize(count), parts.insert(parts.end(), block.begin(), block.end());
  }
  CHECK(difference(parts, whole) == 0);
}

TEST_CASE("any samples are safe in it, and so in a release build are any lengths") {
  Decimator<float, 2> down;
  std::vector<float> out(100);
  down.process(
      tabulate<float>(200, [](double n) { return n == 0   ? not_a_number
                                                 : n == 1 ? infinity
                                                          : 0; }),
      out);
  CHECK(peak(out) < 1e31);
  CHECK(peak(std::span{out}.last(40)) == 0);
#ifdef NDEBUG
  std::vector<float> ones(300, 1), expected(100);
  Decimator<float, 2>{}.process(std::span{ones}.first(75), out);
  std::fill(ones.begin() + 75, ones.begin() + 200, 0.F);
  Decimator<float, 2>{}.process(ones, expected);
  CHECK(out == expected);
#endif
}
