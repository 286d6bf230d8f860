#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include <undula/core/real.hpp>

namespace undula::detail {

/// A table is stored with its last sample before it and its first two after it, so that no lookup
/// has to wrap an address.
inline constexpr std::size_t guard_samples = 3;

template <class T> inline constexpr std::array<T, 1 + guard_samples> silence{};

/// What an oscillator borrows of a table.
template <class T> struct TableView {
  const T* samples = silence<T>.data() + 1;
  std::uint32_t length = 1;
  std::uint32_t cycles = 1;
};

/// Any number as a table entry. What is not finite counts as 0, and so does the subnormal.
template <class T, class From> constexpr T table_entry(From x) noexcept {
  const auto value = static_cast<double>(x);
  if (!is_finite(value) || magnitude(value) < 1e-30) return T{};
  return nearest_sample<T>(greater(lesser(value, 1e30), -1e30));
}

/// Fills guarded storage with `entry(index)`.
template <class T, class F> constexpr void fill_table(std::span<T> storage, F entry) {
  const std::size_t length = storage.size() - guard_samples;
  if (length == 0) return;
  for (std::size_t i = 0; i < length; ++i) storage[i + 1] = table_entry<T>(entry(i));
  storage[0] = storage[length];
  storage[length + 1] = storage[1];
  storage[length + 2] = storage[2];
}

/// The entries of `cycles` cycles of `wave(phase)`.
template <class F> constexpr auto entries_of(F wave, std::size_t length, std::size_t cycles) {
  return [=](std::size_t i) {
    const std::uint64_t turn = std::uint64_t{i} * (cycles % length) % length;
    return wave(static_cast<double>(turn) / static_cast<double>(length));
  };
}

/// The sum of harmonics as a function of phase. Those without a phase start at 0.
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

constexpr std::uint32_t checked_cycles(std::size_t cycles) noexcept {
  return static_cast<std::uint32_t>(lesser<std::size_t>(greater<std::size_t>(cycles, 1), 1 << 24));
}

} // namespace undula::detail
