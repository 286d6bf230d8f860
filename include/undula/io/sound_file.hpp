#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <cstring>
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
        [](void* to, sf_count_t count, void* file) { return self(file).read(to, count); },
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
    const auto cues = std::make_unique<SF_CUES>();
    if (sf_command(file_.get(), SFC_GET_CUE, cues.get(), sizeof *cues) == SF_TRUE) {
      for (const SF_CUE_POINT& point :
           std::span{cues->cue_points}.first(lesser(cues->cue_count, 100U))) {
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

  /// Each sample is the mean of the channels; or the first channel's, if they cancel. The result
  /// grows as they come, not on the header's word.
  void read_mono(WavetableFile& file, std::size_t file_bytes) {
    constexpr std::size_t block_length = 1024;
    const auto channels = static_cast<std::size_t>(info_.channels);
    check_limits(0, length());
    std::vector<double> block(block_length * channels);
    std::vector<float> first;
    double apart = 0, together = 0; // the channels' power, and their mean's
    for (sf_count_t count = 0;
         (count = sf_readf_double(file_.get(), block.data(), block_length)) > 0;) {
      for (std::size_t n = 0; n < static_cast<std::size_t>(count); ++n) {
        double mean = 0, power = 0;
        for (const double x : std::span{block}.subspan(n * channels, channels)) {
          mean += x / static_cast<double>(channels), power += x * x;
        }
        if (is_finite(power)) apart += power, together += mean * mean;
        file.samples.push_back(narrow(mean));
        if (channels > 1) first.push_back(narrow(block[n * channels]));
      }
      check_limits(0, file.samples.size());
      check_packing(file.samples.size() * channels, file_bytes);
    }
    // Unrelated channels keep apart / channels^2.
    if (channels > 1 && together * static_cast<double>(channels * channels) < apart / 5) {
      file.samples = std::move(first);
      file.warnings.emplace_back("its channels cancel each other, so only the left one was taken");
    }
  }

private:
  static float narrow(double x) noexcept {
    return is_finite(x) && std::abs(x) < 3e38 ? static_cast<float>(x)
                                              : std::bit_cast<float>(infinity_bits<float>);
  }

  /// Silence packs into next to nothing, and a tiny file must not ask for seconds of work.
  static void check_packing(std::size_t samples, std::size_t file_bytes) {
    if (samples <= std::size_t{1} << 19 || samples / 32 <= file_bytes) return;
    throw Refusal{"it is past the limit of 32 samples for each of its " +
                  std::to_string(file_bytes) + " bytes"};
  }

  static SoundFile& self(void* file) noexcept { return *static_cast<SoundFile*>(file); }
  [[nodiscard]] sf_count_t size() const noexcept { return static_cast<sf_count_t>(bytes_.size()); }

  sf_count_t seek(sf_count_t offset, int whence) noexcept {
    constexpr sf_count_t farthest = sf_count_t{1} << 60;
    const sf_count_t origin = whence == SEEK_CUR ? position_ : whence == SEEK_END ? size() : 0;
    return position_ = clamp(origin + clamp(offset, -farthest, farthest), 0, farthest);
  }

  sf_count_t read(void* to, sf_count_t wanted) noexcept {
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
