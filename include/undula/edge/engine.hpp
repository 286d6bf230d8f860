#pragma once

// The edge engine, on which `Saw`, `Square`, `Triangle` and their kin are built. It chooses a route
// for each chunk:
//
//     held or ramped        plain_route.hpp        if is_plain.hpp agrees, and else by `next()`
//     audio-rate inputs     modulated/route.hpp    which `next()` takes too

#include <array>
#include <cstddef>
#include <span>

#include <undula/core/accumulator/history.hpp>
#include <undula/core/accumulator/phase_oscillator.hpp>
#include <undula/edge/is_plain.hpp>
#include <undula/edge/modulated/route.hpp>
#include <undula/edge/plain_route.hpp>
#include <undula/edge/wave_lists.hpp>

namespace undula::detail {

/// A *mixer* turns the waves' finished sums into samples. This one has a single wave, and only
/// scales it by 2^-`Shift`, so that it fits a fixed-point type.
template <class T, int Shift> struct ScalingMixer {
  static constexpr double level = power_of_two(-Shift);

  template <class R>
  UNDULA_DETAIL_INLINE static T mix_sample(const AccumulatorState& /*now*/,
                                           std::array<R, 1> sums) noexcept {
    return to_sample<T, Shift>(sums[0]);
  }

  template <std::size_t N, class W, class Sums>
  UNDULA_DETAIL_INLINE static void mix_chunk(const ChunkBase<W>& chunk, Sums& sums,
                                             T* out) noexcept {
    write_out<N>(out, chunk.count, [&](std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      return to_sample<T, Shift>(load<N>(&sums[0][i]));
    });
  }
};

/// The mixer for a single wave whose magnitude stays under `Peak`.
template <class T, int Peak>
using SingleWaveMixer = ScalingMixer<T, level_shift(level_for<T>(Peak))>;

/// Plays a list of `Waves` (wave_lists.hpp) by a `Method` (blep_method.hpp) through a `Mixer`.
///
/// A residual starts before its edge, so the accumulator runs `latency` samples ahead of the
/// output. A change of a setting is therefore heard that much later.
template <class Derived, Sample T, unsigned Taken, class Method, class Waves, class Mixer>
class EdgeEngine : public PhaseOscillator<Derived, T, Taken | takes::clean_restarts, phase_bits,
                                          Word<typename Method::Real>> {
  using Base = typename EdgeEngine::PhaseOscillator;
  using R = typename Method::Real;
  using W = Word<R>;
  friend Base;
  friend typename Base::Playable;

public:
  static constexpr int latency = Method::latency;
  static constexpr double level = Mixer::level;

  using Base::Base;

  /// The phase of the sample that `next` will give, in [0, 1) and without any offset.
  [[nodiscard]] double phase() const noexcept {
    return to_fraction(this->is_fresh() ? accumulator_.phase : history_.ago(ahead));
  }

protected:
  using Base::accumulator_;
  using Base::derived;
  static constexpr auto ahead = static_cast<std::size_t>(latency);
  static constexpr std::size_t longest_ramped_chunk = long_chunk_length;

  /// Plays one sample, after which the phase may `restart`.
  UNDULA_DETAIL_INLINE T tick(SyncTime restart = no_restart) noexcept {
    follows_plain_chunk_ = false;
    last_step_.go_on(accumulator_.phase + accumulator_.offset, accumulator_.latest);
    if constexpr (Waves::has_width) {
      last_step_.widen(as_signed(accumulator_.width.value), accumulator_.width.slope);
    }
    const auto sums = waves_.visit([this](auto&... waves) UNDULA_DETAIL_INLINE_LAMBDA {
      return ModulatedRoute<Method>::play_sample(last_step_, buffers_.data(), waves...);
    });
    const T sample = mixer_.mix_sample(accumulator_, sums);
    history_.add(accumulator_.phase);
    this->step_phase(restart);
    return sample;
  }

  /// Plays one chunk.
  template <class In> UNDULA_DETAIL_INLINE void render(std::span<T> out, const In& in) noexcept {
    if constexpr (In::present) {
      // `.position` and `.sync_out` leave the edges where they are, so they too can take the plain
      // route. A board does without a second copy of that route for them.
      const bool moves_edges = in.frequency || in.phase || in.width;
      if (moves_edges || in.position || in.sync_out) {
        if (moves_edges || is_board || !play_if_plain(out, in)) play_modulated(out, in);
        return;
      }
    }

    if (!play_if_plain(out, NoInputs{in.restart})) [[unlikely]] {
      play_samples_until_plain(out, in.restart);
    }
  }

  /// Plays the kernel's length of the past in silence, so that the first sample is the steady one.
  /// That also empties the buffers of an earlier note.
  template <class In> void pre_roll([[maybe_unused]] const In& in) noexcept {
    const Phase offset = accumulator_.offset;
    if constexpr (In::present) {
      if (in.phase) accumulator_.offset += accumulator_.offset_for(to_double<T>(in.phase[0]));
    }
    play_the_past();
    accumulator_.offset = offset;
  }

  /// The phase from which the pre-roll sets out.
  [[nodiscard]] Phase pre_roll_start() const noexcept {
    return accumulator_.phase - (Method::span - ahead + 1) * accumulator_.increment.value;
  }

  /// `Derived` may hide this, to do something before each `sample` of the pre-roll.
  static void before_pre_roll_sample(std::size_t /*sample*/) noexcept {}

  StepRecord last_step_{}; // the step that arrived at the latest sample
  Waves waves_;
  Mixer mixer_;
  std::array<BlepSums<R, Method::span>, Waves::buffer_count> buffers_;

private:
  /// Plays a chunk by the plain route if it can take that, and tells whether it could.
  template <class In> UNDULA_DETAIL_NOINLINE bool play_if_plain(std::span<T> out, In in) noexcept {
    return waves_.visit([&]<class... Each>(Each&... waves) UNDULA_DETAIL_INLINE_LAMBDA {
      PlainChunk<R> plain{{{accumulator_, out.size()}}, last_step_.last_width};
      constexpr Sensitivity sensitivity = sensitivity_of<Method, Each...>();
      if (!is_plain<sensitivity, Waves::has_width>(plain, last_step_, follows_plain_chunk_))
        return false;
      const auto play = [&](const RampedChunk<W>& chunk) UNDULA_DETAIL_INLINE_LAMBDA {
        plain.position_input = chunk.position_input;
        history_.add(chunk);
        PlainRoute<Method>::play(plain, buffers_.data(), mixer_, out.data(), waves...);
      };
      accumulator_.template run_ramped<Base::taken>(out.size(), in, play);
      note_end_of_plain_chunk(out.size());
      return true;
    });
  }

  /// Brings the latest step up to date, by going back one step from the accumulator. All that the
  /// step remembers of modulation was 0 before the chunk, and is so still.
  UNDULA_DETAIL_INLINE void note_end_of_plain_chunk(std::size_t count) noexcept {
    follows_plain_chunk_ = true;
    const Advance& advance = accumulator_.latest;
    last_step_.to = accumulator_.phase + accumulator_.offset + advance.cut - advance.increment;
    last_step_.motion = advance.increment - advance.acceleration;
    if constexpr (Waves::has_width) {
      // The next step looks back on three widths.
      const auto push = [this](Phase ago) UNDULA_DETAIL_INLINE_LAMBDA {
        last_step_.push_width(as_signed(accumulator_.width.value - ago * accumulator_.width.slope));
      };
      if (count >= 3) push(3);
      if (count >= 2) push(2);
      push(1);
    }
  }

  template <class In>
  UNDULA_DETAIL_INLINE void play_modulated(std::span<T> out, const In& in) noexcept {
    follows_plain_chunk_ = false;
    const auto play = [&](const ModulatedChunk<W>& chunk) {
      history_.add(chunk);
      waves_.visit([&](auto&... waves) {
        ModulatedRoute<Method>::play(chunk, last_step_, buffers_.data(), mixer_, out.data(),
                                     waves...);
      });
      write_step<Waves::has_width>(chunk, chunk.count - 1, last_step_, last_step_);
    };
    accumulator_.template run_modulated<Base::taken>(out.size(), in, play);
  }

  /// What is not plain goes sample by sample, until the rest is.
  UNDULA_DETAIL_NOINLINE void play_samples_until_plain(std::span<T> out,
                                                       SyncTime restart) noexcept {
    do {
      out[0] = tick_out_of_line(out.size() == 1 ? restart : no_restart);
      out = out.subspan(1);
    } while (!out.empty() && !play_if_plain(out, NoInputs{restart}));
  }

  UNDULA_DETAIL_NOINLINE T tick_out_of_line(SyncTime restart) noexcept { return tick(restart); }

  UNDULA_DETAIL_RARE void play_the_past() noexcept {
    last_step_ = {};
    last_step_.to = pre_roll_start() + accumulator_.offset;
    last_step_.last_width = as_signed(accumulator_.width.value);
    accumulator_.reset_to(pre_roll_start() + accumulator_.increment.value);
    for (std::size_t i = 0; i < Method::span; ++i) {
      derived().before_pre_roll_sample(i);
      tick_out_of_line(no_restart);
    }
  }

  bool follows_plain_chunk_ = false;
  PhaseHistory<ahead> history_;
};

} // namespace undula::detail
