#pragma once

// Sets that are built once, and then kept on disk, in a program or in flash.

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include <undula/wavetable/set_format.hpp>
#include <undula/wavetable/wavetable_set.hpp>

namespace undula {

/// Turns a set into bytes that `view_set` opens, in this release and every later one. They are
/// little-endian, and tell their version and sample type.
template <Sample T> [[nodiscard]] std::vector<std::byte> save_set(const WavetableSet<T>& set) {
  const detail::FramesView<T> frames = set.frames_.view();
  std::vector<std::byte> bytes(detail::set_format::size_of<T>(frames.levels, frames.count));
  detail::set_format::write_frames(frames, bytes);
  return bytes;
}

/// What `view_set` gives: a set, or the reason why there is none.
///
/// Calls: a test as `bool`, `error`, and `*` or `->` for the set.
template <Sample T> class ViewResult {
public:
  explicit ViewResult(const detail::FramesView<T>& frames) noexcept : set_{frames} {}
  explicit ViewResult(const char* error) noexcept : error_{error} {}

  explicit operator bool() const noexcept { return *error_ == '\0'; }

  /// The cause of a refusal in one line, or "" on success. The text lasts as long as the program.
  [[nodiscard]] const char* error() const noexcept { return error_; }

  /// The set. After a refusal it is empty, and plays silence.
  const WavetableSet<T>& operator*() const noexcept { return set_; }
  const WavetableSet<T>* operator->() const noexcept { return &set_; }

private:
  WavetableSet<T> set_;
  const char* error_ = "";
};

/// Opens the bytes of a saved set where they lie: no copy, no heap and no exception.
///
///     const auto viewed = view_set<q15>(bytes);
///     if (viewed) pad.set_table(*viewed);
///     else std::puts(viewed.error());
///
/// The bytes must stay, unchanged, for as long as anything plays them. The result need not: a
/// player points into the bytes themselves. Bytes after the end of the set are ignored.
///
/// It refuses bytes that are cut short, damaged, misaligned, of another sample type or of a later
/// version. It does not read the samples. Damaged ones sound wrong, but no louder than the set's
/// own peak in floating point, or than full scale in fixed point.
template <Sample T>
[[nodiscard]] ViewResult<T> view_set(std::span<const std::byte> bytes) noexcept {
  detail::FramesView<T> frames;
  const char* const fault = detail::set_format::read_frames(bytes, frames);
  return fault != nullptr ? ViewResult<T>{fault} : ViewResult<T>{frames};
}

/// Opens a saved set that is held as `unsigned char`, as in the header that the lab writes.
template <Sample T>
[[nodiscard]] ViewResult<T> view_set(std::span<const unsigned char> bytes) noexcept {
  return view_set<T>(std::as_bytes(bytes));
}

// A temporary container would be gone before it was played. Keep the bytes in a variable.
template <Sample T, class Byte, class Allocator>
void view_set(const std::vector<Byte, Allocator>&& temporary) = delete;
template <Sample T, class Byte, std::size_t Size>
void view_set(const std::array<Byte, Size>&& temporary) = delete;

} // namespace undula
