#pragma once

// What passes between the loader's two stages. A reader for each format fills in `Contents`, and
// frame_length.hpp then decides from it where the frames start.

#include <cstdint>
#include <stdexcept>
#include <string_view>
#include <vector>

#include <undula/io/bytes.hpp>
#include <undula/io/wavetable_file.hpp>

namespace undula::detail {

/// The reason why a file cannot be loaded. `load_wavetable` catches it and returns it as an error.
class Refusal : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// A sampler's loop, in samples.
struct Loop {
  std::uint64_t start;
  std::uint64_t length;
};

/// What a reader found in a file, before the samples are cut into frames.
struct Contents {
  WavetableFile file;                        ///< the samples, and the warnings so far
  std::uint64_t stated_samples = 0;          ///< the count in the header, or 0 if it has none
  std::vector<std::uint64_t> tagged_lengths; ///< the tags' frame lengths, the most trusted first
  std::vector<std::uint64_t> cue_points;     ///< the positions of the markers, in samples
  std::vector<Loop> loops;                   ///< the loops, with the sustain loop first
};

inline constexpr std::string_view one_shot_warning =
    "it is marked as a one-shot sample, so its frames are slices and may not be cycles";

} // namespace undula::detail
