#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace undula {

/// The frames of a wavetable file, in mono: what `band_limit` takes.
struct WavetableFile {
  static constexpr std::size_t most_frame_length = std::size_t{1} << 20;
  static constexpr std::size_t most_samples = std::size_t{1} << 23; ///< their set is about 1 GiB

  std::vector<float> samples; ///< a whole number of frames
  std::size_t frame_length = 0;
  bool frame_length_assumed = false; ///< the file could be read another way; a warning says how
  std::vector<std::string> warnings; ///< all that was assumed, mended or left out

  [[nodiscard]] std::size_t frame_count() const noexcept {
    return frame_length == 0 ? 0 : samples.size() / frame_length;
  }
};

/// A file, or the reason why there is none.
class LoadResult {
public:
  explicit LoadResult(WavetableFile file) noexcept : file_{std::move(file)} {}
  explicit LoadResult(std::string error) noexcept : error_{std::move(error)} {}

  explicit operator bool() const noexcept { return error_.empty(); }

  /// The path and the cause, in one line; empty on success.
  [[nodiscard]] const std::string& error() const noexcept { return error_; }

  /// After an error, a file without samples.
  const WavetableFile& operator*() const noexcept { return file_; }
  WavetableFile& operator*() noexcept { return file_; }
  const WavetableFile* operator->() const noexcept { return &file_; }
  WavetableFile* operator->() noexcept { return &file_; }

private:
  WavetableFile file_;
  std::string error_;
};

} // namespace undula
