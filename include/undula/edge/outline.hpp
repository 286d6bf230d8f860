#pragma once

// The exact saw, square and triangle as functions of the phase. Impulse trains stand at their
// edges, and the classic waveforms are built on them.

#include <concepts>
#include <cstdint>

#include <undula/core/inputs.hpp>
#include <undula/core/settings.hpp>

namespace undula::detail {

constexpr double as_fraction(Share share) noexcept { return static_cast<double>(share) * 0x1p-62; }

enum class Shape { saw, lagging_saw /* by the width */, square, triangle };

constexpr bool has_width(Shape shape) noexcept { return shape != Shape::saw; }

/// These inputs, and if the shape has a width its setter, with its input if there are others.
constexpr unsigned inputs_of(Shape shape, unsigned inputs) noexcept {
  if (!has_width(shape)) return inputs;
  return inputs | (inputs != takes::nothing ? takes::width : takes::width_setter);
}

/// A bound on a band-limited shape, ripple included. A narrow pulse without its mean stands 2 high.
constexpr double rippled_peak(Shape shape) noexcept { return shape == Shape::square ? 4 : 2; }

/// A shape at one width, or at a width in each lane of `W`.
template <Shape S, class R, class W = Word<R>> class Outline {
  static constexpr int point = word_bits<W> - 2;
  using Signed = std::make_signed_t<Element<W>>;
  static constexpr Signed one = Signed{1} << point;

  /// a < b. SSE2 cannot compare lanes of 64 bits, but it can spread their signs.
  template <class A, class B> UNDULA_DETAIL_INLINE static auto is_before(A a, B b) noexcept {
    if constexpr (Vector<A>) {
      return as_signed(as<Element<W>>(a) - as<Element<W>>(b)) >> (word_bits<W> - 1);
    } else {
      return a < b;
    }
  }

public:
  /// From the top word of a `Share`. Spare lanes may hold any word, so sums on it are unsigned.
  UNDULA_DETAIL_INLINE explicit Outline(W width) noexcept : width_{as_signed(width)} {
    if constexpr (S == Shape::square) {
      second_ = to_real<R, point - 1>(as_signed(W{0 - width}));
      first_ = second_ + constant<R>(2);
    } else if constexpr (S == Shape::triangle) {
      first_ = steepness(width_);
      second_ = steepness(as_signed(W{as<Element<W>>(one) - width}));
    }
  }

  static Outline at(Share width) noexcept { return Outline{top<W>(static_cast<Phase>(width))}; }

  [[nodiscard]] W width() const noexcept { return as<Element<W>>(width_); }

  template <class P> UNDULA_DETAIL_INLINE Like<R, P> operator()(P phase) const noexcept {
    if constexpr (S == Shape::saw || S == Shape::lagging_saw) {
      if constexpr (S == Shape::lagging_saw) phase = phase - (as<Element<W>>(width_) << 2);
      return to_real<R, point + 1>(as_signed(P{phase ^ top<Element<P>>(half_cycle)}));
    } else {
      constexpr std::size_t n = lane_count<P>;
      const auto p = as_signed(P{phase >> 2});
      const auto early = is_before(p, width_);
      const auto side = select(early, splat<n>(first_), splat<n>(second_));
      if constexpr (S == Shape::square) {
        return side;
      } else if constexpr (std::floating_point<R>) {
        return convert<R>(select(early, p, one - p)) * side - constant<R>(1);
      } else {
        return to_real<R, 59>((early ? p : one - p) * side.raw) - constant<R>(1);
      }
    }
  }

  /// The same from -1 to 1: the square keeps its mean.
  template <class P> UNDULA_DETAIL_INLINE Like<R, P> with_mean(P phase) const noexcept {
    if constexpr (S == Shape::square) {
      const auto high = splat<lane_count<P>>(constant<R>(1));
      return select(as_signed(P{phase >> 2}) < width_, high, -high);
    } else {
      return (*this)(phase);
    }
  }

private:
  /// The triangle's rise for each step of the phase word. Fixed point holds it times 2^59.
  template <class I> UNDULA_DETAIL_INLINE static Like<R, W> steepness(I side) noexcept {
    const I length = greater(side, I{} + 1);
    if constexpr (std::floating_point<R>) {
      return constant<R>(2) / convert<R>(length);
    } else {
      return Q28::from_raw((std::int64_t{1} << 60) / length);
    }
  }

  Like<Signed, W> width_;
  Like<R, W> first_{};  // before the width: the square's level or the triangle's steepness
  Like<R, W> second_{}; // after it
};

} // namespace undula::detail
