#pragma once

// From the bytes of a file to its frames. What cannot be read is thrown as a `Refusal`.

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include <undula/detail/float_bits.hpp>
#include <undula/io/frame_length.hpp>
#include <undula/io/surge_wt.hpp>
#include <undula/io/wav.hpp>
#include <undula/wavetable/set_plan.hpp>

namespace undula::detail {

inline void check_size(std::uintmax_t bytes) {
  if (bytes == 0) throw Refusal{"it is empty"};
  if (bytes > std::uintmax_t{1} << 28) throw Refusal{"it is past the limit of 256 MiB"};
}

/// What follows any ID3 tags, and the zeros that pad them.
inline Bytes without_id3(Bytes bytes) {
  while (bytes.has(0, "ID3")) {
    std::size_t size = 0;
    for (std::size_t at = 6; at < 10; ++at) size = size << 7 | (bytes.number(at, 1) & 0x7F);
    size += (bytes.number(5, 1) & 0x10) != 0 ? 20U : 10U; // with a footer
    while (size < bytes.data.size() && bytes.number(size, 1) == 0) ++size;
    bytes = bytes.part(size);
  }
  return bytes;
}

/// Any other format that the decoder knows.
template <class Sound> Contents read_sound(Bytes bytes) {
  Sound sound{bytes.data, bytes.has(0, "fLaC") ? "FLAC" : bytes.has(0, "FORM") ? "AIFF" : ""};
  Contents contents;
  contents.stated_samples = sound.length();
  sound.read_markers(contents);
  read_mono(sound, contents.file, bytes.data.size());
  // An encoder may keep the WAV file's tag among its metadata.
  for (std::size_t at = 0; at < lesser<std::size_t>(bytes.data.size(), 1 << 16); ++at) {
    if (bytes.has(at, "clm ")) contents.tags.push_back(length_from_text(bytes.part(at + 8)));
  }
  return contents;
}

/// From the best evidence: a tag, the name, the markers, and then the content.
inline void find_frame_length(Contents& contents, const std::string& name) {
  WavetableFile& file = contents.file;
  const std::size_t total = file.samples.size();
  std::erase(contents.tags, 0);
  if (!contents.tags.empty()) { // where they disagree, one that does not divide the file is stale
    const auto fitting = std::find_if(contents.tags.begin(), contents.tags.end(),
                                      [&](std::uint64_t length) { return total % length == 0; });
    const std::uint64_t length = fitting != contents.tags.end() ? *fitting : contents.tags[0];
    check_limits(length, total);
    file.frame_length = static_cast<std::size_t>(length);
    return;
  }
  auto length = length_from_name(name, total);
  if (!length) length = length_from_cues(contents.cues, total);
  if (length && !length_from_name(name, total) && only_whole_closes(file.samples, *length)) {
    file.warnings.push_back(
        "its cue points cut it into parts that are no cycles, so it was taken as one cycle; "
        "give a frame length to override this");
    file.frame_length = total, file.frame_length_assumed = true;
    return;
  }
  if (!length && contents.loop) length = length_from_loop(*contents.loop, total);
  const bool looped =
      contents.loop && contents.loop->length + 1 >= total && contents.loop->length <= total + 1;
  const Guess guess = length ? Guess{*length, true} : length_from_content(file.samples, looped);
  file.frame_length = guess.length;
  file.frame_length_assumed = !guess.sure;
  if (guess.sure) return;
  file.warnings.push_back(
      "it does not state its frame length; assumed " + std::to_string(file.frame_count()) + " x " +
      std::to_string(file.frame_length) + " samples; give a frame length to override this");
}

/// A set takes over 100 bytes a sample, and seconds for each million.
inline void check_frames(std::size_t frame_length, std::size_t total) {
  check_limits(frame_length, total);
  if (frame_length > total + (1 << 16)) {
    throw Refusal{"its " + std::to_string(total) + " samples are too few for a frame of " +
                  std::to_string(frame_length) + ": the limit is 65536 missing"};
  }
  const std::string excess =
      excess_of_set((total - 1) / frame_length + 1, frame_length, false, sizeof(float));
  if (!excess.empty()) throw Refusal{excess};
}

template <class Sound>
WavetableFile read_wavetable(Bytes whole, std::size_t frame_length, const std::string& name) {
  check_size(whole.data.size());
  const Bytes bytes = without_id3(whole);
  Contents contents = bytes.has(0, "vawt") ? read_surge_wt(bytes)
                      : is_wav(bytes)      ? read_wav<Sound>(bytes)
                                           : read_sound<Sound>(bytes);
  WavetableFile& file = contents.file;
  const std::size_t total = file.samples.size();
  const std::uint64_t stated = contents.stated_samples;
  if (total == 0) throw Refusal{"it holds no samples"};
  check_limits(0, stated);

  std::size_t bad = 0;
  for (float& sample : file.samples) {
    if (!is_finite(sample)) sample = 0, ++bad;
  }
  file.frame_length = frame_length;
  if (frame_length == 0) find_frame_length(contents, name);
  check_frames(file.frame_length, total);

  if (bad > 0)
    file.warnings.push_back(std::to_string(bad) + " samples were not finite, and became 0");
  if (stated > total) {
    file.warnings.push_back("it holds " + std::to_string(total) + " of the " +
                            std::to_string(stated) + " samples that its header states");
  }
  if (const std::size_t rest = total % file.frame_length; rest != 0) {
    file.warnings.push_back("its last frame is cut short at " + std::to_string(rest) + " of " +
                            std::to_string(file.frame_length) + " samples, and ends in zeros");
    file.samples.resize(total - rest + file.frame_length);
  }
  return std::move(file);
}

} // namespace undula::detail
