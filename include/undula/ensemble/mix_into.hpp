#pragma once

#include <array>
#include <cassert>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>

#include <undula/ensemble/members/playing.hpp>

namespace undula {

namespace detail {

/// A gain is one number, or a span with one for each sample, of the inputs' type or the samples'.
template <class Gain, class T>
concept GainFor = std::is_arithmetic_v<Gain> || std::same_as<Gain, T> ||
    std::convertible_to<const Gain&, std::span<const Control<T>>> ||
    std::convertible_to<const Gain&, std::span<const T>>;

/// The largest gain for samples of `T`. In fixed point, `scale` needs a factor under 128. In
/// floating point the limit is only there to keep the bus finite.
template <class T> inline constexpr std::int32_t largest_gain = is_fixed<T> ? 64 : 1'000'000;

/// Limits a gain of any integer type, signed or not.
template <class T, std::integral Integer>
UNDULA_DETAIL_INLINE std::int32_t limit_whole_gain(Integer gain) noexcept {
  constexpr std::int32_t largest = largest_gain<T>;
  if (gain > 0 && static_cast<std::uint64_t>(gain) > largest) return largest;
  return static_cast<std::int32_t>(
      greater<std::int64_t>(static_cast<std::int64_t>(gain), -largest));
}

/// Converts a gain, or lanes of gains, to `Real<T>`, within its limits. NaN becomes 0.
template <class T, class V> UNDULA_DETAIL_INLINE auto to_gain(V gain) noexcept {
  [[maybe_unused]] constexpr double largest = largest_gain<T>;
  if constexpr (std::is_integral_v<V>) {
    return to_real<Real<T>, 0>(limit_whole_gain<T>(gain));
  } else if constexpr (is_fixed<V>) {
    constexpr Q28 bound{largest};
    return clamp(from_sample(gain), -bound, bound);
  } else if constexpr (is_fixed<T>) {
    return Q28::from_raw(as_signed(fixed_point(limit(widen(gain), largest), Q28::fraction_bits)));
  } else {
    return convert<T>(limit(gain, constant<Element<V>>(largest)));
  }
}

/// Adds a `chunk` to the samples at `to`. `gain_at(n, i)` gives the n gains from sample i on.
template <class T, class F>
UNDULA_DETAIL_INLINE void add_with_gains(T* to, std::span<const T> chunk, F gain_at) noexcept {
  sweep<native_lanes<T>>(chunk.size(), [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
    if constexpr (is_fixed<T>) {
      const std::int64_t sum = to[i].raw() + scale(chunk[i].raw(), gain_at(n, i));
      to[i] = T::from_raw(clamp<std::int64_t>(sum, T::lowest().raw(), T::highest().raw()));
    } else {
      add_to(to + i, load<n>(&chunk[i]) * gain_at(n, i));
    }
  });
}

/// Adds a `chunk`, times the caller's `gain`, to the `bus` from sample `first` on.
template <class T, class Gain>
UNDULA_DETAIL_INLINE void add_to_bus(std::span<T> bus, std::size_t first, std::span<const T> chunk,
                                     const Gain& gain) noexcept {
  if constexpr (std::is_arithmetic_v<Gain> || is_fixed<Gain>) {
    const auto held = to_gain<T>(gain);
    add_with_gains(bus.data() + first, chunk,
                   [held](auto /*n*/, std::size_t /*i*/) { return held; });
  } else {
    constexpr bool has_sample_type = std::convertible_to<const Gain&, std::span<const T>>;
    using Value = std::conditional_t<has_sample_type, T, Control<T>>;
    const std::span<const Value> gains = gain;
    assert(gains.size() >= bus.size() && "there are fewer gains than samples");
    if (gains.size() < bus.size()) return;

    const Value* const from = gains.data() + first;
    add_with_gains(bus.data() + first, chunk,
                   [from](auto n, std::size_t i)
                       UNDULA_DETAIL_INLINE_LAMBDA { return to_gain<T>(load<n>(from + i)); });
  }
}

/// Calls `work(done, count, chunk_inputs)` for each chunk of a bus. `inputs` is the caller's named
/// inputs, or nothing.
template <class G, class F, class... Given>
UNDULA_DETAIL_INLINE void for_bus_chunks(G& source, std::size_t length, F work,
                                         const Given&... inputs) noexcept {
  // `SineBank` has ramps that last for its next block, which is the whole bus and not one chunk.
  if constexpr (requires { begin_block(source, length); }) begin_block(source, length);

  if constexpr (sizeof...(inputs) > 0) {
    for_chunks_of<typename G::sample_type>(inputs..., length, work);
  } else {
    for (std::size_t done = 0; done < length; done += long_chunk_length) {
      work(done, lesser(long_chunk_length, length - done), NoInputs{});
    }
  }
}

template <class G, class Gain, class... Given>
UNDULA_DETAIL_INLINE void mix_mono(BlockOf<G> bus, G& source, const Gain& gain,
                                   const Given&... inputs) noexcept {
  using T = typename G::sample_type;
  const auto mix_chunk = [&]<class In>(std::size_t done, std::size_t count, const In& in)
                             UNDULA_DETAIL_INLINE_LAMBDA {
                               ColumnFor<T, In> scratch;
                               const BlockOf<G> sound{scratch.data(), count};
                               play_chunk(source, in, sound);
                               add_to_bus<T>(bus, done, sound, gain);
                             };
  for_bus_chunks(source, bus.size(), mix_chunk, inputs...);
}

template <class G, class LeftGain, class RightGain, class... Given>
void mix_stereo(BlockOf<G> left, BlockOf<G> right, G& source, const LeftGain& left_gain,
                const RightGain& right_gain, const Given&... inputs) noexcept {
  using T = typename G::sample_type;
  const std::size_t length = stereo_length(left, right);
  const auto mix_chunk = [&]<class In>(std::size_t done, std::size_t count, const In& in) {
    // A mono source has one scratch array, which serves both sides.
    std::array<ColumnFor<T, In>, Stereo<G> ? 2 : 1> scratch;
    const BlockOf<G> left_sound{scratch.front().data(), count};
    const BlockOf<G> right_sound{scratch.back().data(), count};
    if constexpr (Stereo<G>) {
      play_chunk(source, in, left_sound, right_sound);
    } else {
      play_chunk(source, in, left_sound);
    }
    add_to_bus<T>(left.first(length), done, left_sound, left_gain);
    add_to_bus<T>(right.first(length), done, right_sound, right_gain);
  };
  for_bus_chunks(source, length, mix_chunk, inputs...);
}

} // namespace detail

/// Adds the next samples of any `Generator` to a `bus`, where `process` would overwrite it. The
/// `gain` is one number, or a span with one for each sample.
///
///     mix_into(bus, saw, 0.5F);
///     mix_into(bus, saw, envelope, {.frequency = hz});
///     mix_into(left, right, supersaw, 1.0F, 0.5F);
///
/// In `Fixed` the sum saturates, and a gain stops at 64.
template <Generator G, detail::GainFor<typename G::sample_type> Gain>
UNDULA_DETAIL_INLINE void mix_into(std::span<typename G::sample_type> bus, G& source,
                                   const Gain& gain) noexcept {
  detail::mix_mono(bus, source, gain);
}

/// Adds a source to a bus, under audio-rate inputs.
template <Generator G, detail::GainFor<typename G::sample_type> Gain>
void mix_into(std::span<typename G::sample_type> bus, G& source, const Gain& gain,
              const detail::InputsOf<G>& inputs) noexcept {
  detail::mix_mono(bus, source, gain, inputs);
}

/// Adds a source to a stereo bus, whose sides are equally long and have a gain each. A source with
/// no stereo `process` goes to both.
template <Generator G, detail::GainFor<typename G::sample_type> LeftGain,
          detail::GainFor<typename G::sample_type> RightGain>
void mix_into(std::span<typename G::sample_type> left, std::span<typename G::sample_type> right,
              G& source, const LeftGain& left_gain, const RightGain& right_gain) noexcept {
  detail::mix_stereo(left, right, source, left_gain, right_gain);
}

/// Adds a source to a stereo bus, under audio-rate inputs.
template <Generator G, detail::GainFor<typename G::sample_type> LeftGain,
          detail::GainFor<typename G::sample_type> RightGain>
void mix_into(std::span<typename G::sample_type> left, std::span<typename G::sample_type> right,
              G& source, const LeftGain& left_gain, const RightGain& right_gain,
              const detail::InputsOf<G>& inputs) noexcept {
  detail::mix_stereo(left, right, source, left_gain, right_gain, inputs);
}

} // namespace undula
