#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include <undula/core/controls/chunk_inputs.hpp>
#include <undula/core/controls/ramp.hpp>
#include <undula/core/controls/settings.hpp>

namespace undula::detail {

/// The latest ramp of each setting as the user gave it, and how far the samples have come along it.
template <class T> class Ramps {
public:
  template <class S> UNDULA_DETAIL_INLINE void start(S /*setting*/, const Ramp& ramp) noexcept {
    Entry& entry = entries_[S::index];
    if (ramp.samples != 0) { // nothing reads these of a held value
      entry.ramp.from = ramp.from;
      entry.start = time_;
    }
    entry.ramp.to = ramp.to;
    entry.ramp.samples = ramp.samples;
    entry.line_end = never;
  }

  UNDULA_DETAIL_INLINE void pass(std::size_t samples) noexcept { time_ += samples; }

  template <class S> [[nodiscard]] UNDULA_DETAIL_INLINE bool moves(S /*setting*/) const noexcept {
    const Entry& entry = entries_[S::index];
    return time_ - entry.start < entry.ramp.samples;
  }

  /// What is left of a setting's ramp, now or so many samples `later`.
  template <class S>
  [[nodiscard]] UNDULA_DETAIL_INLINE Ramp rest(S /*setting*/,
                                               std::size_t later = 0) const noexcept {
    const Entry& entry = entries_[S::index];
    return entry.ramp.template after<T>(time_ + later - entry.start);
  }

  /// A setting's value at sample i of the coming chunk, whose inputs may override its ramp.
  template <class S, class In>
  [[nodiscard]] UNDULA_DETAIL_NOINLINE double value_at(S setting, std::size_t i,
                                                       const In& in) const noexcept {
    return S::input(in) ? to_double<T>(S::input(in)[i]) : rest(setting, i + 1).from;
  }

  /// Notes that the oscillator can follow a setting in a straight line for so many `samples`. A
  /// chunk must end there, and the rest of the ramp be applied again. 0 means for ever.
  template <class S>
  UNDULA_DETAIL_INLINE void end_line_after(S /*setting*/, std::size_t samples) noexcept {
    entries_[S::index].line_end = samples == 0 ? never : time_ + samples;
  }

  template <class S>
  [[nodiscard]] UNDULA_DETAIL_INLINE std::uint64_t until_line_ends(S /*setting*/) const noexcept {
    return entries_[S::index].line_end - time_;
  }

private:
  static constexpr auto never = ~std::uint64_t{0};

  struct Entry {
    Ramp ramp{};
    std::uint64_t start = 0;
    std::uint64_t line_end = never;
  };

  // These are in the order of the settings' indices.
  std::array<Entry, setting_count> entries_{{{Ramp::held(Ratio::unset)},
                                             {Ramp::held(Position::unset)},
                                             {Ramp::held(Width::unset)},
                                             {Ramp::held(Frequency::unset)}}};
  std::uint64_t time_ = 0; // in samples
};

/// Turns the running ramps into inputs, for a class that cannot follow a ramp.
template <class T> class RampsAsInputs {
  using C = Control<T>;

public:
  /// Adds an input for each ramp to those that are `given`, for `count` samples.
  UNDULA_DETAIL_NOINLINE RampsAsInputs(const Ramps<T>& ramps, const ChunkInputs<C>& given,
                                       std::size_t count) noexcept
      : in{given} {
    const auto write = [&]<class V>(auto setting, V* values, const V*& input) {
      if (!ramps.moves(setting)) return;
      for (std::size_t i = 0; i < count; ++i) {
        values[i] = narrow<V>(ramps.rest(setting, i + 1).from);
      }
      input = values;
    };
    write(Frequency{}, hz_.data(), in.frequency);
    write(Width{}, widths_.data(), in.width);
    write(Position{}, positions_.data(), in.position);
  }

  ChunkInputs<C> in;

private:
  Column<double> hz_;
  Column<C> widths_;
  Column<C> positions_;
};

} // namespace undula::detail
