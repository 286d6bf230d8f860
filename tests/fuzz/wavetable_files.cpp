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

// NOLINTBEGIN(performance-inefficient-string-concatenation): a file reads best as a sum of chunks

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  load(std::as_bytes(std::span{bytes, size}));
  if (size == 0) return 0;

  // Chance seldom finds a header, so the bytes also stand as each chunk of a sound file, before and
  // after the others; as all its chunks; as its samples; and as its name.
  constexpr std::array ids{"clm ", "uhWT", "srge", "srgo", "cue ",
                           "smpl", "fmt ", "fact", "data", "ds64"};
  const std::string rest{bytes + 1, bytes + size};
  const std::string tag = files::chunk(ids[bytes[0] % ids.size()], rest);
  const std::string format = files::Format{.floating = bytes[0] % 2 == 0}.header();
  const std::string samples = files::chunk("data", std::string(512, '\1'));
  for (const std::string& chunks :
       {tag + format + samples, format + samples + tag, rest, format + rest,
        format + samples + rest,
        files::Format{.floating = false, .bits = 8}.header() + files::chunk("data", rest + rest)}) {
    const std::string wav = files::riff(chunks);
    load(std::as_bytes(std::span{wav}));
  }

  // The bytes also stand as an AIFF's markers, its loops and its chunks, and as the chunks of a
  // Wave64 and of a CAF file.
  const std::vector<double> silence(64);
  const std::string wave64_format = files::wave64_chunk("fmt ", files::Format{}.fields());
  for (const std::string& file :
       {files::aiff(silence, files::aiff_chunk("MARK", rest) + files::aiff_loop(1, 2)),
        files::aiff(silence, files::aiff_markers({0, 16, 32}) + files::aiff_chunk("INST", rest)),
        files::aiff(silence, "") + rest, files::wave64(wave64_format + "data" + rest),
        files::wave64(files::wave64_chunk("fmt ", rest) + files::wave64_chunk("data", rest)),
        "caff" + files::number(256) + "desc" + rest}) {
    load(std::as_bytes(std::span{file}));
  }
  if (undula::detail::length_from_name(rest, 4096).value_or(1) - 1 >= 4096) std::abort();
  return 0;
}

// NOLINTEND(performance-inefficient-string-concatenation)
