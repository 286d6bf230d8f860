#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace undula {

/// The frames of a wavetable file, in mono: what `band_limit` takes.
struct WavetableFile {
  /// The loader refuses a longer frame. This one lasts 22 seconds at 48 kHz.
  static constexpr std::size_t most_frame_length = std::size_t{1} << 20;
  /// The loader refuses more samples. The band-limited set of these takes about 1 GiB.
  static constexpr std::size_t most_samples = std::size_t{1} << 23;

  std::vector<float> samples; ///< the frames, one after another, and each of them whole
  std::size_t frame_length = 0;
  bool frame_length_assumed = false; ///< true if the length is a guess; a warning says so too
  std::vector<std::string> warnings; ///< all that was assumed, mended or left out

  [[nodiscard]] std::size_t frame_count() const noexcept {
    return frame_length == 0 ? 0 : samples.size() / frame_length;
  }
};

/// The result of `load_wavetable`: a file, or the reason why there is none. Test it as a `bool`,
/// and then reach the file by `->` or `*`, or the reason by `error()`.
class LoadResult {
public:
  explicit LoadResult(WavetableFile file) noexcept : file_{std::move(file)} {}
  explicit LoadResult(std::string error) noexcept : error_{std::move(error)} {}

  explicit operator bool() const noexcept { return error_.empty(); }

  /// Gives the path and the cause of a failure in one line, and is empty after a success.
  [[nodiscard]] const std::string& error() const noexcept { return error_; }

  /// These give the file. After a failure they give a file without samples.
  const WavetableFile& operator*() const noexcept { return file_; }
  WavetableFile& operator*() noexcept { return file_; }
  const WavetableFile* operator->() const noexcept { return &file_; }
  WavetableFile* operator->() noexcept { return &file_; }

private:
  WavetableFile file_;
  std::string error_;
};

} // namespace undula
