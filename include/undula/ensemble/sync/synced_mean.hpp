#pragma once

// The mean that hard sync leaves in a slave, in closed form.
//
// At a ratio r the slave plays r cycles from one restart to the next. Its whole cycles have no
// mean, but the last one is cut short. Here is a saw at r = 1.5:
//
//        /|    :    /|    :
//     --/-|--/-:---/-|--/-:--   0
//      /  | /  :  /  | /  :
//           restart     restart
//
// If A(p) is the *area* of the wave, its integral up to the phase p, then
//
//     mean = (A(r) - A(0)) / r.
//
// Band-limiting does not change a mean, so the naive wave's area will do. All is in `Q28`, so that
// it needs no FPU.

#include <concepts>
#include <cstdint>

#include <undula/classic/morphing_classic.hpp>
#include <undula/classic/switching_classic.hpp>
#include <undula/sine/sine.hpp>

namespace undula::detail {

// The area of each wave, up to a constant. The phase p is in cycles, and may have any size.

constexpr Q28 within_cycle(Q28 p) noexcept {
  constexpr std::int64_t fraction_mask = (std::int64_t{1} << Q28::fraction_bits) - 1;
  return Q28::from_raw(p.raw & fraction_mask);
}

/// The saw is 2p - 1, and so its area is p (p - 1).
constexpr Q28 saw_area(Q28 p) noexcept {
  return within_cycle(p) * (within_cycle(p) - constant<Q28>(1));
}

/// A square without a mean of its own is the difference of two saws.
constexpr Q28 square_area(Q28 p, Q28 width) noexcept { return saw_area(p - width) - saw_area(p); }

/// Seen from the trough, each side of the triangle is a saw that is squeezed into that side.
inline Q28 triangle_area(Q28 p, Q28 width) noexcept {
  constexpr Q28 one{1};
  const bool is_rising = within_cycle(p) < width;
  const Q28 from_trough = is_rising ? within_cycle(p) : one - within_cycle(p);
  const Q28 side = is_rising ? width : one - width;
  const Q28 area = from_trough * (ratio(from_trough, side) - one);
  return is_rising ? area : -area;
}

/// The area of sin(2 pi p) is -cos(2 pi p) / (2 pi).
inline Q28 sine_area(Q28 p) noexcept {
  constexpr int to_word = word_bits<std::uint32_t> - Q28::fraction_bits;
  const std::uint32_t phase_word = static_cast<std::uint32_t>(p.raw) << to_word;
  return cosine<Q28>(phase_word) * constant<Q28>(-0.5 / pi);
}

// The area of each class. The pointer is null, and only picks the overload: a wrapper around one of
// these classes converts to it.

/// The settings that decide which wave a slave plays.
struct WaveSettings {
  Q28 width;
  Q28 position;
  ClassicShape shape;
};

template <class T> Q28 area_of(const Sine<T>* /*slave*/, Q28 p, WaveSettings /*wave*/) noexcept {
  return sine_area(p);
}

template <class T, class M>
Q28 area_of(const Saw<T, M>* /*slave*/, Q28 p, WaveSettings /*wave*/) noexcept {
  return saw_area(p);
}

/// Only the naive square has a mean of its own, of 2 width - 1.
template <class T, class M>
Q28 area_of(const Square<T, M>* /*slave*/, Q28 p, WaveSettings wave) noexcept {
  constexpr bool is_naive = std::same_as<M, method::Naive>;
  const Q28 own_mean = is_naive ? wave.width + wave.width - constant<Q28>(1) : Q28{};
  return square_area(p, wave.width) + wide_times(p, own_mean);
}

template <class T, class M>
Q28 area_of(const Triangle<T, M>* /*slave*/, Q28 p, WaveSettings wave) noexcept {
  return triangle_area(p, wave.width);
}

/// The areas blend as the waves do: from the saw toward a late triangle or an inverted square.
template <class T, class K>
Q28 area_of(const MorphingClassic<T, K>* /*slave*/, Q28 p, WaveSettings wave) noexcept {
  const Q28 from_saw = wave.position + wave.position - constant<Q28>(1);
  const Q28 other_area = from_saw < Q28{} ? triangle_area(p - constant<Q28>(0.25), wave.width)
                                          : -square_area(p, wave.width);
  return saw_area(p) + (other_area - saw_area(p)) * magnitude(from_saw);
}

/// A value that is no `ClassicShape` counts as a saw, as it does in the slave.
template <class T, class K>
Q28 area_of(const SwitchingClassic<T, K>* /*slave*/, Q28 p, WaveSettings wave) noexcept {
  if (wave.shape == ClassicShape::sine) return sine_area(p);
  if (wave.shape == ClassicShape::triangle) return triangle_area(p, wave.width);
  if (wave.shape == ClassicShape::square) return square_area(p, wave.width);
  return saw_area(p);
}

/// Whether a slave's mean has a closed form. A user's subclass may play another wave, and has none.
template <class Osc>
concept HasArea = is_ours<Osc> && requires(const Osc* slave) {
  area_of(slave, Q28{}, WaveSettings{});
};

// The mean.

inline Q28 setting_to_q28(double value) noexcept {
  return Q28::from_raw(as_signed(fixed_point(value, Q28::fraction_bits)));
}

/// The ratio at which a slave reaches half the sample rate, and stops rising.
inline Q28 ratio_at_nyquist(Phase master_increment) noexcept {
  const Phase speed = greater<Phase>(top<std::uint32_t>(speed_of(master_increment)), 1);
  const Phase nyquist = top<std::uint32_t>(half_cycle);
  return Q28::from_raw(as_signed((nyquist << Q28::fraction_bits) / speed));
}

/// The mean of a slave at full level, under a master that has this increment.
template <HasArea Osc>
Q28 synced_mean(Phase master_increment, double sync_ratio, double width, double position,
                ClassicShape shape) noexcept {
  // Below this ratio, the quotient would be mostly the rounding of the areas.
  constexpr Q28 least_ratio = constant<Q28>(0x1p-10);
  const Q28 cycles =
      clamp(setting_to_q28(sync_ratio), least_ratio, ratio_at_nyquist(master_increment));
  const Q28 end = is_forward(master_increment) ? cycles : -cycles;

  const WaveSettings wave{setting_to_q28(limit_to_unit(width, Width::unset)),
                          setting_to_q28(limit_to_unit(position)), shape};
  constexpr const Osc* slave = nullptr;
  return ratio(area_of(slave, end, wave) - area_of(slave, Q28{}, wave), end);
}

} // namespace undula::detail
