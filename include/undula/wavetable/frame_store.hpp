#pragma once

// What a `WavetableSet` holds, and where it keeps it.
//
// A set is a row of frames, all laid out alike. A frame is a row of mip levels, from the one with
// all the harmonics down to the one with the fundamental alone. A level is one cycle, as the
// coefficients of a cubic B-spline, with guard copies at both ends:
//
//     | last | 0  1  2  ...  last | 0  1 |
//              ^ the level's offset

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include <undula/wavetable/table_view.hpp>

namespace undula::detail {

/// One mip level of a frame. A saved set holds these three numbers just as they lie here.
struct Level {
  std::uint32_t harmonics; ///< the highest harmonic that the level keeps
  std::uint32_t bits;      ///< the level has 2^bits coefficients, without its guards
  std::uint32_t offset;    ///< where the level's first coefficient lies within a frame
};

/// The one level that a player without a set reads. Its coefficients are `silence`.
inline constexpr std::array<Level, 1> silent_levels{{{.harmonics = 0, .bits = 0, .offset = 1}}};

/// The number of coefficients in a frame with these levels, guards included.
constexpr std::size_t stride_of(std::span<const Level> levels) noexcept {
  if (levels.empty()) return 0;
  return levels.back().offset + (std::size_t{1} << levels.back().bits) + guards_after;
}

/// The gain at which a set of `T` stores and plays its frames: under 1 only in fixed point. Taking
/// harmonics away raises a wave's peak, by up to about twice for noise, so there is room for 4.
template <class T> inline constexpr double set_level = level_for<T>(4);

/// A bound that holds for every set that is not damaged, being a little over `largest_entry`.
inline constexpr float loosest_bound = 0x1p100F;

/// A set's frames, on the heap.
template <class T> struct Frames {
  std::vector<Level> levels;
  std::vector<T> coefficients; ///< frame after frame, scaled by `set_level<T>`
  std::size_t count = 0;
};

/// A set's frames, borrowed from the heap or from the bytes of a saved set.
template <class T> struct FramesView {
  std::span<const Level> levels;
  std::span<const T> coefficients;
  std::size_t count = 0;
  float bound = loosest_bound; ///< a coefficient that is larger than this is damaged
};

/// Either owns a set's frames, and copies them as a vector would, or borrows them.
///
/// In both cases the frames lie outside this object, so a player stays valid when it is moved.
/// `new` and `delete` are reached only through a pointer, which the owning constructor sets. So
/// firmware that only borrows sets can copy and destroy them, and still link without a heap.
template <class T> class FrameStore {
public:
  FrameStore() noexcept = default;
  explicit FrameStore(const FramesView<T>& borrowed) noexcept : borrowed_{borrowed} {}
  explicit FrameStore(Frames<T> frames)
      : owned_{new Frames<T>{std::move(frames)}}, assign_{&assign_on_heap} {}

  FrameStore(const FrameStore& other) { *this = other; }
  FrameStore(FrameStore&& other) noexcept { *this = std::move(other); }
  ~FrameStore() { release(); }

  FrameStore& operator=(const FrameStore& other) {
    if (this == &other) return *this;
    if (other.owned_ != nullptr) {
      assign_ = other.assign_;
      assign_(owned_, other.owned_);
    } else {
      release();
    }
    borrowed_ = other.borrowed_;
    return *this;
  }

  FrameStore& operator=(FrameStore&& other) noexcept {
    if (this == &other) return *this;
    release();
    owned_ = std::exchange(other.owned_, nullptr);
    assign_ = other.assign_;
    borrowed_ = std::exchange(other.borrowed_, {});
    return *this;
  }

  [[nodiscard]] FramesView<T> view() const noexcept {
    if (owned_ == nullptr) return borrowed_;
    return {owned_->levels, owned_->coefficients, owned_->count};
  }

private:
  /// Makes `to` a copy of `from`. A null pointer stands for no frames, on either side.
  static void assign_on_heap(Frames<T>*& to, const Frames<T>* from) {
    if (from == nullptr) {
      delete std::exchange(to, nullptr);
    } else if (to == nullptr) {
      to = new Frames<T>{*from};
    } else {
      *to = *from;
    }
  }

  void release() noexcept {
    if (owned_ != nullptr) assign_(owned_, nullptr);
  }

  Frames<T>* owned_ = nullptr;
  decltype(&assign_on_heap) assign_ = nullptr;
  FramesView<T> borrowed_;
};

} // namespace undula::detail
