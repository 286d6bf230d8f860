#pragma once

#include <cstddef>

#include <undula/classic/saw.hpp>
#include <undula/classic/square.hpp>
#include <undula/classic/triangle.hpp>
#include <undula/core/delay.hpp>

namespace undula {

/// A band-limited oscillator whose shape is a knob: `set_position` fades from a triangle (0)
/// through a saw (0.5) to a square (1). The saw is that of `Saw`. The triangle comes a quarter
/// cycle later than `Triangle` and the square is `Square` upside down, so that their fundamentals
/// add. It has all the calls of `Square`, and `ramp_position` and `.position` too.
template <Sample T, detail::Kernel Kernel = kernel::Standard>
class MorphingClassic
    : public detail::EdgeEngine<
          MorphingClassic<T, Kernel>, T,
          detail::takes::motion | detail::takes::width | detail::takes::position,
          detail::BlepMethod<detail::Real<T>, Kernel, detail::Shape::saw>, detail::Edges::corners> {
  using Base = typename MorphingClassic::EdgeEngine;
  friend Base;
  using R = detail::Real<T>;
  using W = detail::Word<R>;
  using Shape = detail::Shape;
  template <Shape S, detail::Phase Lag = 0>
  using Wave = detail::Wave<S, detail::BlepMethod<R, Kernel, S>, Lag>;

public:
  static constexpr double level = detail::level_for<T>(detail::rippled_peak(Shape::square));

  MorphingClassic() noexcept : MorphingClassic{detail::default_sample_rate} {}
  explicit MorphingClassic(double sample_rate) noexcept : Base{sample_rate} {}

private:
  using Base::ahead;

  /// The square upside down is the saw less the lagging saw.
  template <class V>
  UNDULA_DETAIL_INLINE static auto blend(detail::Like<W, V> position, V triangle, V saw,
                                         V lagging) noexcept {
    constexpr int shift = detail::level_shift(level);
    const V way = detail::to_real<R, detail::word_bits<W> - 3>(detail::as_signed(position)) -
                  detail::constant<R>(1); // from the saw, -1 to 1
    return detail::to_sample<T, shift>(saw +
                                       way * detail::select(way < V{}, saw - triangle, -lagging));
  }

  T tick_waves(const detail::Step& step, detail::Doubts doubts) noexcept {
    return blend(positions_.next(detail::top<W>(this->clock_.position.value)),
                 triangle_.tick(step, doubts), saw_.tick(step, doubts),
                 lagging_.tick(step, doubts));
  }

  template <std::size_t N, class P>
  UNDULA_DETAIL_INLINE void render_waves(const P& path, T* out) noexcept {
    const std::size_t count = path.track.count;
    typename decltype(positions_)::Buffer positions;
    path.track.position().template words<N>().write(&positions[ahead], count);
    positions_.template pass<N>(positions, count);

    typename Wave<Shape::saw>::Sums triangle, saw, lagging;
    auto first = triangle_.draft(path.track, triangle);
    auto second = saw_.draft(path.track, saw);
    auto third = lagging_.draft(path.track, lagging);
    path.template for_words<N>([&](auto... words) UNDULA_DETAIL_INLINE_LAMBDA {
      first.draw(words...), second.draw(words...), third.draw(words...);
    });
    triangle_.template finish<N>(first, path);
    saw_.template finish<N>(second, path);
    lagging_.template finish<N>(third, path);
    detail::write_out<N>(out, count, [&](std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      using detail::load;
      return blend(load<N>(&positions[i]), load<N>(&triangle[i]), load<N>(&saw[i]),
                   load<N>(&lagging[i]));
    });
  }

  detail::Delay<W, ahead> positions_; // so that the position is heard as late as all else
  Wave<Shape::triangle, detail::half_cycle / 2> triangle_;
  Wave<Shape::saw> saw_;
  Wave<Shape::lagging_saw> lagging_;
};

template <class T, class Kernel>
inline constexpr bool detail::is_ours<MorphingClassic<T, Kernel>> = true;

} // namespace undula
