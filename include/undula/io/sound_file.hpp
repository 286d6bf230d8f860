#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <system_error>

#include <sndfile.h>

#include <undula/io/contents.hpp>

namespace undula::detail {

/// The loader's decoder: libsndfile, reading from bytes in memory.
class SoundFile {
public:
  /// Opens the borrowed `bytes`, or throws a `Refusal`. The `format` is the name to use in its
  /// message, and is empty if the format is not known.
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
    if (!file_) throw Refusal{cause_of_failure(format)};
  }
  SoundFile(const SoundFile&) = delete; // libsndfile holds this object's address
  SoundFile& operator=(const SoundFile&) = delete;

  /// The number of samples in each channel by the header, or 0 if the header does not tell.
  [[nodiscard]] std::uint64_t length() const noexcept {
    const bool is_known = info_.frames >= 0 && info_.frames != SF_COUNT_MAX;
    return is_known ? static_cast<std::uint64_t>(info_.frames) : 0;
  }

  [[nodiscard]] std::size_t channels() const noexcept {
    return static_cast<std::size_t>(info_.channels);
  }

  /// Fills `block` with interleaved samples, and gives their number in each channel: 0 at the end.
  std::size_t read(std::span<double> block) {
    const auto wanted = static_cast<sf_count_t>(block.size() / channels());
    const sf_count_t count = sf_readf_double(file_.get(), block.data(), wanted);
    return count > 0 ? static_cast<std::size_t>(count) : 0;
  }

private:
  /// Explains why the latest opening failed.
  [[nodiscard]] std::string cause_of_failure(const std::string& format) const {
    if (format.empty() && sf_error(nullptr) == SF_ERR_UNRECOGNISED_FORMAT) {
      return "it is neither a sound file nor a Surge wavetable";
    }
    // Before it tries MPEG, libsndfile looks for the resource fork of a file with no name.
    for (const std::string fork : {".AppleDouble", "._"}) {
      std::error_code ignored;
      if (could_be_mpeg() && std::filesystem::exists(fork, ignored)) {
        return "libsndfile takes '" + fork +
               "' in the working directory for a part of it: "
               "remove that, or work in another directory";
      }
    }
    const std::string kind = (format.empty() ? "sound" : format) + " file";
    const std::string message = sf_strerror(nullptr);
    // libsndfile has no public error code for a codec that it lacks, so only its message tells.
    const bool lacks_codec = sf_error(nullptr) == SF_ERR_UNSUPPORTED_ENCODING ||
                             message.find("unimplemented") != std::string::npos;
    if (lacks_codec) return "the encoding of this " + kind + " is not supported: save it as PCM";
    return "it is a damaged " + kind + ": " + message;
  }

  /// MPEG starts with a sync word of ones, where most formats start with their name.
  [[nodiscard]] bool could_be_mpeg() const noexcept { return Bytes{bytes_}.has(0, "\xFF"); }

  static SoundFile& self(void* file) noexcept { return *static_cast<SoundFile*>(file); }
  [[nodiscard]] sf_count_t size() const noexcept { return static_cast<sf_count_t>(bytes_.size()); }

  sf_count_t seek(sf_count_t offset, int whence) noexcept {
    // A damaged header may ask for any offset. Within this bound, the sum cannot overflow.
    constexpr sf_count_t farthest = sf_count_t{1} << 60;
    sf_count_t origin = 0;
    if (whence == SEEK_CUR) origin = position_;
    if (whence == SEEK_END) origin = size();
    const sf_count_t target = origin + std::clamp(offset, -farthest, farthest);
    position_ = std::clamp(target, sf_count_t{0}, farthest);
    return position_;
  }

  sf_count_t read_bytes(void* to, sf_count_t wanted) noexcept {
    const sf_count_t count = std::min(wanted, size() - position_);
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
