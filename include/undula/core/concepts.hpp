#pragma once

#include <concepts>
#include <span>

#include <undula/fixed/fixed.hpp>

namespace undula {

/// A type that oscillators can play: `float`, `double` or any `Fixed`.
template <class T>
concept Sample = detail::OneOf<T, float, double> || detail::is_fixed<T>;

/// A source of samples, one at a time or a block at a time.
template <class G>
concept Generator = Sample<typename G::sample_type> && std::copyable<G> &&
    requires(G generator, std::span<typename G::sample_type> block) {
  { generator.next() } -> std::same_as<typename G::sample_type>;
  generator.process(block);
};

/// A generator with a pitch and a phase.
template <class O>
concept Oscillator = Generator<O> && requires(O oscillator, double value) {
  oscillator.set_sample_rate(value);
  oscillator.set_frequency(value);
  oscillator.reset(value);
  { oscillator.sample_rate() } -> std::same_as<double>;
  { oscillator.frequency() } -> std::same_as<double>;
};

} // namespace undula
