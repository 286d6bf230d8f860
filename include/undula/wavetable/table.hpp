#pragma once

#include <cstddef>
#include <initializer_list>
#include <span>
#include <vector>

#include <undula/wavetable/table_view.hpp>

namespace undula {

/// Samples of a whole number of cycles, for `Wavetable` to play: any length from 1 to 2^24. An
/// empty table plays silence, and a sample that is not finite counts as 0. Building one allocates;
/// `StaticTable` does not.
///
///     const auto table = Table<float>::sine(2048);
///     Wavetable<float> tone{48000.0, table};
///
/// Build one from samples, or with `from_function`, `from_harmonics` or `sine`. Each takes the
/// number of cycles in the table last. Calls: `size`, `cycles` and `samples`.
template <Sample T> class Table {
public:
  Table() noexcept = default;

  /// Copies any container of numbers, and converts them to `T`.
  template <class Samples>
  requires requires(const Samples& samples) { samples[std::size(samples)]; }
  explicit Table(const Samples& samples, std::size_t cycles = 1)
      : Table{std::size(samples), cycles, [&](std::size_t i) { return samples[i]; }} {}

  Table(std::initializer_list<T> samples) : Table(std::span{samples.begin(), samples.size()}) {}

  /// Samples `wave(phase)`, where the phase is in cycles, from 0 up to 1.
  template <std::invocable<double> F>
  static Table from_function(std::size_t length, F wave, std::size_t cycles = 1) {
    return Table(length, cycles, detail::entries_of(wave, length, detail::checked_cycles(cycles)));
  }

  /// Sums harmonics. Harmonic k + 1 is `amplitudes[k]` times a sine that starts `phases[k]` cycles
  /// in, or at 0 if `phases` is too short.
  static Table from_harmonics(std::size_t length, std::span<const double> amplitudes,
                              std::span<const double> phases = {}, std::size_t cycles = 1) {
    return from_function(length, detail::harmonic_wave(amplitudes, phases), cycles);
  }

  static Table sine(std::size_t length, std::size_t cycles = 1) {
    return from_function(length, detail::sin_cycles, cycles);
  }

  [[nodiscard]] std::size_t size() const noexcept {
    return storage_.empty() ? 0 : storage_.size() - detail::guard_samples;
  }
  [[nodiscard]] std::size_t cycles() const noexcept { return cycles_; }
  [[nodiscard]] std::span<const T> samples() const noexcept {
    if (storage_.empty()) return {};
    return std::span{storage_}.subspan(detail::guards_before, size());
  }

private:
  template <class F>
  Table(std::size_t length, std::size_t cycles, F entry)
      : storage_(length + detail::guard_samples), cycles_{detail::checked_cycles(cycles)} {
    detail::fill_table<T>(storage_, entry);
  }

  std::vector<T> storage_;
  std::uint32_t cycles_ = 1;
};

namespace detail {
/// Whether `Wavetable<T>` can play this type of table.
template <class Table, class T> inline constexpr bool is_table_of = false;
template <class T> inline constexpr bool is_table_of<Table<T>, T> = true;
} // namespace detail

} // namespace undula
