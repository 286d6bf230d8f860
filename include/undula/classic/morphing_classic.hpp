#pragma once

#include <array>
#include <cstddef>

#include <undula/classic/saw.hpp>
#include <undula/classic/square.hpp>
#include <undula/classic/triangle.hpp>
#include <undula/core/delay.hpp>

namespace undula {

namespace detail {

/// The waves of `MorphingClassic`. Its square, which is upside down, is the saw less the lagging
/// saw.
template <class R>
using MorphingWaves = AllWaves<TriangleWave<R, quarter_cycle>, SawWave<R>, SawAtWidthWave<R>>;

/// Blends those three waves by the position. It delays the position by the `Latency`, so that the
/// knob is heard as late as all else.
template <class T, std::size_t Latency> class MorphingMixer {
  using R = Real<T>;
  using W = Word<R>;

public:
  static constexpr double level = level_for<T>(rippled_peak(Shape::square));

  UNDULA_DETAIL_INLINE T mix_sample(const AccumulatorState& now, std::array<R, 3> sums) noexcept {
    return blend(positions_.next(top<W>(now.position.value)), sums[0], sums[1], sums[2]);
  }

  template <std::size_t N, class Sums>
  UNDULA_DETAIL_INLINE void mix_chunk(const ChunkBase<W>& chunk, Sums& sums, T* out) noexcept {
    typename Delay<W, Latency>::Buffer positions;
    chunk.position().template write_words<N>(&positions[Latency], chunk.count);
    positions_.template pass<N>(positions, chunk.count);
    write_out<N>(out, chunk.count, [&](std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      return blend(load<N>(&positions[i]), load<N>(&sums[0][i]), load<N>(&sums[1][i]),
                   load<N>(&sums[2][i]));
    });
  }

private:
  template <class V>
  UNDULA_DETAIL_INLINE static auto blend(Like<W, V> position, V triangle, V saw,
                                         V lagging_saw) noexcept {
    // This is -1 at the triangle, 0 at the saw and 1 at the square.
    const V from_saw = to_real<R, knob_word_bits<W> - 1>(as_signed(position)) - constant<R>(1);
    const V toward_square = select(from_saw < V{}, saw - triangle, -lagging_saw);
    constexpr int shift = level_shift(level);
    return to_sample<T, shift>(saw + from_saw * toward_square);
  }

  Delay<W, Latency> positions_;
};

} // namespace detail

/// A band-limited oscillator whose shape is a knob: `set_position` fades from a triangle (0)
/// through a saw (0.5) to a square (1). It runs all three shapes, so for a switch between them pick
/// `SwitchingClassic`, which runs one.
///
///     MorphingClassic<float> wave{48000.0};
///     wave.set_frequency(110.0);
///     wave.ramp_position(0.75, 480);
///
/// The saw is that of `Saw`. The triangle comes a quarter cycle later than `Triangle`, and the
/// square is `Square` upside down, so that their fundamentals add. Its calls are:
///
///     MorphingClassic{sample_rate}  set_sample_rate(hz)  sample_rate()
///     set_frequency(hz)  ramp_frequency(hz, samples)  frequency()
///     set_width(width)  ramp_width(width, samples)
///     set_position(position)  ramp_position(position, samples)
///     reset(cycles)  phase()  set_phase_offset(cycles)  sync(fraction)  sync_out()
///     next()  process(out)  process(out, {.frequency, .phase, .width, .position, .sync,
///     .sync_out}) latency  level
template <Sample T, detail::Kernel Kernel = kernel::Standard>
class MorphingClassic
    : public detail::EdgeEngine<MorphingClassic<T, Kernel>, T, detail::takes::inputs,
                                detail::BlepMethod<detail::Real<T>, Kernel>,
                                detail::MorphingWaves<detail::Real<T>>,
                                detail::MorphingMixer<T, detail::taps_of<Kernel> / 2>> {
  using Base = typename MorphingClassic::EdgeEngine;

public:
  MorphingClassic() noexcept : MorphingClassic{detail::default_sample_rate} {}
  explicit MorphingClassic(double sample_rate) noexcept : Base{sample_rate} {}
};

template <class T, class Kernel>
inline constexpr bool detail::is_ours<MorphingClassic<T, Kernel>> = true;

} // namespace undula
