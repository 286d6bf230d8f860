#include "../support/check.hpp"

using namespace support;
using namespace undula;

namespace {

static_assert(taps::is_maximal<taps::Maximal<64>>() && taps::is_maximal<taps::Maximal<59>>() &&
              taps::is_maximal<taps::Maximal<60>>());
static_assert(taps::Reciprocal<taps::Maximal<23>>::mask ==
              taps::Custom<23, 18>::mask); // Fig. 60(b)
static_assert(taps::Reciprocal<taps::Maximal<16>>::mask == taps::Custom<16, 14, 13, 11>::mask);
static_assert(
    !taps::is_maximal<taps::Custom<6, 3>>()); // x^63 is 1, as the paper's test asks; so is x^9
static_assert(!std::is_default_constructible_v<Lfsr<float>> &&
              !std::is_default_constructible_v<Seed>);

template <class Taps> std::uint64_t shifted(std::uint64_t state) {
  return state >> 1 | static_cast<std::uint64_t>(std::popcount(state & Taps::mask) % 2)
                          << (Taps::length - 1);
}

/// One shift a sample, with as many top bits as the sample has room for.
template <class T, class Format, class Taps> void check_stream(double step) {
  Lfsr<T, Format, Taps> lfsr{Seed{5}};
  std::uint64_t state = lfsr.state();
  const auto word = [&] {
    return std::ldexp(static_cast<double>(state >> std::max(Taps::length - 50, 0)),
                      -std::min(Taps::length, 50));
  };
  lfsr.next();
  const auto expected = tabulate(333, [&](double /*n*/) {
    const double before = word();
    state = shifted<Taps>(state);
    if (std::is_same_v<Format, format::SingleBit>) return std::floor(2 * word());
    if (std::is_same_v<Format, format::Unipolar>) return word();
    if (std::is_same_v<Format, format::Cast>) return 2 * word() - 2 * std::floor(2 * word());
    if (std::is_same_v<Format, format::Bipolar>) return 2 * word() - 1;
    return (2 * word() - 1) / 2 - (2 * before - 1);
  });
  CAPTURE(Taps::length, Taps::mask);
  CHECK(difference(play(lfsr, 333), expected) <= step);
  CHECK(lfsr.state() == shifted<Taps>(state));
}

template <class T, class Format> void check_lengths(double step) {
  check_stream<T, Format, taps::Maximal<1>>(0);
  check_stream<T, Format, taps::Maximal<8>>(0);
  check_stream<T, Format, taps::Maximal<23>>(std::is_same_v<T, q15> ? step : 0);
  check_stream<T, Format, taps::Reciprocal<taps::Maximal<64>>>(step);
}

} // namespace

TEMPLATE_TEST_CASE("an Lfsr is the paper's register, bit for bit", "", format::SingleBit,
                   format::Unipolar, format::Bipolar, format::Equalized, format::Cast) {
  check_lengths<float, TestType>(3e-7);
  check_lengths<double, TestType>(3e-15);
  check_lengths<q15, TestType>(0x1p-15);
  check_lengths<q31, TestType>(0x1p-30);
}

TEST_CASE("no state locks it up") {
  Lfsr<float, format::Bipolar, taps::Maximal<15>> lfsr{Seed{0}};
  for (const std::uint64_t state : {0ULL, ~0ULL, 1ULL << 15}) {
    lfsr.set_state(state);
    const std::uint64_t first = lfsr.state();
    int period = 1;
    for (lfsr.next(); lfsr.state() != first; lfsr.next()) ++period;
    CHECK(period == 32767);
  }
}

TEST_CASE("a jump lands where playing would") {
  Lfsr<double, format::Equalized, taps::Maximal<61>> played{Seed{2}};
  auto jumped = played;
  for (const std::size_t count : {0U, 1U, 61U, 100'003U}) {
    play(played, count);
    jumped.discard(count);
    CHECK(jumped.state() == played.state());
  }
  jumped.discard((1ULL << 61) - 1); // its period
  CHECK(play(jumped, 9) == play(played, 9));
}
