#pragma once

// The concepts by which generic code asks for a sample type, or for a source of sound:
//
//     template <Oscillator O> void start_note(O& oscillator, double hz) {
//       oscillator.set_frequency(hz);
//       oscillator.reset(0.0);
//     }

#include <concepts>
#include <span>

#include <undula/fixed/fixed.hpp>

namespace undula {

/// A type that oscillators can play: `float`, `double` or any `Fixed`.
template <class T>
concept Sample = detail::OneOf<T, float, double> || detail::is_fixed<T>;

/// A source of samples that can be copied. `next` gives one sample, and `process` fills a block.
/// Every oscillator is a generator, and so is each noise.
template <class G>
concept Generator = Sample<typename G::sample_type> && std::copyable<G> &&
    requires(G generator, std::span<typename G::sample_type> block) {
  { generator.next() } -> std::same_as<typename G::sample_type>;
  generator.process(block);
};

/// A generator with a sample rate and a pitch, both in Hz. Its `reset` starts a new note, at a
/// phase in cycles.
template <class O>
concept Oscillator = Generator<O> && requires(O oscillator, double value) {
  oscillator.set_sample_rate(value);
  oscillator.set_frequency(value);
  oscillator.reset(value);
  { oscillator.sample_rate() } -> std::same_as<double>;
  { oscillator.frequency() } -> std::same_as<double>;
};

} // namespace undula
