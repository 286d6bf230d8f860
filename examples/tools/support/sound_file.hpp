#pragma once

#include <algorithm>
#include <cctype>
#include <cmath>
#include <cstdio>
#include <map>
#include <vector>

#include <sndfile.hh>

#include "files.hpp"

namespace support {

/// The format that a file's extension stands for; WAV unless it is another's.
inline int format_for(const std::filesystem::path& path) {
  std::string extension = path.extension().string();
  for (char& c : extension) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  const std::map<std::string, std::pair<int, int>> formats{
      {".flac", {SF_FORMAT_FLAC, SF_FORMAT_PCM_24}},
      {".ogg", {SF_FORMAT_OGG, SF_FORMAT_VORBIS}},
      {".aif", {SF_FORMAT_AIFF, SF_FORMAT_FLOAT}},
      {".aiff", {SF_FORMAT_AIFF, SF_FORMAT_FLOAT}},
      {".caf", {SF_FORMAT_CAF, SF_FORMAT_FLOAT}},
      {".w64", {SF_FORMAT_W64, SF_FORMAT_FLOAT}},
      {".au", {SF_FORMAT_AU, SF_FORMAT_FLOAT}},
      {".mp3", {0x230000, 0x82}}}; // from libsndfile 1.1 on
  const auto found = formats.find(extension);
  const auto [container, encoding] =
      found != formats.end() ? found->second : std::pair<int, int>{SF_FORMAT_WAV, SF_FORMAT_FLOAT};
  return container | encoding;
}

/// Writes interleaved samples as 32-bit floats, which cannot clip. A format without them is turned
/// down by halves until it does not clip either, and that is said.
inline void write_sound(const std::filesystem::path& path, std::vector<float> samples, int rate,
                        int channels = 1) {
  const int format = format_for(path);
  float peak = 0;
  for (const float sample : samples) peak = std::max(peak, std::abs(sample));
  int halvings = 0;
  for (; (format & SF_FORMAT_SUBMASK) != SF_FORMAT_FLOAT && peak > 1; peak /= 2) ++halvings;
  for (float& sample : samples) sample = std::ldexp(sample, -halvings);

  const Draft draft{path.parent_path()};
  {
    SndfileHandle file{draft.path().string(), SFM_WRITE, format, channels, rate};
    bool good = file.error() == SF_ERR_NO_ERROR;
    if (good) file.command(SFC_SET_CLIPPING, nullptr, SF_TRUE);
    const std::size_t part =
        4096 * static_cast<std::size_t>(channels); // Vorbis takes no more at once
    for (std::size_t done = 0; good && done < samples.size(); done += part) {
      const auto count = static_cast<sf_count_t>(std::min(part, samples.size() - done));
      good = file.write(&samples[done], count) == count;
    }
    if (!good) throw std::runtime_error{"cannot write " + path.string() + ": " + file.strError()};
  }
  draft.keep_as(path);
  if (halvings > 0)
    std::fprintf(stderr, "%s is %d dB down, so that it does not clip\n", path.string().c_str(),
                 6 * halvings);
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
