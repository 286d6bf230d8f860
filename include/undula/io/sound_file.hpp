#pragma once

#include <cstddef>
#include <cstdio>
#include <cstring>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <sndfile.h>

#include <undula/detail/lanes.hpp>
#include <undula/io/contents.hpp>

namespace undula::detail {

/// libsndfile over bytes in memory.
class SoundFile {
public:
  explicit SoundFile(std::span<const std::byte> bytes) : bytes_{bytes} {
    SF_VIRTUAL_IO io{
        [](void* file) { return self(file).size(); },
        [](sf_count_t offset, int whence, void* file) { return self(file).seek(offset, whence); },
        [](void* to, sf_count_t count, void* file) { return self(file).read(to, count); },
        [](const void* /*from*/, sf_count_t /*count*/, void* /*file*/) { return sf_count_t{0}; },
        [](void* file) { return self(file).position_; }};
    file_.reset(sf_open_virtual(&io, SFM_READ, &info_, this));
    if (!file_) throw Refusal{std::string{"it is a damaged WAV file: "} + sf_strerror(nullptr)};
  }
  SoundFile(const SoundFile&) = delete; // libsndfile holds its address
  SoundFile& operator=(const SoundFile&) = delete;

  struct Chunk {
    std::uint32_t stated_size;
    std::vector<std::byte> start; ///< as much of it as was asked for
  };

  [[nodiscard]] std::optional<Chunk> chunk(std::string_view id, std::size_t most) const {
    SF_CHUNK_INFO info{};
    info.id_size = static_cast<unsigned>(id.copy(info.id, 4));
    const SF_CHUNK_ITERATOR* found = sf_get_chunk_iterator(file_.get(), &info);
    if (!found || sf_get_chunk_size(found, &info) != SF_ERR_NO_ERROR) return std::nullopt;
    Chunk chunk{info.datalen, std::vector<std::byte>(lesser<std::size_t>(info.datalen, most))};
    info.datalen = static_cast<unsigned>(chunk.start.size());
    info.data = chunk.start.data();
    if (info.datalen > 0) sf_get_chunk_data(found, &info);
    return chunk;
  }

  [[nodiscard]] std::uint64_t length() const noexcept {
    return static_cast<std::uint64_t>(info_.frames);
  }

  /// Each sample is the mean of the channels. The result grows as they come, not on the header's
  /// word.
  std::vector<float> read_mono() {
    constexpr std::size_t block_length = 1024;
    const auto channels = static_cast<std::size_t>(info_.channels);
    std::vector<double> block(block_length * channels);
    std::vector<float> samples;
    sf_count_t count = 0;
    while (samples.size() < length() &&
           (count = sf_readf_double(file_.get(), block.data(), block_length)) > 0) {
      for (std::size_t n = 0; n < static_cast<std::size_t>(count); ++n) {
        double sum = 0;
        for (std::size_t c = 0; c < channels; ++c) sum += block[n * channels + c];
        samples.push_back(static_cast<float>(sum / static_cast<double>(channels)));
      }
    }
    return samples;
  }

private:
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
