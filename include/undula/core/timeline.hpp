#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include <undula/core/inputs.hpp>
#include <undula/core/ramp.hpp>
#include <undula/core/settings.hpp>

namespace undula::detail {

/// The latest ramp of each setting as it was given, and how far the samples have come along it.
template <class T> class Timeline {
public:
  template <class S> UNDULA_DETAIL_INLINE void start(S /*setting*/, const Ramp& ramp) noexcept {
    Entry& entry = entries_[S::index];
    if (ramp.samples != 0) entry.ramp.from = ramp.from, entry.start = time_;
    entry.ramp.to = ramp.to, entry.ramp.samples = ramp.samples, entry.due = never;
  }

  UNDULA_DETAIL_INLINE void pass(std::size_t samples) noexcept { time_ += samples; }

  template <class S> [[nodiscard]] UNDULA_DETAIL_INLINE bool moves(S /*setting*/) const noexcept {
    return time_ - entries_[S::index].start < entries_[S::index].ramp.samples;
  }

  /// What is left of a ramp, now or so many samples `later`.
  template <class S>
  [[nodiscard]] UNDULA_DETAIL_INLINE Ramp rest(S /*setting*/,
                                               std::size_t later = 0) const noexcept {
    return entries_[S::index].ramp.template after<T>(time_ + later - entries_[S::index].start);
  }

  /// That of sample i of the coming chunk.
  template <class S, class In>
  [[nodiscard]] UNDULA_DETAIL_NOINLINE double value_at(S setting, std::size_t i,
                                                       const In& in) const noexcept {
    return S::input(in) ? to_double<T>(S::input(in)[i]) : rest(setting, i + 1).from;
  }

  /// A setting is *due* when its register can go no further in a straight line. 0 is never.
  template <class S>
  UNDULA_DETAIL_INLINE void set_due(S /*setting*/, std::size_t samples) noexcept {
    entries_[S::index].due = samples == 0 ? never : time_ + samples;
  }
  template <class S>
  [[nodiscard]] UNDULA_DETAIL_INLINE std::uint64_t until_due(S /*setting*/) const noexcept {
    return entries_[S::index].due - time_;
  }

private:
  static constexpr auto never = ~std::uint64_t{0};

  struct Entry {
    Ramp ramp;
    std::uint64_t start = 0;
    std::uint64_t due = never;
  };

  std::array<Entry, 4> entries_{{{Ramp::held(1)},
                                 {Ramp::held(Position::unset)},
                                 {Ramp::held(Width::unset)},
                                 {Ramp::held(0)}}};
  std::uint64_t time_ = 0;
};

/// The inputs of a chunk, with those added that the running ramps would be.
template <class T> class RampsAsInputs {
  using C = Control<T>;

public:
  UNDULA_DETAIL_NOINLINE RampsAsInputs(const Timeline<T>& ramps, const ChunkInputs<C>& given,
                                       std::size_t count) noexcept
      : in{given} {
    const auto write = [&]<class V>(auto setting, V* values, const V*& input) {
      if (!ramps.moves(setting)) return;
      for (std::size_t i = 0; i < count; ++i)
        values[i] = narrow<V>(ramps.rest(setting, i + 1).from);
      input = values;
    };
    write(Frequency{}, hz_.data(), in.frequency);
    write(Width{}, widths_.data(), in.width);
    write(Position{}, positions_.data(), in.position);
  }

  ChunkInputs<C> in;

private:
  Column<double> hz_;
  Column<C> widths_, positions_;
};

} // namespace undula::detail
