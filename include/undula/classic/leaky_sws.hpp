#pragma once

#include <undula/classic/integrators.hpp>
#include <undula/impulse/edged.hpp>

namespace undula::detail {

/// Paints a shape's derivative, with a windowed sinc for each edge, and integrates it.
///
/// The triangle's impulses are its changes of slope, g(f, d) each. So its gain stands before both
/// integrators, and a change of frequency or width is one more impulse, which corrects their state.
template <class R, class K, Shape S> class IntegratingPainter {
public:
  using Real = R;
  static constexpr unsigned taken = if_floating<R>(takes::frequency); // the start needs `double`
  static constexpr std::size_t lead = 8; // a sample would do, but whole vectors are faster
  static constexpr int latency = K::taps / 2 + lead;
  static constexpr std::size_t span = taps_of<K> + 2 * lead;
  static constexpr double peak = rippled_peak(S);
  static constexpr bool follows_outline = false;

  template <class Place> struct Brush {
    Place place;
    std::size_t at;
    Phase motion;

    /// A sum leads an integral by half a sample, so the impulse comes that much later. Before two
    /// integrators it is differenced.
    UNDULA_DETAIL_INLINE void jump(Time ago, R size) const noexcept {
      constexpr Time half{0.5};
      const std::size_t later = at + lead + (ago < half ? 1 : 0);
      ago += ago < half ? half : -half;
      if constexpr (S == Shape::triangle) {
        impulse(later - 1, ago, size);
        impulse(later, ago, -size);
      } else {
        impulse(later, ago, size);
      }
    }

    UNDULA_DETAIL_INLINE void bend(Time ago, R size) const noexcept {
      impulse(at + lead, ago, size);
    }

  private:
    /// Two integrators turn the least error of area into an offset, so the middle tap makes it
    /// good.
    UNDULA_DETAIL_INLINE void impulse(std::size_t first, Time ago, R size) const noexcept {
      const R area = add_kernel<K, 0>(place, first, ago, size);
      if constexpr (S == Shape::triangle) *place(first + taps_of<K> / 2) += size - area;
    }
  };

  /// The saw's steady rise, or the change in the square's mean.
  template <class W>
  UNDULA_DETAIL_INLINE static Like<R, W> between(const Outline<S, R>& /*outline*/, W /*phase*/,
                                                 Phase motion, Width widening) noexcept {
    return splat<lane_count<W>>(S == Shape::saw      ? to_real<R, 63>(as_signed(motion))
                                : S == Shape::square ? to_real<R, 61>(-widening)
                                                     : R{});
  }

  void set_leak(double hz) noexcept { integrators_.set_leak(hz); }

  /// Works out what all the edges before the run-up leave in the integrators. The triangle's first
  /// slope is not among that, since the run-up paints it.
  void prepare(double rate, bool fresh, Phase phase, Phase motion, Width width) noexcept {
    integrators_.tune(rate);
    if (!fresh) return;
    const auto exact = static_cast<double>(Outline<S, R>::at(width)(top<Word<R>>(phase)));
    const double once = exact + integrators_.leaked(1, phase, motion, width);
    const double slope = -integrators_.loss() * once;
    start_slope_ = static_cast<R>(slope);
    start_value_ = static_cast<R>(
        S == Shape::triangle ? exact + integrators_.leaked(2, phase, motion, width) + slope : once);
  }

  void clear() noexcept { integrators_.clear(); }
  void start() noexcept { integrators_.add(start_value_, start_slope_); }
  UNDULA_DETAIL_INLINE void finish(R* sums, std::size_t count) noexcept {
    integrators_.run(sums, count);
  }

private:
  Integrators<R, S> integrators_;
  R start_value_{};
  R start_slope_{};
};

} // namespace undula::detail
