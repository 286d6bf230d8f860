#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <utility>

#include <undula/ensemble/wrapper.hpp>

// A user's class becomes a base here, and its members may have any name.
#ifdef __GNUC__
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wshadow"
#endif

namespace undula {

/// `Osc`, with all its calls, and a `crossfade()` to make before any change that would click:
///
///     WithCrossfade<MorphingWavetable<float>, 256> pad{48000.0, set};
///     pad.crossfade();
///     pad.set_table(other); // the old set is not read again
///
/// What would have been played goes on for `latency` samples, and then fades in a straight line
/// over `Samples` into the oscillator as it now is. Another fade may start before that ends.
template <Oscillator Osc, int Samples> class WithCrossfade : public detail::Wrapper<Osc> {
  static_assert(Samples >= 1 && Samples <= 65536, "WithCrossfade fades over 1 to 65536 samples");
  using T = typename Osc::sample_type;
  using R = detail::Real<T>;
  using Block = std::span<T>;
  using detail::Wrapper<Osc>::inner;
  static constexpr bool stereo = detail::Stereo<Osc>;
  static constexpr bool takes_phase = (detail::taken_by<Osc>() & detail::takes::phase) != 0;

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

  /// Plays a copy of the oscillator ahead, on the stack, with each input at its last value. That
  /// costs as much as the fade's length of sound, and twice that if there is a stereo `process`.
  void crossfade() noexcept {
    play_ahead(mono);
    if constexpr (stereo) play_ahead(left, right);
    done_ = 0;
  }

  void set_phase_offset(double cycles) noexcept requires takes_phase {
    inner().set_phase_offset(offset_ = cycles);
  }

  UNDULA_DETAIL_INLINE T next() noexcept {
    T sample = inner().next();
    finish({&sample, 1});
    return sample;
  }

  UNDULA_DETAIL_INLINE void process(Block out) noexcept { inner().process(out), finish(out); }

  void process(Block out, const Inputs& inputs) noexcept { play_inputs(inputs, out); }

  UNDULA_DETAIL_INLINE void process(Block left_out, Block right_out) noexcept requires stereo {
    inner().process(left_out, right_out), finish(left_out, right_out);
  }

  void process(Block left_out, Block right_out, const Inputs& inputs) noexcept requires stereo {
    assert(left_out.size() == right_out.size() && "left and right differ in length");
    const std::size_t count = detail::lesser(left_out.size(), right_out.size());
    play_inputs(inputs, left_out.first(count), right_out.first(count));
  }

  /// As an ensemble calls it.
  template <class In, class... Blocks>
  friend void pass_chunk(WithCrossfade& to, In in, Block out, Blocks... more) noexcept {
    to.play_chunk(in, out, more...);
  }

private:
  static constexpr auto length = static_cast<std::size_t>(latency) + Samples;
  enum Channel : std::size_t { mono, left, right };

  template <class... Blocks>
  void play_inputs(const Inputs& inputs, Block out, Blocks... more) noexcept {
    detail::for_chunks_of<T>(
        inputs, out.size(), [&](std::size_t done, std::size_t count, const auto& in) {
          play_chunk(in, out.subspan(done, count), more.subspan(done, count)...);
        });
  }

  template <class In, class... Blocks>
  void play_chunk(const In& in, Block out, Blocks... more) noexcept {
    detail::Control<T> last_phase = 0;
    if constexpr (In::present) last_phase = in.phase ? in.phase[out.size() - 1] : 0;
    detail::play_chunk(inner(), in, out, more...);
    finish(out, more...);
    last_phase_ = last_phase;
  }

  UNDULA_DETAIL_INLINE void finish(Block out, Block right_out = {}) noexcept {
    if constexpr (takes_phase) last_phase_ = 0;
    if (done_ < length) [[unlikely]] {
      fade(out, right_out);
    }
  }

  UNDULA_DETAIL_NOINLINE void fade(Block out, Block right_out) noexcept {
    if (stereo && right_out.data()) out = out.first(detail::lesser(out.size(), right_out.size()));
    const std::size_t count = detail::lesser(out.size(), length - done_);
    blend(stereo && right_out.data() ? left : mono, done_, out.first(count));
    if (stereo && right_out.data()) blend(right, done_, right_out.first(count));
    done_ += count;
  }

  /// Turns the new sound into the fade's samples from number `first` on.
  void blend(Channel channel, std::size_t first, Block sound) const noexcept {
    const T* const old = &ahead_[channel][first];
    const auto number = static_cast<std::int32_t>(first) + 1 - latency;
    detail::sweep<detail::native_lanes<R>>(
        sound.size(), [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
          using namespace detail;
          const auto steps =
              greater(lane_numbers<std::int32_t, n>() + (number + static_cast<std::int32_t>(i)),
                      Lanes<std::int32_t, n>{});
          const auto share = wide_times(to_real<R, 0>(steps), splat<n>(constant<R>(1.0 / Samples)));
          const auto from = from_sample(load<n>(old + i));
          store(&sound[i],
                to_sample<T>(from + wide_times(from_sample(load<n>(&sound[i])) - from, share)));
        });
  }

  /// Any fade that is running is part of what would have been played.
  template <class... Channels>
  UNDULA_DETAIL_NOINLINE void play_ahead(Channels... channels) noexcept {
    Osc copy = inner();
    if constexpr (takes_phase) {
      if (last_phase_ != 0) copy.set_phase_offset(offset_ + static_cast<double>(last_phase_));
    }
    for (std::size_t i = 0; i < length; i += detail::chunk_length) {
      const std::size_t count = detail::lesser(detail::chunk_length, length - i);
      std::array<detail::Column<T>, 3> sound;
      copy.process(Block{sound[channels].data(), count}...);
      for (const Channel channel : {channels...}) {
        if (done_ + i < length)
          blend(channel, done_ + i,
                {sound[channel].data(), detail::lesser(count, length - done_ - i)});
        for (std::size_t k = 0; k < count; ++k) ahead_[channel][i + k] = sound[channel][k];
      }
    }
  }

  std::size_t done_ = length;         // samples of the fade
  detail::Control<T> last_phase_ = 0; // of the `.phase` input, which does not stay by itself
  double offset_ = 0;
  std::array<std::array<T, length>, stereo ? 3 : 1> ahead_{};
};

template <class Osc, int Samples>
inline constexpr bool detail::is_ours<WithCrossfade<Osc, Samples>> = detail::is_ours<Osc>;

} // namespace undula

#ifdef __GNUC__
#pragma GCC diagnostic pop
#endif
