#include "../support/check.hpp"

using namespace support;
using namespace undula;

namespace {

/// numerator / 2^shift in a format, by plain division and remainder.
template <class T> std::int64_t reference(std::int64_t numerator, int shift) {
  using Rounding = typename T::rounding_type;
  const std::int64_t unit = std::int64_t{1} << shift;
  if (std::is_same_v<Rounding, rounding::Nearest>) numerator += unit / 2;
  std::int64_t value = numerator / unit;
  if (!std::is_same_v<Rounding, rounding::Magnitude> && numerator % unit < 0) --value;
  const std::int64_t half = std::int64_t{1} << (T::bits - 1);
  if (std::is_same_v<typename T::overflow_type, overflow::Saturate>)
    return std::clamp(value, -half, half - 1);
  return ((value + half) % (2 * half) + 2 * half) % (2 * half) - half;
}

template <class T> int mistakes() {
  using Finer = Fixed<9, 8>;
  constexpr int frac = T::fraction_bits;
  int count = 0;
  const auto expect = [&](T got, std::int64_t numerator, int shift) {
    count += got.raw() != reference<T>(numerator, shift);
  };
  for (std::int64_t a = T::lowest().raw(); a <= T::highest().raw(); ++a) {
    const T x = T::from_raw(a);
    expect(-x, -a, 0);
    for (std::int64_t b = T::lowest().raw(); b <= T::highest().raw(); ++b) {
      const T y = T::from_raw(b);
      expect(x + y, a + b, 0);
      expect(x - y, a - b, 0);
      expect(x * y, a * b, frac);
      expect((product(x, y) + product(y, y) - x).template to<T>(), a * b + b * b - a * (1 << frac),
             frac);
      count += (x < y) != (a < b);
    }
  }
  for (std::int64_t a = -256; a < 256; ++a) {
    expect(T{Finer::from_raw(a)}, a, 8 - frac);
    expect(T{static_cast<double>(a * 9) / 256}, a * 9, 8 - frac);
    expect(T{Fixed<9, 0>::from_raw(a)}, a * (1 << frac), 0);
  }
  return count;
}

template <class Rounding> std::pair<double, double> error_statistics() {
  Random random{8};
  const auto errors = tabulate(400'000, [&](double /*n*/) {
    const q31 fine{random.between(-0.99, 0.99)};
    return (static_cast<double>(Fixed<16, 15, Rounding>{fine}) - static_cast<double>(fine)) * 32768;
  });
  return {mean(errors), rms(errors) * rms(errors) - mean(errors) * mean(errors)};
}

using Wrapping = Fixed<24, 23, rounding::Truncate, overflow::Wrap>;

static_assert(q23{0.5} * q23{0.5} == q23{0.25} && q22{1.5}.raw() == 3 << 21 && sizeof(q15) == 2);
static_assert((product(q31{0.5}, q31{0.5}) + q31{0.5}).to<q31>() == q31{0.75});
static_assert(!std::is_convertible_v<double, q23> && !std::is_convertible_v<q23, double>);

} // namespace

TEMPLATE_TEST_CASE("small formats agree with plain integer arithmetic, for every operand", "",
                   rounding::Truncate, rounding::Nearest, rounding::Magnitude) {
  CHECK(mistakes<Fixed<2, 1, TestType>>() == 0);
  CHECK(mistakes<Fixed<5, 0, TestType>>() == 0);
  CHECK(mistakes<Fixed<6, 4, TestType>>() == 0);
  CHECK(mistakes<Fixed<8, 7, TestType>>() == 0);
  CHECK(mistakes<Fixed<2, 1, TestType, overflow::Wrap>>() == 0);
  CHECK(mistakes<Fixed<7, 3, TestType, overflow::Wrap>>() == 0);
  CHECK(mistakes<Fixed<8, 7, TestType, overflow::Wrap>>() == 0);
}

TEMPLATE_TEST_CASE("the corners are defined", "", q15, q23, q31) {
  using T = TestType;
  CHECK(T{-1.0} * T{-1.0} == T::highest());
  CHECK(-T::lowest() == T::highest());
  CHECK(T{1.0} == T::highest());
  CHECK(T{1e300} == T::highest());
  CHECK(T{infinity} == T::highest());
  CHECK(T{-infinity} == T::lowest());
  CHECK(T{not_a_number} == T{});
  CHECK(static_cast<double>(T::lowest()) == -1);
}

TEST_CASE("a wrapping format wraps at the same corners, but for infinity") {
  CHECK(Wrapping{-1.0} * Wrapping{-1.0} == Wrapping::lowest());
  CHECK(-Wrapping::lowest() == Wrapping::lowest());
  CHECK(Wrapping{1.0} == Wrapping::lowest());
  CHECK(Wrapping{0x1p40 + 0.25} == Wrapping{0.25});
  CHECK(Wrapping{1e300} == Wrapping{});
  CHECK(Wrapping{infinity} == Wrapping::highest());
}

TEST_CASE("Appendix 8's two numbers come out as the paper works them") {
  const auto first = Fixed<24, 8>::from_raw(0x007FFF);
  const auto second = Fixed<24, 8>::from_raw(0xFF8001);
  const auto both = [&]<class Rounding>(Rounding /*rounding*/) {
    return std::pair{Fixed<16, 0, Rounding>{first}.raw() & 0xFFFF,
                     Fixed<16, 0, Rounding>{second}.raw() & 0xFFFF};
  };
  CHECK(static_cast<double>(second) == -127.99609375);
  CHECK(both(rounding::Magnitude{}) == std::pair{0x007F, 0xFF81});
  CHECK(both(rounding::Nearest{}) == std::pair{0x0080, 0xFF80});
  CHECK(both(rounding::Truncate{}) == std::pair{0x007F, 0xFF80});
}

TEST_CASE("truncation adds half a step of offset, and magnitude truncation 6 dB of noise") {
  const auto truncated = error_statistics<rounding::Truncate>();
  const auto rounded = error_statistics<rounding::Nearest>();
  const auto shrunk = error_statistics<rounding::Magnitude>();
  CHECK_NEAR(truncated.first, -0.5, 0.003);
  CHECK_NEAR(rounded.first, 0, 0.003);
  CHECK_NEAR(shrunk.first, 0, 0.003);
  CHECK_NEAR(truncated.second, 1.0 / 12, 0.001);
  CHECK_NEAR(rounded.second, 1.0 / 12, 0.001);
  CHECK_NEAR(db(std::sqrt(shrunk.second * 12)), 6.02, 0.05);
}

TEST_CASE("a q22 coefficient times a q23 signal is exact, and is quantised only when stored") {
  const auto exact = product(q22{-1.5}, q23::from_raw(3));
  CHECK(decltype(exact)::fraction_bits == 45);
  CHECK(exact.to<q23>().raw() == -5);
  CHECK((exact + exact).to<q23>().raw() == -9);
  CHECK(product(q22{1.5}, q23{-1.0}).to<q22>() == q22{-1.5});
}

TEMPLATE_TEST_CASE("the guard bits carry 256 of the largest products", "", q15, q23, q31) {
  using T = TestType;
  Accumulator<T> sum{T{0.25}};
  const auto largest = product(T::lowest(), T::lowest());
  for (int i = 0; i < 1 << Accumulator<T>::guard_bits; ++i) sum += largest;
  CHECK(sum.template to<Fixed<32, 16>>() == Fixed<32, 16>{256.25});
  CHECK(sum.template to<T>() == T::highest());
  CHECK((-sum).template to<T>() == T::lowest());
  for (int i = 0; i < 256; ++i) sum -= largest;
  CHECK(sum.template to<T>() == T{0.25});
}

TEST_CASE("32-bit products agree with 64-bit integer arithmetic") {
  using T = Fixed<32, 29, rounding::Magnitude>;
  Random random{9};
  for (int round = 0; round < 2000; ++round) {
    const T a = T::from_raw(static_cast<std::int64_t>(random.bits()));
    const T b = T::from_raw(static_cast<std::int64_t>(random.bits()));
    const std::int64_t exact = std::int64_t{a.raw()} * b.raw();
    REQUIRE((a * b).raw() == reference<T>(exact, 29));
    REQUIRE((-product(a, b) + b).to<T>().raw() ==
            reference<T>(std::int64_t{b.raw()} * (1 << 29) - exact, 29));
  }
}
