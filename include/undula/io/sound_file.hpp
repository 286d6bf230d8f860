#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include <sndfile.h>

#include <undula/detail/float_bits.hpp>
#include <undula/io/contents.hpp>

namespace undula::detail {

/// libsndfile over bytes in memory.
class SoundFile {
public:
  /// The `format` is its name, if that is known already.
  SoundFile(std::span<const std::byte> bytes, const std::string& format) : bytes_{bytes} {
    SF_VIRTUAL_IO io{
        [](void* file) { return self(file).size(); },
        [](sf_count_t offset, int whence, void* file) { return self(file).seek(offset, whence); },
        [](void* to, sf_count_t count, void* file) { return self(file).read_bytes(to, count); },
        [](const void* /*from*/, sf_count_t /*count*/, void* /*file*/) { return sf_count_t{0}; },
        [](void* file) { return self(file).position_; }};
    // libsndfile keeps the outcome of the latest opening in a global.
    static std::mutex opening;
    const std::scoped_lock lock{opening};
    file_.reset(sf_open_virtual(&io, SFM_READ, &info_, this));
    if (file_) return;
    if (format.empty() && sf_error(nullptr) == SF_ERR_UNRECOGNISED_FORMAT) {
      throw Refusal{"it is neither a sound file nor a Surge wavetable"};
    }
    // Before it tries MPEG, libsndfile looks for the resource fork of a file with no name.
    std::error_code unseen;
    for (const char* fork : {".AppleDouble", "._"}) {
      if (format.empty() && !has_header() && std::filesystem::exists(fork, unseen)) {
        throw Refusal{"libsndfile takes '" + std::string{fork} +
                      "' in the working directory for a part of it: "
                      "remove that, or work in another directory"};
      }
    }
    throw Refusal{"it is a damaged " + (format.empty() ? "sound" : format) +
                  " file: " + sf_strerror(nullptr)};
  }
  SoundFile(const SoundFile&) = delete; // libsndfile holds its address
  SoundFile& operator=(const SoundFile&) = delete;

  /// 0 if the header does not tell.
  [[nodiscard]] std::uint64_t length() const noexcept {
    return info_.frames < 0 || info_.frames == SF_COUNT_MAX
               ? 0
               : static_cast<std::uint64_t>(info_.frames);
  }

  void read_markers(Contents& contents) const {
    // Its cues are a count and so many points, and it hands over only as many as there is room for.
    std::uint32_t count = 0;
    sf_command(file_.get(), SFC_GET_CUE_COUNT, &count, sizeof count);
    count = lesser(count, std::uint32_t{1} << 20);
    constexpr std::size_t first = offsetof(SF_CUES, cue_points);
    std::vector<std::byte> cues(first + std::size_t{count} * sizeof(SF_CUE_POINT));
    if (count > 0 && sf_command(file_.get(), SFC_GET_CUE, cues.data(),
                                static_cast<int>(cues.size())) == SF_TRUE) {
      for (std::size_t at = first; at < cues.size(); at += sizeof(SF_CUE_POINT)) {
        SF_CUE_POINT point;
        std::memcpy(&point, &cues[at], sizeof point);
        contents.cues.push_back(point.sample_offset);
      }
    }
    SF_INSTRUMENT instrument{};
    if (sf_command(file_.get(), SFC_GET_INSTRUMENT, &instrument, sizeof instrument) == SF_TRUE &&
        instrument.loop_count > 0 && instrument.loops[0].end > instrument.loops[0].start) {
      contents.loop =
          Loop{instrument.loops[0].start, instrument.loops[0].end - instrument.loops[0].start};
    }
  }

  [[nodiscard]] std::size_t channels() const noexcept {
    return static_cast<std::size_t>(info_.channels);
  }

  /// Fills `block` with interleaved samples, and gives their number in each channel.
  std::size_t read(std::span<double> block) {
    const sf_count_t count = sf_readf_double(file_.get(), block.data(),
                                             static_cast<sf_count_t>(block.size() / channels()));
    return static_cast<std::size_t>(greater<sf_count_t>(count, 0));
  }

private:
  /// Most formats start with their name. MPEG starts with a row of ones.
  [[nodiscard]] bool has_header() const noexcept { return Bytes{bytes_}.number(0, 1) != 0xFF; }

  static SoundFile& self(void* file) noexcept { return *static_cast<SoundFile*>(file); }
  [[nodiscard]] sf_count_t size() const noexcept { return static_cast<sf_count_t>(bytes_.size()); }

  sf_count_t seek(sf_count_t offset, int whence) noexcept {
    constexpr sf_count_t farthest = sf_count_t{1} << 60;
    const sf_count_t origin = whence == SEEK_CUR ? position_ : whence == SEEK_END ? size() : 0;
    return position_ = clamp(origin + clamp(offset, -farthest, farthest), 0, farthest);
  }

  sf_count_t read_bytes(void* to, sf_count_t wanted) noexcept {
    const sf_count_t count = lesser(wanted, size() - position_);
    if (count <= 0) return 0;
    std::memcpy(to, bytes_.data() + position_, static_cast<std::size_t>(count));
    position_ += count;
    return count;
  }

  std::span<const std::byte> bytes_;
  sf_count_t position_ = 0;
  SF_INFO info_{};
  std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> file_{nullptr, sf_close};
};

} // namespace undula::detail
