// A saved set's samples are not checked when it is viewed, so its players must bear any bits there.

#include <limits>

#include "../wavetable/saved_bytes.hpp"
#include "contract.hpp"

using namespace contract;

namespace {

/// Plays a rising glide through the frames of a saved set, in a block and then by `next()`.
template <class T> double peak_of_saved(const Kind<T>& kind, const saved_bytes::Bytes& bytes) {
  const auto viewed = undula::view_set<T>(bytes);
  REQUIRE(viewed);
  const auto voice =
      kind.make(48000, std::make_shared<kinds::Material<T>>(kinds::Material<T>{{}, *viewed}));
  voice->set(Setting::frequency, 300);
  voice->set(Setting::ratio, 2.37);
  voice->set(Setting::ramp_frequency, 9000);
  voice->set(Setting::ramp_position, 1);
  std::vector<T> samples(300);
  voice->process(std::span{samples}.first(100));
  voice->step(std::span{samples}.subspan(100));
  return peak(kinds::unscaled(samples, kind.level));
}

/// Replaces about one coefficient in five.
template <class Bits> saved_bytes::Bytes with_damage(saved_bytes::Bytes bytes, Bits bits) {
  Random random{1};
  for (std::size_t at = saved_bytes::coefficients_at(bytes); at < bytes.size(); at += sizeof bits) {
    if (random.below(5) == 0) saved_bytes::set_field(bytes, at, bits);
  }
  return bytes;
}

} // namespace

CONTRACT("damaged samples of a saved set play finite and bounded") {
  using T = TestType;
  const auto sines = tabulate(2 * 32, [](double n) { return 0.5 * std::sin(2 * pi * n / 32); });
  const auto bytes = undula::save_set(undula::WavetableSet<T>{undula::band_limit(sines, 32)});

  // As floating point these are NaN, infinity, the largest numbers of each sign, and a loud one. As
  // q23 they lie far outside its 24 bits.
  using Float = Control<T>;
  using Bits = undula::detail::BitsOf<Float>;
  constexpr Float largest = std::numeric_limits<Float>::max();
  constexpr auto largest_bits = std::bit_cast<Bits>(largest);
  constexpr std::array<Bits, 5> patterns{~Bits{0} >> 1, largest_bits + 1, largest_bits,
                                         std::bit_cast<Bits>(-largest),
                                         std::bit_cast<Bits>(Float{100})};
  int players = 0;
  for_each_kind<T>([&](const Kind<T>& kind) {
    if (!kind.arguments.ends_with("set")) return;
    ++players;
    CHECK(peak_of_saved(kind, bytes) > 0.4);
    // The sine's coefficients reach 0.51. Band-limiting a restart may overshoot them.
    const double floating_limit = kind.family == Family::morphing ? 0.53 : 1;
    for (const Bits bits : patterns) {
      CAPTURE(bits);
      CHECK(peak_of_saved(kind, with_damage(bytes, bits)) <=
            (is_fixed<T> ? 1 / kind.level : floating_limit));
    }
  });
  CHECK(players >= 2);
}
