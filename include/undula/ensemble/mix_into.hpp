#pragma once

#include <array>
#include <cassert>
#include <concepts>
#include <cstddef>
#include <span>
#include <type_traits>

#include <undula/ensemble/members.hpp>

namespace undula {

namespace detail {

/// One gain, or one for each sample: of the inputs' type, or of the samples'.
template <class Gain, class T>
concept GainFor = std::is_arithmetic_v<Gain> || std::same_as<Gain, T> ||
    std::convertible_to<const Gain&, std::span<const Control<T>>> ||
    std::convertible_to<const Gain&, std::span<const T>>;

/// Lanes of a gain as `Real`. NaN is 0.
template <class T, class V> UNDULA_DETAIL_INLINE auto to_gain(V gain) noexcept {
  if constexpr (std::is_integral_v<V>) {
    constexpr std::int32_t most = is_fixed<T> ? 64 : 1'000'000;
    const bool large = gain > 0 && static_cast<std::uint64_t>(gain) > most;
    return to_real<Real<T>, 0>(large ? most
                                     : static_cast<std::int32_t>(greater<std::int64_t>(
                                           static_cast<std::int64_t>(gain), -most)));
  } else if constexpr (is_fixed<V>) {
    return clamp(from_sample(gain), constant<Q28>(-64), constant<Q28>(64));
  } else if constexpr (is_fixed<T>) {
    return Q28::from_raw(as_signed(fixed_point(limit(widen(gain), 64), Q28::fraction_bits)));
  } else {
    return convert<T>(limit(gain, constant<Element<V>>(1e6)));
  }
}

/// Adds a `chunk` to the `bus` from sample `first` on.
template <class T, class Gain>
UNDULA_DETAIL_INLINE void add_scaled(std::span<T> bus, std::size_t first, std::span<const T> chunk,
                                     const Gain& gain) noexcept {
  const auto add = [&, to = bus.data() + first](auto gain_at) UNDULA_DETAIL_INLINE_LAMBDA {
    sweep<native_lanes<T>>(chunk.size(), [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      if constexpr (is_fixed<T>) {
        const std::int64_t sum = to[i].raw() + scale(chunk[i].raw(), gain_at(n, i));
        to[i] = T::from_raw(clamp<std::int64_t>(sum, T::lowest().raw(), T::highest().raw()));
      } else {
        add_to(to + i, load<n>(&chunk[i]) * gain_at(n, i));
      }
    });
  };
  if constexpr (std::is_arithmetic_v<Gain> || is_fixed<Gain>) {
    add([held = to_gain<T>(gain)](auto /*n*/, std::size_t /*i*/) { return held; });
  } else {
    using Value =
        std::conditional_t<std::convertible_to<const Gain&, std::span<const T>>, T, Control<T>>;
    const std::span<const Value> gains = gain;
    assert(gains.size() >= bus.size() && "there are fewer gains than samples");
    if (gains.size() < bus.size()) return;
    add([from = gains.data() + first](auto n, std::size_t i)
            UNDULA_DETAIL_INLINE_LAMBDA { return to_gain<T>(load<n>(from + i)); });
  }
}

/// Calls `work(done, count, chunk_inputs)` for each chunk. A source whose ramps last for its next
/// block is first told how long that is.
template <class G, class F, class... Given>
UNDULA_DETAIL_INLINE void for_bus_chunks(G& source, std::size_t length, F work,
                                         const Given&... inputs) noexcept {
  if constexpr (requires { begin_block(source, length); }) begin_block(source, length);
  if constexpr (sizeof...(inputs) > 0) {
    for_chunks_of<typename G::sample_type>(inputs..., length, work);
  } else {
    for (std::size_t done = 0; done < length; done += chunk_length) {
      work(done, lesser(chunk_length, length - done), NoInputs{});
    }
  }
}

template <class G, class Gain, class... Given>
UNDULA_DETAIL_INLINE void mix_mono(BlockOf<G> bus, G& source, const Gain& gain,
                                   const Given&... inputs) noexcept {
  using T = typename G::sample_type;
  const auto work = [&](std::size_t done, std::size_t count, const auto& in)
                        UNDULA_DETAIL_INLINE_LAMBDA {
                          Column<T> scratch;
                          play_chunk(source, in, {scratch.data(), count});
                          add_scaled<T>(bus, done, {scratch.data(), count}, gain);
                        };
  for_bus_chunks(source, bus.size(), work, inputs...);
}

template <class G, class LeftGain, class RightGain, class... Given>
void mix_stereo(BlockOf<G> left, BlockOf<G> right, G& source, const LeftGain& left_gain,
                const RightGain& right_gain, const Given&... inputs) noexcept {
  using T = typename G::sample_type;
  assert(left.size() == right.size() && "left and right differ in length");
  const std::size_t length = lesser(left.size(), right.size());
  const auto work = [&](std::size_t done, std::size_t count, const auto& in) {
    std::array<Column<T>, 2> scratch;
    const BlockOf<G> first{scratch[0].data(), count},
        second{scratch[Stereo<G> ? 1 : 0].data(), count};
    if constexpr (Stereo<G>) {
      play_chunk(source, in, first, second);
    } else {
      play_chunk(source, in, first);
    }
    add_scaled<T>(left.first(length), done, first, left_gain);
    add_scaled<T>(right.first(length), done, second, right_gain);
  };
  for_bus_chunks(source, length, work, inputs...);
}

} // namespace detail

/// Adds the next samples of `source` to `bus`, times a `gain`: one number, or a span with one for
/// each sample. The named inputs may follow. In `Fixed` the sum saturates, and a gain stops at 64.
template <Generator G, detail::GainFor<typename G::sample_type> Gain>
UNDULA_DETAIL_INLINE void mix_into(std::span<typename G::sample_type> bus, G& source,
                                   const Gain& gain) noexcept {
  detail::mix_mono(bus, source, gain);
}
template <Generator G, detail::GainFor<typename G::sample_type> Gain>
void mix_into(std::span<typename G::sample_type> bus, G& source, const Gain& gain,
              const detail::InputsOf<G>& inputs) noexcept {
  detail::mix_mono(bus, source, gain, inputs);
}

/// The same onto two sides, equally long, with a gain for each. A source with no stereo `process`
/// goes to both.
template <Generator G, detail::GainFor<typename G::sample_type> LeftGain,
          detail::GainFor<typename G::sample_type> RightGain>
void mix_into(std::span<typename G::sample_type> left, std::span<typename G::sample_type> right,
              G& source, const LeftGain& left_gain, const RightGain& right_gain) noexcept {
  detail::mix_stereo(left, right, source, left_gain, right_gain);
}
template <Generator G, detail::GainFor<typename G::sample_type> LeftGain,
          detail::GainFor<typename G::sample_type> RightGain>
void mix_into(std::span<typename G::sample_type> left, std::span<typename G::sample_type> right,
              G& source, const LeftGain& left_gain, const RightGain& right_gain,
              const detail::InputsOf<G>& inputs) noexcept {
  detail::mix_stereo(left, right, source, left_gain, right_gain, inputs);
}

} // namespace undula
