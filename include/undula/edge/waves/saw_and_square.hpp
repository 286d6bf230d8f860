#pragma once

// The waves whose edges are jumps. A saw rises from -1 to 1, and so jumps by -2 where its phase
// wraps. A square is a saw that lags by the width, less the saw itself.

#include <undula/edge/wave.hpp>

namespace undula::detail {

/// The naive saw, 2p - 1, at lanes of phase words.
template <class R, class V> UNDULA_DETAIL_INLINE Like<R, V> naive_saw(V phases) noexcept {
  const auto from_middle = as_signed(V{phases ^ top<Element<V>>(half_cycle)});
  return to_real<R, word_bits<V> - 1>(from_middle);
}

/// How much higher a saw stands at the phase `to` than at `from`.
template <class R> UNDULA_DETAIL_INLINE R saw_rise(Phase from, Phase to) noexcept {
  // The phases are halved so that their difference has a sign. A cycle is then 2^63, and rises
  // by 2.
  return to_real<R, phase_bits - 2>(as_signed(to / 2 - from / 2));
}

/// A saw's jump where it wraps in this direction.
template <class R> UNDULA_DETAIL_INLINE R saw_jump(Crossing crossing) noexcept {
  return crossing.forward ? constant<R>(-2) : constant<R>(2);
}

/// Whether lanes of phase words lie before lanes of width words, as a mask for `select`.
template <class V, class Width>
UNDULA_DETAIL_INLINE auto is_before_width(V phases, Width width) noexcept {
  const V on_knob_scale = phases >> knob_headroom;
  if constexpr (Vector<V> && word_bits<V> == phase_bits) {
    // SSE2 cannot compare lanes of 64 bits, but it can spread their signs.
    return as_signed(V{on_knob_scale - width}) >> (phase_bits - 1);
  } else {
    return as_signed(on_knob_scale) < as_signed(width);
  }
}

template <class R> struct SawWave {
  using Real = R;
  static constexpr Phase lag = 0;
  static constexpr bool has_edge_at_zero = true;
  static constexpr bool has_edge_at_width = false;
  static constexpr bool is_triangle = false;

  template <class Width> struct Naive {
    UNDULA_DETAIL_INLINE explicit Naive(Width /*width*/) noexcept {}
    template <class V> UNDULA_DETAIL_INLINE Like<R, V> operator()(V phases) const noexcept {
      return naive_saw<R>(phases);
    }
  };

  static Naive<Word<R>> held_at(Word<R> width) noexcept { return Naive<Word<R>>{width}; }

  static LocalShape<R> shape_at(Phase phase, KnobValue /*width*/, const LocalMotion& now) noexcept {
    return {naive_saw<R>(top<Word<R>>(phase)), to_real<R, delta_bits - 1>(now.of_phase.speed)};
  }

  template <class Curves, class Method>
  UNDULA_DETAIL_INLINE static void add_edges(const Curves& step, const StepPiece& piece,
                                             const Method& method) noexcept {
    step.for_each_crossing(Edge::at_zero, piece,
                           [&](Crossing crossing) UNDULA_DETAIL_INLINE_LAMBDA {
                             method.add_jump(crossing.ago, saw_jump<R>(crossing));
                           });
  }

  template <class Curves, class Method>
  UNDULA_DETAIL_INLINE static void add_restart(const Curves& /*step*/, const StepPoint& before,
                                               const StepPoint& after,
                                               const Method& method) noexcept {
    method.add_jump(after.ago, saw_rise<R>(before.phase, after.phase));
  }
};

/// A saw whose phase lags by the width, so that it jumps there. `MorphingClassic` makes its square
/// from this and the saw that it has anyway.
template <class R> struct SawAtWidthWave {
  using Real = R;
  static constexpr Phase lag = 0;
  static constexpr bool has_edge_at_zero = false;
  static constexpr bool has_edge_at_width = true;
  static constexpr bool is_triangle = false;

  template <class Width> struct Naive {
    Width width;
    template <class V> UNDULA_DETAIL_INLINE Like<R, V> operator()(V phases) const noexcept {
      return naive_saw<R>(V{phases - knob_words_to_phase(width)});
    }
  };

  static Naive<Word<R>> held_at(Word<R> width) noexcept { return {width}; }

  template <class Curves, class Method>
  UNDULA_DETAIL_INLINE static void add_edges(const Curves& step, const StepPiece& piece,
                                             const Method& method) noexcept {
    step.for_each_crossing(Edge::at_width, piece,
                           [&](Crossing crossing) UNDULA_DETAIL_INLINE_LAMBDA {
                             method.add_jump(crossing.ago, saw_jump<R>(crossing));
                           });
  }

  template <class Curves>
  UNDULA_DETAIL_INLINE static R rise(const Curves& step, const StepPoint& before,
                                     const StepPoint& after) noexcept {
    return saw_rise<R>(step.on_lead(before).phase, step.on_lead(after).phase);
  }

  template <class Curves, class Method>
  UNDULA_DETAIL_INLINE static void add_restart(const Curves& step, const StepPoint& before,
                                               const StepPoint& after,
                                               const Method& method) noexcept {
    method.add_jump(after.ago, rise(step, before, after));
  }
};

/// The square without its mean: 2 - 2w before the width w, and -2w after it.
template <class R> struct SquareWave {
  using Real = R;
  static constexpr Phase lag = 0;
  static constexpr bool has_edge_at_zero = true;
  static constexpr bool has_edge_at_width = true;
  static constexpr bool is_triangle = false;

  template <class Width> class Naive {
  public:
    UNDULA_DETAIL_INLINE explicit Naive(Width width) noexcept
        : width_{width}, low_{to_real<R, knob_word_bits<Width> - 1>(as_signed(Width{0 - width}))},
          high_{low_ + constant<R>(2)} {}

    template <class V> UNDULA_DETAIL_INLINE Like<R, V> operator()(V phases) const noexcept {
      constexpr std::size_t n = lane_count<V>;
      return select(is_before_width(phases, width_), splat<n>(high_), splat<n>(low_));
    }

  private:
    Width width_;
    Like<R, Width> low_;
    Like<R, Width> high_;
  };

  static Naive<Word<R>> held_at(Word<R> width) noexcept { return Naive<Word<R>>{width}; }

  static LocalShape<R> shape_at(Phase phase, KnobValue width, const LocalMotion& /*now*/) noexcept {
    return {held_at(knob_to_word<Word<R>>(width))(top<Word<R>>(phase))};
  }

  template <class Curves, class Method>
  UNDULA_DETAIL_INLINE static void add_edges(const Curves& step, const StepPiece& piece,
                                             const Method& method) noexcept {
    step.for_each_crossing(Edge::at_zero, piece,
                           [&](Crossing crossing) UNDULA_DETAIL_INLINE_LAMBDA {
                             method.add_jump(crossing.ago, -saw_jump<R>(crossing));
                           });
    SawAtWidthWave<R>::add_edges(step, piece, method);
  }

  template <class Curves, class Method>
  UNDULA_DETAIL_INLINE static void add_restart(const Curves& step, const StepPoint& before,
                                               const StepPoint& after,
                                               const Method& method) noexcept {
    const R lagging = SawAtWidthWave<R>::rise(step, before, after);
    method.add_jump(after.ago, lagging - saw_rise<R>(before.phase, after.phase));
  }
};

} // namespace undula::detail
