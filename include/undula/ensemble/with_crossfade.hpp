#pragma once

// A crossfade needs the old sound and the new at once, but there is only one oscillator. So
// `crossfade()` first records the *tail*: what a copy of the oscillator plays if nothing changes.
// The oscillator may then change in any way, and the output goes over from the tail to it:
//
//     weight of the tail         ~~~~~~~~~~~~~~--..__
//     weight of the oscillator   ______________..--~~~~~~~~~~
//                                |   latency   | Samples |
//                           crossfade()

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include <undula/ensemble/members/playing.hpp>
#include <undula/ensemble/members/wrapper.hpp>

// A user's class becomes a base here, and its members may have any name.
#ifdef __GNUC__
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wshadow"
#endif

namespace undula {

/// `Osc` with a `crossfade()` to call before any change that would click: a new table, shape or
/// voice count, or a `reset`.
///
///     WithCrossfade<MorphingWavetable<float>, 256> pad{48000.0, set};
///     pad.crossfade();
///     pad.set_table(other); // the old set is not read again
///
/// What would have been played goes on for `latency` samples, and then fades in a straight line
/// over `Samples`, from 1 to 65536, into the oscillator as it now is. Another fade may start before
/// that ends. The object holds the old sound: once, or three times if `Osc` is stereo.
///
/// It has every call of `Osc`, with the same latency and level. These calls are its own:
///
///     WithCrossfade{sample_rate, arguments of Osc...}  crossfade()
///     next()  process(out)  process(out, inputs)  latency  level
///
/// and so are these, where `Osc` has them:
///
///     set_phase_offset(cycles)  process(left, right)  process(left, right, inputs)
template <Oscillator Osc, int Samples> class WithCrossfade : public detail::Wrapper<Osc> {
  static_assert(Samples >= 1 && Samples <= 65536, "WithCrossfade fades over 1 to 65536 samples");
  using T = typename Osc::sample_type;
  using R = detail::Real<T>;
  using Block = std::span<T>;
  using detail::Wrapper<Osc>::inner;
  static constexpr bool stereo = detail::Stereo<Osc>;
  static constexpr bool takes_phase = detail::takes_input<Osc>(detail::takes::phase);

public:
  using Inputs = detail::InputsOf<Osc>;
  static constexpr int latency = detail::latency_of<Osc>();

  WithCrossfade() noexcept requires detail::BuildsFrom<Osc>
      : WithCrossfade{detail::default_sample_rate} {}

  /// Further arguments, such as a table, go to the oscillator after the rate.
  template <class... Arguments>
  requires detail::BuildsFrom<Osc, Arguments...>
  explicit WithCrossfade(double sample_rate, Arguments&&... arguments) noexcept
      : detail::Wrapper<Osc>{sample_rate, std::forward<Arguments>(arguments)...} {}

  /// Starts a fade. This plays a copy of the oscillator ahead, on the stack, with each input at its
  /// last value. That costs as much as the fade's length of sound. It costs twice that if there is
  /// a stereo `process`, since either `process` may come next.
  void crossfade() noexcept {
    record_tail(mono_tail);
    if constexpr (stereo) record_tail(left_tail, right_tail);
    tail_played_ = 0;
  }

  /// Adds to the phase of the samples that follow, as `.phase` does.
  void set_phase_offset(double cycles) noexcept requires takes_phase {
    phase_offset_ = cycles;
    inner().set_phase_offset(cycles);
  }

  UNDULA_DETAIL_INLINE T next() noexcept {
    T sample = inner().next();
    finish_block({&sample, 1});
    return sample;
  }

  UNDULA_DETAIL_INLINE void process(Block out) noexcept {
    inner().process(out);
    finish_block(out);
  }

  void process(Block out, const Inputs& inputs) noexcept { play_inputs(inputs, out); }

  UNDULA_DETAIL_INLINE void process(Block left, Block right) noexcept requires stereo {
    inner().process(left, right);
    finish_block(left, right);
  }

  void process(Block left, Block right, const Inputs& inputs) noexcept requires stereo {
    const std::size_t count = detail::stereo_length(left, right);
    play_inputs(inputs, left.first(count), right.first(count));
  }

  /// An ensemble that holds this oscillator passes its chunks on through this.
  template <class In, class... Blocks>
  friend void pass_chunk(WithCrossfade& to, In in, Block out, Blocks... right) noexcept {
    to.play_chunk(in, out, right...);
  }

private:
  static constexpr auto tail_length = static_cast<std::size_t>(latency) + Samples;
  enum Tail : std::size_t { mono_tail, left_tail, right_tail };
  static constexpr std::size_t tail_count = stereo ? 3 : 1;

  // Playing. `right` is the second block of a stereo call, or nothing.

  template <class... Blocks>
  void play_inputs(const Inputs& inputs, Block out, Blocks... right) noexcept {
    detail::for_chunks_of<T>(
        inputs, out.size(), [&](std::size_t done, std::size_t count, const auto& in) {
          play_chunk(in, out.subspan(done, count), right.subspan(done, count)...);
        });
  }

  template <class In, class... Blocks>
  void play_chunk(const In& in, Block out, Blocks... right) noexcept {
    // The input is read first, because `out` may overwrite it.
    detail::Control<T> last_phase = 0;
    if constexpr (In::present) {
      if (in.phase) last_phase = in.phase[out.size() - 1];
    }
    detail::play_chunk(inner(), in, out, right...);
    finish_block(out, right...);
    last_phase_input_ = last_phase;
  }

  UNDULA_DETAIL_INLINE void finish_block(Block out, Block right = {}) noexcept {
    if constexpr (takes_phase) last_phase_input_ = 0;
    if (tail_played_ < tail_length) [[unlikely]] {
      continue_fade(out, right);
    }
  }

  // The fade.

  UNDULA_DETAIL_NOINLINE void continue_fade(Block out, Block right) noexcept {
    std::size_t count = detail::lesser(out.size(), tail_length - tail_played_);
    if (stereo && right.data()) {
      count = detail::lesser(count, right.size());
      blend_with_tail(left_tail, tail_played_, out.first(count));
      blend_with_tail(right_tail, tail_played_, right.first(count));
    } else {
      blend_with_tail(mono_tail, tail_played_, out.first(count));
    }
    tail_played_ += count;
  }

  /// Turns the oscillator's `sound` into the samples of the fade, from number `first` on.
  void blend_with_tail(Tail tail, std::size_t first, Block sound) const noexcept {
    const T* const recorded = &tails_[tail][first];
    const auto first_step = static_cast<std::int32_t>(first) + 1 - latency;
    detail::sweep<detail::native_lanes<R>>(
        sound.size(), [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
          using namespace detail;
          const auto step = first_step + static_cast<std::int32_t>(i);
          const auto steps =
              greater(lane_numbers<std::int32_t, n>() + step, Lanes<std::int32_t, n>{});
          const auto weight =
              wide_times(to_real<R, 0>(steps), splat<n>(constant<R>(1.0 / Samples)));
          const auto old_sound = from_sample(load<n>(recorded + i));
          const auto new_sound = from_sample(load<n>(&sound[i]));
          store(&sound[i], to_sample<T>(old_sound + wide_times(new_sound - old_sound, weight)));
        });
  }

  /// Records the mono tail, or the left and the right. A fade that is still running is part of what
  /// would have been played, and so goes into the new tail.
  template <class... Tails> UNDULA_DETAIL_NOINLINE void record_tail(Tails... tails) noexcept {
    Osc copy = inner();
    if constexpr (takes_phase) {
      if (last_phase_input_ != 0) {
        copy.set_phase_offset(phase_offset_ + static_cast<double>(last_phase_input_));
      }
    }

    for (std::size_t done = 0; done < tail_length; done += detail::long_chunk_length) {
      const std::size_t count = detail::lesser(detail::long_chunk_length, tail_length - done);
      std::array<detail::LongColumn<T>, tail_count> sound;
      copy.process(Block{sound[tails].data(), count}...);

      const std::size_t in_old_tail = tail_played_ + done;
      for (const Tail tail : {tails...}) {
        if (in_old_tail < tail_length) {
          const std::size_t still_fading = detail::lesser(count, tail_length - in_old_tail);
          blend_with_tail(tail, in_old_tail, {sound[tail].data(), still_fading});
        }
        for (std::size_t i = 0; i < count; ++i) tails_[tail][done + i] = sound[tail][i];
      }
    }
  }

  std::size_t tail_played_ = tail_length; // in samples; all of it while no fade runs

  /// The last value of `.phase`. Unlike the other inputs, it does not stay in the oscillator.
  detail::Control<T> last_phase_input_ = 0;
  double phase_offset_ = 0;
  std::array<std::array<T, tail_length>, tail_count> tails_{};
};

template <class Osc, int Samples>
inline constexpr bool detail::is_ours<WithCrossfade<Osc, Samples>> = detail::is_ours<Osc>;

} // namespace undula

#ifdef __GNUC__
#pragma GCC diagnostic pop
#endif
