#pragma once

#include <array>
#include <cstddef>
#include <span>

#include <undula/wavetable/table.hpp>

namespace undula {

/// A `Table` of fixed length that the compiler can build, so that it lives in flash:
///
///     constexpr auto table = StaticTable<q15, 1024>::sine();
///
/// The compilers' default limits allow a sine of 4096 samples.
///
/// Build one from an array, or with `from_function`, `from_harmonics` or `sine`. These are as in
/// `Table`, without the length. Calls: `size`, `cycles` and `samples`.
template <Sample T, std::size_t Length> class StaticTable {
public:
  template <class From>
  constexpr explicit StaticTable(const std::array<From, Length>& samples,
                                 std::size_t cycles = 1) noexcept
      : StaticTable{cycles, [&](std::size_t i) { return samples[i]; }} {}

  template <std::invocable<double> F>
  static constexpr StaticTable from_function(F wave, std::size_t cycles = 1) {
    return {cycles, detail::entries_of(wave, Length, detail::checked_cycles(cycles))};
  }

  static constexpr StaticTable from_harmonics(std::span<const double> amplitudes,
                                              std::span<const double> phases = {},
                                              std::size_t cycles = 1) noexcept {
    return from_function(detail::harmonic_wave(amplitudes, phases), cycles);
  }

  static constexpr StaticTable sine(std::size_t cycles = 1) noexcept {
    return from_function(detail::sin_cycles, cycles);
  }

  [[nodiscard]] static constexpr std::size_t size() noexcept { return Length; }
  [[nodiscard]] constexpr std::size_t cycles() const noexcept { return cycles_; }
  [[nodiscard]] constexpr std::span<const T> samples() const noexcept {
    return std::span<const T>{storage_}.subspan(detail::guards_before, Length);
  }

private:
  template <class F>
  constexpr StaticTable(std::size_t cycles, F entry) : cycles_{detail::checked_cycles(cycles)} {
    detail::fill_table<T>(storage_, entry);
  }

  std::array<T, Length + detail::guard_samples> storage_{};
  std::uint32_t cycles_;
};

namespace detail {
template <class T, std::size_t Length>
inline constexpr bool is_table_of<StaticTable<T, Length>, T> = true;

template <class Table, class T>
concept TableOf = is_table_of<Table, T>;
} // namespace detail

} // namespace undula
