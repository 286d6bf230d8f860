// libFuzzer: arbitrary bytes as a wavetable file.

#include <algorithm>
#include <cstdlib>

#include <undula/io.hpp>

#include "../io/files.hpp"

namespace {

void load(std::span<const std::byte> bytes) {
  const auto file = undula::load_wavetable(bytes);
  const bool whole =
      file->frame_count() > 0 && file->samples.size() == file->frame_count() * file->frame_length;
  const bool finite = std::all_of(file->samples.begin(), file->samples.end(),
                                  [](float x) { return std::isfinite(x); });
  if (static_cast<bool>(file) != whole || !finite) std::abort();
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  load(std::as_bytes(std::span{bytes, size}));
  if (size == 0) return 0;

  // Chance seldom gets past libsndfile, so the bytes also stand as each tag of a sound file.
  constexpr std::array ids{"clm ", "uhWT", "srge", "srgo", "cue ", "smpl", "fmt "};
  const std::string tag = files::chunk(ids[bytes[0] % ids.size()], {bytes + 1, bytes + size});
  const std::string samples = files::chunk("data", std::string(96, '\1'));
  const std::string wav = files::riff(
      tag.starts_with("fmt ") ? tag + samples : files::Format{}.header() + tag + samples);
  load(std::as_bytes(std::span{wav}));
  return 0;
}
