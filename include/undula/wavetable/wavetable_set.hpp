#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include <undula/wavetable/frame_store.hpp>

namespace undula {

template <Sample T> class MorphingWavetable;

/// The frames of a wavetable in band-limited mip levels, for `MorphingWavetable` to play. One set
/// serves every sample rate, and any number of voices and threads. An empty set plays silence.
///
///     const auto set = band_limit(samples, 2048);
///     const WavetableSet<q15> for_fixed_point{set};
///     MorphingWavetable<float> pad{48000.0, set};
///
/// A set from `band_limit`, or from a conversion, owns its memory, and a copy of it owns a copy. A
/// set from `view_set` borrows the bytes that it was given, and so does every copy of it. Moving a
/// set does not disturb those who play it.
///
/// Calls: `frame_count` and `size_bytes`. `save_set` turns a set into bytes.
template <Sample T> class WavetableSet {
public:
  WavetableSet() noexcept = default;
  explicit WavetableSet(detail::Frames<T> frames) : frames_{std::move(frames)} {}
  explicit WavetableSet(const detail::FramesView<T>& frames) noexcept : frames_{frames} {}

  /// Converts a set of another sample type. This is how a `Fixed` set is built.
  template <Sample From>
  explicit WavetableSet(const WavetableSet<From>& other)
      : frames_{converted(other.frames_.view())} {}

  [[nodiscard]] std::size_t frame_count() const noexcept {
    const detail::FramesView<T> frames = frames_.view();
    return frames.coefficients.empty() ? 0 : frames.count;
  }

  /// The memory that the set's frames take, whether it owns them or borrows them.
  [[nodiscard]] std::size_t size_bytes() const noexcept {
    const detail::FramesView<T> frames = frames_.view();
    return frames.coefficients.size_bytes() + frames.levels.size_bytes();
  }

private:
  template <Sample> friend class WavetableSet;
  friend class MorphingWavetable<T>;
  template <Sample U> friend std::vector<std::byte> save_set(const WavetableSet<U>& set);

  template <class From> static detail::Frames<T> converted(const detail::FramesView<From>& from) {
    constexpr double scale = detail::set_level<T> / detail::set_level<From>;
    const auto bound = static_cast<double>(from.bound);
    detail::Frames<T> to{{from.levels.begin(), from.levels.end()}, {}, from.count};
    to.coefficients.reserve(from.coefficients.size());
    for (const From coefficient : from.coefficients) {
      const double value = detail::limit(static_cast<double>(coefficient), bound); // if damaged
      to.coefficients.push_back(detail::table_entry<T>(value * scale));
    }
    return to;
  }

  detail::FrameStore<T> frames_;
};

} // namespace undula
