#pragma once

#include <cstdio>
#include <span>

#include <sndfile.hh>

#include "files.hpp"

namespace support {

/// Writes interleaved samples as 32-bit floats, which cannot clip.
inline void write_wav(const std::filesystem::path& path, std::span<const float> samples, int rate,
                      int channels = 1) {
  const Draft draft{path.parent_path()};
  {
    SndfileHandle file{draft.path().string(), SFM_WRITE, SF_FORMAT_WAV | SF_FORMAT_FLOAT, channels,
                       rate};
    const auto count = static_cast<sf_count_t>(samples.size());
    if (file.error() != SF_ERR_NO_ERROR || file.write(samples.data(), count) != count) {
      throw std::runtime_error{"cannot write " + path.string() + ": " + file.strError()};
    }
  }
  draft.keep_as(path);
}

/// The `main` of an example whose one argument is the file to write.
template <class F>
int render_to_file(int argc, char** argv, const char* default_path, F render) noexcept try {
  if (argc > 2 || (argc == 2 && argv[1][0] == '-')) {
    std::fprintf(stderr, "usage: %s [%s]\n", argv[0], default_path);
    return 2;
  }
  const std::filesystem::path path = argc == 2 ? argv[1] : default_path;
  render(path);
  std::printf("Wrote %s\n", absolute(path).string().c_str());
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}

} // namespace support
