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
    return to_real<Real<T>, 0>(clamp<std::int64_t>(static_cast<std::int64_t>(gain), -64, 64));
  } else if constexpr (is_fixed<V>) {
    return clamp(from_sample(gain), constant<Q28>(-64), constant<Q28>(64));
  } else if constexpr (is_fixed<T>) {
    return Q28::from_raw(as_signed(fixed_point(limit(widen(gain), 64), Q28::fraction_bits)));
  } else {
    return convert<T>(limit(gain, 1e6));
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

} // namespace detail

/// Adds the next samples of `source` to `bus`, times a `gain`: one number, or a span with one for
/// each sample. The named inputs may follow. In `Fixed` the sum saturates, and a gain stops at 64.
template <Generator G, detail::GainFor<typename G::sample_type> Gain>
UNDULA_DETAIL_INLINE void mix_into(std::span<typename G::sample_type> bus, G& source,
                                   const Gain& gain,
                                   const detail::InputsOf<G>& inputs = {}) noexcept {
  using T = typename G::sample_type;
  detail::Controls in{inputs, bus.size()};
  detail::Scratch<T> scratch;
  for (std::size_t done = 0; done < bus.size(); done += detail::chunk_length) {
    const std::span chunk{scratch.data(), detail::lesser(scratch.size(), bus.size() - done)};
    detail::play(source, chunk, in);
    detail::add_scaled<T>(bus, done, chunk, gain);
    in.skip(chunk.size());
  }
}

/// The same onto two sides, equally long, with a gain for each. A source with no stereo `process`
/// goes to both.
template <Generator G, detail::GainFor<typename G::sample_type> LeftGain,
          detail::GainFor<typename G::sample_type> RightGain>
void mix_into(std::span<typename G::sample_type> left, std::span<typename G::sample_type> right,
              G& source, const LeftGain& left_gain, const RightGain& right_gain,
              const detail::InputsOf<G>& inputs = {}) noexcept {
  using T = typename G::sample_type;
  assert(left.size() == right.size() && "left and right differ in length");
  const std::size_t length = detail::lesser(left.size(), right.size());
  detail::Controls in{inputs, length};
  for (std::size_t done = 0; done < length; done += detail::chunk_length) {
    std::array<detail::Scratch<T>, 2> scratch;
    const std::span first{scratch[0].data(), detail::lesser(detail::chunk_length, length - done)};
    std::span second{scratch[1].data(), first.size()};
    if constexpr (requires { source.process(first, second, inputs); }) {
      source.process(first, second, in.template as<G>(first.size()));
    } else if constexpr (requires { source.process(first, second); }) {
      source.process(first, second);
    } else {
      detail::play(source, second = first, in);
    }
    detail::add_scaled<T>(left.first(length), done, first, left_gain);
    detail::add_scaled<T>(right.first(length), done, second, right_gain);
    in.skip(first.size());
  }
}

} // namespace undula
