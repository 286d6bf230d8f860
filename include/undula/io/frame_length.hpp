#pragma once

// Where a file's frames start. No format that is in wide use has to say, so the frame length comes
// from the best evidence that there is: a synth's tag, the file's name, its cue points, its loop,
// and at last a guess from the samples. Names and markers serve other ends too, so each counts only
// if it could describe frames.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <undula/io/contents.hpp>
#include <undula/io/guess_length.hpp>
#include <undula/io/limits.hpp>

namespace undula::detail {

/// Takes the most trusted tag. Where tags disagree, one that does not divide the file is stale.
inline std::optional<std::size_t> length_from_tags(std::vector<std::uint64_t> lengths,
                                                   std::size_t total) {
  std::erase(lengths, 0U);
  if (lengths.empty()) return std::nullopt;
  const auto dividing = std::find_if(lengths.begin(), lengths.end(),
                                     [&](std::uint64_t length) { return total % length == 0; });
  const std::uint64_t length = dividing != lengths.end() ? *dividing : lengths.front();
  check_frame_length(length);
  return static_cast<std::size_t>(length);
}

/// Reads the number in a name such as "bank-WT512.wav", which is u-he's way, or "bank.wt2048".
inline std::optional<std::size_t> length_from_name(std::string_view name, std::size_t total) {
  constexpr std::string_view separators = "-_. ";
  // Six digits are enough for any frame in use, and cannot overflow.
  constexpr std::size_t most_digits = 6;
  // A number up to this is more likely a serial number, as in "bank-WT02.wav".
  constexpr std::size_t most_serial_number = 100;
  constexpr std::size_t prefix_size = 3; // a separator and "wt"

  std::optional<std::size_t> last_found;
  for (std::size_t at = 0; at + prefix_size < name.size(); ++at) {
    const bool after_separator = separators.find(name[at]) != std::string_view::npos;
    const bool has_w = name[at + 1] == 'w' || name[at + 1] == 'W';
    const bool has_t = name[at + 2] == 't' || name[at + 2] == 'T';
    if (!(after_separator && has_w && has_t)) continue;

    const std::string_view rest = name.substr(at + prefix_size);
    const std::string_view digits = rest.substr(0, rest.find('.'));
    if (digits.size() > most_digits) continue;
    if (digits.find_first_not_of("0123456789") != std::string_view::npos) continue;
    std::size_t length = 0;
    for (const char digit : digits) length = 10 * length + static_cast<std::size_t>(digit - '0');

    const bool divides = length > most_serial_number && total % length == 0;
    if (length <= total && (divides || is_common_length(length))) last_found = length;
  }
  return last_found;
}

/// Tells whether frames of this length could be cycles that fill the file. If the length is a
/// common one, the last frame may be cut short.
inline bool could_be_frames(std::uint64_t length, std::size_t total) {
  // Markers that lie closer than this mark something else, such as the two sides of a click.
  constexpr std::uint64_t shortest_frame = 16;
  if (length < shortest_frame || length > longest_bank_frame) return false;
  return length < total && (total % length == 0 || is_common_length(length));
}

/// Gives the spacing of sorted and distinct points, if they stand at the starts of successive
/// frames. A length that is not common is believed only if all frames but one have a point.
inline std::optional<std::size_t> even_spacing(std::span<const std::uint64_t> points,
                                               std::size_t total) {
  if (points.size() < 2 || points.back() > total) return std::nullopt;
  const std::uint64_t spacing = points[1] - points[0];
  if (!could_be_frames(spacing, total) || points[0] % spacing != 0) return std::nullopt;
  for (std::size_t i = 2; i < points.size(); ++i) {
    if (points[i] - points[i - 1] != spacing) return std::nullopt;
  }
  if (!is_common_length(spacing) && points.size() + 1 < total / spacing) return std::nullopt;
  return static_cast<std::size_t>(spacing);
}

/// Finds the frame length from cue points that stand at the starts of frames, in any order and
/// perhaps twice. Editors also put points on the ends of a loop and of the file, and these may lie
/// off the frames' grid.
inline std::optional<std::size_t> length_from_cue_points(const Contents& contents) {
  const std::size_t total = contents.file.samples.size();
  std::vector<std::uint64_t> points = contents.cue_points;
  std::sort(points.begin(), points.end());
  points.erase(std::unique(points.begin(), points.end()), points.end());
  if (const auto spacing = even_spacing(points, total)) return spacing;

  // An end is marked either on its last sample or just after it.
  std::vector<std::uint64_t> ends{total - 1, total};
  for (const Loop loop : contents.loops) {
    const std::uint64_t end = loop.start + loop.length;
    ends.insert(ends.end(), {loop.start, end - 1, end});
  }
  std::sort(ends.begin(), ends.end());

  std::uint64_t grid = 0;
  for (const std::uint64_t point : points) {
    if (!std::binary_search(ends.begin(), ends.end(), point)) grid = std::gcd(grid, point);
  }
  if (grid == 0) return std::nullopt;
  std::erase_if(points, [&](std::uint64_t point) { return point % grid != 0; });
  if (const auto spacing = even_spacing(points, total)) return spacing;

  // The end of the file lies on the grid, even where the points stop well before it.
  std::erase(points, total);
  return even_spacing(points, total);
}

/// Finds the frame length from a loop over one frame. Editors disagree by a sample on where a loop
/// ends, so the lengths to either side are tried too, and a common length is preferred.
inline std::optional<std::size_t> length_from_loop(Loop loop, std::size_t total) {
  // A loop that is within this of the file's length is a loop over the whole file.
  constexpr std::uint64_t end_tolerance = 2;
  const auto fits = [&](std::uint64_t length) {
    const bool inside_file = loop.start + length <= total && length + end_tolerance < total;
    return inside_file && could_be_frames(length, total);
  };
  const std::array lengths{loop.length, loop.length - 1, loop.length + 1};
  for (const std::uint64_t length : lengths) {
    const bool on_a_frame = is_common_length(length) && loop.start % length == 0;
    if (on_a_frame && fits(length)) return static_cast<std::size_t>(length);
  }
  for (const std::uint64_t length : lengths) {
    if (loop.start == 0 && fits(length)) return static_cast<std::size_t>(length);
  }
  return std::nullopt;
}

/// Tells whether the loop covers the file, give or take the sample on which editors disagree.
inline bool covers_file(Loop loop, std::size_t total) {
  return loop.length + 1 >= total && loop.length <= total + 1;
}

/// Marks the frame length as a guess, and warns with the `reason`.
inline void warn_of_guess(WavetableFile& file, const std::string& reason) {
  file.frame_length_assumed = true;
  file.warnings.push_back(reason + "; give a frame length to override this");
}

/// Gives the frame length from the best evidence, and adds a warning if it is only a guess.
inline std::size_t find_frame_length(Contents& contents, std::string_view name) {
  WavetableFile& file = contents.file;
  const std::size_t total = file.samples.size();
  if (const auto length = length_from_tags(contents.tagged_lengths, total)) return *length;
  if (const auto length = length_from_name(name, total)) return *length;

  if (const auto length = length_from_cue_points(contents)) {
    const bool halves_a_cycle = total == 2 * *length && halves_make_one_cycle(file.samples);
    if (!halves_a_cycle) return *length;
    warn_of_guess(file, "its cue points cut it into parts that are no cycles, so it was taken as "
                        "one cycle");
    return total;
  }

  bool looped_whole = false;
  if (!contents.loops.empty()) {
    if (const auto length = length_from_loop(contents.loops.front(), total)) return *length;
    looped_whole = covers_file(contents.loops.front(), total);
  }

  const Guess guess = length_from_content(file.samples, looped_whole);
  if (!guess.sure) {
    warn_of_guess(file, "it does not state its frame length; assumed " +
                            std::to_string(total / guess.length) + " x " +
                            std::to_string(guess.length) + " samples");
  }
  return guess.length;
}

} // namespace undula::detail
