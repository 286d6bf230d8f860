#pragma once

#include <cstddef>
#include <span>

#include <undula/edge/blep_method.hpp>
#include <undula/edge/engine.hpp>
#include <undula/edge/shapes.hpp>
#include <undula/edge/waves/sine.hpp>
#include <undula/impulse/kernels.hpp>

namespace undula {

/// The positions of a waveform switch.
enum class ClassicShape { sine, triangle, saw, square };

namespace detail {

/// The waves of `SwitchingClassic`, in the order of `ClassicShape`.
template <class R>
using SwitchedWaves = OneOfWaves<SineWave<R>, TriangleWave<R>, SawWave<R>, SquareWave<R>>;

} // namespace detail

/// A band-limited oscillator with a waveform switch. All four shapes have one phase and one
/// latency, and it costs about what the shape that it plays does. Its sine stays band-limited under
/// `.sync`, which that of `Sine` does not. For a knob that fades between shapes, pick
/// `MorphingClassic`.
///
///     SwitchingClassic<float> osc{48000.0};
///     osc.set_frequency(110.0);
///     osc.set_shape(ClassicShape::triangle);
///
/// Its calls are:
///
///     SwitchingClassic{sample_rate}  set_sample_rate(hz)  sample_rate()
///     set_shape(shape)
///     set_frequency(hz)  ramp_frequency(hz, samples)  frequency()
///     set_width(width)  ramp_width(width, samples)
///     reset(cycles)  phase()  set_phase_offset(cycles)  sync(fraction)  sync_out()
///     next()  process(out)  process(out, {.frequency, .phase, .width, .sync, .sync_out})
///     latency  level
///
/// In `Fixed` every shape has the `level` of `Square`.
template <Sample T, detail::Kernel Kernel = kernel::Standard>
class SwitchingClassic
    : public detail::EdgeEngine<
          SwitchingClassic<T, Kernel>, T, detail::takes::motion | detail::takes::width,
          detail::BlepMethod<detail::Real<T>, Kernel>, detail::SwitchedWaves<detail::Real<T>>,
          detail::SingleWaveMixer<T, detail::rippled_peak(detail::Shape::square)>> {
  using Base = typename SwitchingClassic::EdgeEngine;
  using R = detail::Real<T>;
  using Method = detail::BlepMethod<R, Kernel>;
  friend typename Base::Playable;

public:
  SwitchingClassic() noexcept : SwitchingClassic{detail::default_sample_rate} {}
  explicit SwitchingClassic(double sample_rate) noexcept : Base{sample_rate} {
    waves_.chosen = wanted_;
  }

  /// Picks the waveform; it is a saw until set. The switch is heard `latency` samples later, as a
  /// band-limited step. From twice the latency on, the stream is that of `Saw`, `Square` or
  /// `Triangle` under the same calls. A value that is no `ClassicShape` counts as a saw.
  void set_shape(ClassicShape shape) noexcept {
    const bool is_valid = shape >= ClassicShape::sine && shape <= ClassicShape::square;
    wanted_ = static_cast<std::size_t>(is_valid ? shape : ClassicShape::saw);
  }

private:
  using Base::buffers_;
  using Base::last_step_;
  using Base::waves_;

  /// A new note starts in its own shape, and needs no switch.
  template <class In> void pre_roll(const In& in) noexcept {
    waves_.chosen = wanted_;
    Base::pre_roll(in);
  }

  // The switch falls right on the coming sample. So the step that arrives there is still the old
  // wave's, and the switch is made after that sample has been played.

  UNDULA_DETAIL_INLINE T tick(detail::SyncTime restart) noexcept {
    const T sample = Base::tick(restart);
    if (waves_.chosen != wanted_) [[unlikely]] {
      switch_wave();
    }
    return sample;
  }

  template <class In> UNDULA_DETAIL_INLINE void render(std::span<T> out, const In& in) noexcept {
    if (waves_.chosen != wanted_) [[unlikely]] {
      render_with_switch(out, in);
    } else {
      Base::render(out, in);
    }
  }

  template <class In>
  UNDULA_DETAIL_NOINLINE void render_with_switch(std::span<T> out, In in) noexcept {
    In for_first = in;
    if (out.size() > 1) for_first.restart = detail::no_restart;
    Base::render(out.first(1), for_first);
    switch_wave();
    if (out.size() == 1) return;
    in.skip(1);
    Base::render(out.subspan(1), in);
  }

  /// Changes over to the wanted wave at the latest sample, which is the very start of the next
  /// step.
  UNDULA_DETAIL_NOINLINE void switch_wave() noexcept {
    using namespace detail;
    const auto shape_now = [this]<class Wave>(const Wave& /*wave*/) {
      const KnobValue width = trimmed<Word<R>>(last_step_.last_width);
      const LocalMotion motion{
          {increment_to_delta(last_step_.motion), 0, 0}, {}, last_step_.motion};
      return Wave::shape_at(last_step_.to, width, motion);
    };
    const LocalShape<R> before = waves_.visit(shape_now);
    waves_.chosen = wanted_;
    const LocalShape<R> after = waves_.visit(shape_now);

    auto& buffer = buffers_[0];
    add_break(one_sample, before, after, Method{buffer.data(), buffer.head(), last_step_.motion});

    // The residual has ended by its last tap, which so holds nothing but the table's rounding.
    buffer[Method::span - 1] = R{};
  }

  std::size_t wanted_ = static_cast<std::size_t>(ClassicShape::saw);
};

template <class T, class Kernel>
inline constexpr bool detail::is_ours<SwitchingClassic<T, Kernel>> = true;

} // namespace undula
