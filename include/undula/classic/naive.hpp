#pragma once

#include <cstddef>

#include <undula/core/accumulator/shaped.hpp>
#include <undula/edge/shapes.hpp>

namespace undula::detail {

/// `method::Naive`: the naive waveform from -1 to 1, sampled as it is.
template <Sample T, Shape S>
class NaiveOscillator
    : public Shaped<NaiveOscillator<T, S>, T, inputs_of(S, takes::motion) | takes::whole_periods> {
  using Base = typename NaiveOscillator::Shaped;
  using R = Real<T>;
  using W = Word<R>;
  using Wave = WaveOf<S, R>;
  friend Base;
  friend typename Base::Playable;

public:
  using Base::Base;
  static constexpr double level = 1;

private:
  /// The wave at lanes of phase words. Unlike the band-limited square, this one keeps its mean.
  template <class Naive, class Width, class V>
  UNDULA_DETAIL_INLINE static Like<R, V> value_at(const Naive& naive, Width width,
                                                  V phases) noexcept {
    if constexpr (S == Shape::square) {
      const auto high = splat<lane_count<V>>(constant<R>(1));
      return select(is_before_width(phases, width), high, -high);
    } else {
      return naive(phases);
    }
  }

  /// The shape at the present width.
  UNDULA_DETAIL_INLINE auto shape() noexcept {
    const W width = top<W>(this->accumulator_.width.value);
    return [naive = wave_.held_at(width), width](auto phases)
               UNDULA_DETAIL_INLINE_LAMBDA { return value_at(naive, width, phases); };
  }

  /// The shape through a chunk, at a width that may move.
  struct MovingShape {
    typename Wave::template Naive<W> held;
    bool width_moves;
    Column<W> widths;

    template <std::size_t N, class Chunk>
    UNDULA_DETAIL_INLINE MovingShape(Count<N> /*lanes*/, Wave& wave, const Chunk& chunk) noexcept
        : held{wave.held_at(chunk.width().first_word())}, width_moves{chunk.width().moves()} {
      chunk.width().template write_words<N>(widths.data(), chunk.count);
    }

    template <std::size_t N> [[nodiscard]] UNDULA_DETAIL_INLINE auto reader() const noexcept {
      using V = Lanes<W, N>;
      return [this, still = held, moves = width_moves](V phases, std::size_t i)
                 UNDULA_DETAIL_INLINE_LAMBDA {
                   const V width = load<N>(&widths[i]);
                   if (!moves) return value_at(still, width, phases);
                   return value_at(typename Wave::template Naive<V>{width}, width, phases);
                 };
    }
  };

  template <std::size_t N, class Chunk>
  UNDULA_DETAIL_INLINE auto shape_over(const Chunk& chunk) noexcept {
    if constexpr (has_width(S)) {
      return MovingShape{Count<N>{}, wave_, chunk};
    } else {
      return Base::template shape_over<N>(chunk);
    }
  }

  Wave wave_;
};

} // namespace undula::detail
