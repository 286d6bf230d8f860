#pragma once

#include <undula/core/shaped.hpp>
#include <undula/edge/outline.hpp>

namespace undula::detail {

/// The exact shape, sampled.
template <Sample T, Shape S>
class Exact : public Shaped<Exact<T, S>, T, inputs_of(S, takes::motion) | takes::whole_periods> {
  using Base = typename Exact::Shaped;
  using R = Real<T>;
  using W = Word<R>;
  friend Base;
  friend typename Base::Playable;

public:
  using Base::Base;
  static constexpr double level = 1;

private:
  T tick(Moment restart) noexcept {
    if constexpr (has_width(S)) {
      const W width = top<W>(this->clock_.width.value);
      if (width != outline_.width()) outline_ = Outline<S, R>{width};
    }
    return Base::tick(restart);
  }

  [[nodiscard]] auto shape() const noexcept {
    return [this](W phase) { return outline_.with_mean(phase); };
  }

  template <std::size_t N, class F>
  UNDULA_DETAIL_INLINE void with_shape(const Track<W>& track, F use) noexcept {
    Column<W> widths;
    if constexpr (has_width(S)) track.width().template words<N>().write(widths.data(), track.count);
    use([&widths, held = Outline<S, R>{has_width(S) ? track.width().first() : 0},
         widens = has_width(S) && track.width().moves()](auto phase, std::size_t i)
            UNDULA_DETAIL_INLINE_LAMBDA {
              return widens ? Outline<S, R, Lanes<W, N>>{load<N>(&widths[i])}.with_mean(phase)
                            : held.with_mean(phase);
            });
  }

  Outline<S, R> outline_{0};
};

} // namespace undula::detail
