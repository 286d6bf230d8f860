#pragma once

// How tables are stored and filled: what `Table`, `StaticTable` and `WavetableSet` share.

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include <undula/core/real.hpp>

namespace undula::detail {

// A table is stored with a copy of its last sample before it, and of its first two after it. With
// these guards not even a cubic lookup has to wrap an address.
inline constexpr std::size_t guards_before = 1;
inline constexpr std::size_t guards_after = 2;
inline constexpr std::size_t guard_samples = guards_before + guards_after;

/// The most samples in a table, and so the most cycles that it can hold.
inline constexpr std::size_t longest_table = std::size_t{1} << 24;

/// Entries are held within this, so that sums of many of them cannot overflow a `float`.
inline constexpr double largest_entry = 1e30;

/// Entries under this count as 0, which keeps slow subnormal numbers out of tables.
inline constexpr double smallest_entry = 1e-30;

/// A table of one zero, with its guards: what an oscillator plays until it is given a table.
template <class T> inline constexpr std::array<T, 1 + guard_samples> silence{};

/// What an oscillator borrows of a table.
template <class T> struct TableView {
  const T* samples = silence<T>.data() + guards_before;
  std::uint32_t length = 1;
  std::uint32_t cycles = 1;
};

/// Converts any number to a table entry. A number that is not finite counts as 0.
template <class T, class From> constexpr T table_entry(From x) noexcept {
  const auto value = static_cast<double>(x);
  if (!is_finite(value) || magnitude(value) < smallest_entry) return T{};
  return nearest_sample<T>(greater(lesser(value, largest_entry), -largest_entry));
}

/// Fills a table's storage with `entry(index)`, and then its guards.
template <class T, class F> constexpr void fill_table(std::span<T> storage, F entry) {
  const std::size_t length = storage.size() - guard_samples;
  if (length == 0) return;
  const std::span<T> samples = storage.subspan(guards_before);
  for (std::size_t i = 0; i < length; ++i) samples[i] = table_entry<T>(entry(i));
  storage[0] = samples[length - 1];
  samples[length] = samples[0];
  samples[length + 1] = samples[1];
}

/// Gives a function from index to entry, for a table that holds `cycles` cycles of `wave(phase)`.
template <class F> constexpr auto entries_of(F wave, std::size_t length, std::size_t cycles) {
  return [=](std::size_t i) {
    // Wrapping in integers keeps the phase exact, however many cycles there are.
    const std::uint64_t wrapped = std::uint64_t{i} * (cycles % length) % length;
    return wave(static_cast<double>(wrapped) / static_cast<double>(length));
  };
}

/// Gives a sum of harmonics as a function of phase. A harmonic without a phase starts at 0.
constexpr auto harmonic_wave(std::span<const double> amplitudes, std::span<const double> phases) {
  return [=](double phase) {
    double sum = 0;
    for (std::size_t k = 0; k < amplitudes.size(); ++k) {
      const double start = k < phases.size() && is_finite(phases[k]) ? phases[k] : 0;
      if (is_finite(amplitudes[k])) {
        sum += amplitudes[k] * sin_cycles(static_cast<double>(k + 1) * phase + start);
      }
    }
    return sum;
  };
}

/// Holds a table's number of cycles within what is possible.
constexpr std::uint32_t checked_cycles(std::size_t cycles) noexcept {
  return static_cast<std::uint32_t>(lesser(greater<std::size_t>(cycles, 1), longest_table));
}

} // namespace undula::detail
