#pragma once

// The frame length of a file that says nothing about it, guessed from the samples in two steps.
//
//   1. Of the lengths that synths use, take the one that cuts the file best into cycles.
//   2. Decide between those frames and one single cycle. A short file is one cycle unless it
//      plainly repeats. A long file is a bank unless its frames are plainly slices of one wave.
//
// trial_cut.hpp has the measures on which both steps rest.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <undula/io/trial_cut.hpp>
#include <undula/io/wavetable_file.hpp>

namespace undula::detail {

/// A frame length that synths use.
struct CommonLength {
  std::size_t samples;
  double penalty; ///< a handicap on the misfit, so that a rarer length must fit better to win
};

/// Nearly all untagged banks are WaveEdit's (256), Adventure Kid's (600) or Serum's (2048).
inline constexpr std::array<CommonLength, 9> common_lengths{{{256, 0},
                                                             {600, 0},
                                                             {2048, 0.5},
                                                             {1024, 4.5},
                                                             {512, 4.5},
                                                             {128, 4.5},
                                                             {4096, 4.5},
                                                             {64, 4.5},
                                                             {32, 4.5}}};

/// No synth's bank has longer frames than this. A file up to this length is called short.
inline constexpr std::size_t longest_bank_frame = 4096;

inline bool is_common_length(std::uint64_t length) {
  return std::any_of(common_lengths.begin(), common_lengths.end(),
                     [&](CommonLength common) { return common.samples == length; });
}

/// Finds the common length that cuts the file best into two frames or more, if any divides it.
inline std::optional<std::size_t> best_common_length(std::span<const float> samples) {
  // These are 64 frames at the longest length. More would take time, and tell nothing new.
  constexpr std::size_t most_examined = 64 * longest_bank_frame;
  const std::size_t total = samples.size();
  const std::vector<double> centred = without_mean(samples.first(std::min(total, most_examined)));

  std::optional<std::size_t> best;
  double least_misfit = 0;
  for (const auto [length, penalty] : common_lengths) {
    if (length >= total || total % length != 0) continue;
    const double misfit = TrialCut{centred, length}.misfit() + penalty;
    if (!best || misfit < least_misfit) {
      best = length;
      least_misfit = misfit;
    }
  }
  return best;
}

/// Two frames with more of their power than this in DC are the halves of one cycle. The halves of a
/// sine have 0.81, and those of a saw 0.75.
inline constexpr double most_subharmonic_share_of_a_pair = 0.2;

/// Slices of one wave run on into each other, but jump at their wraps. A `wrap_excess` over this,
/// which is a factor of about 7, is seldom seen in frames that are cycles.
inline constexpr double most_wrap_excess = 2;

/// Tells whether the file's two halves are parts of one cycle, and not a cycle each.
inline bool halves_make_one_cycle(std::span<const float> samples) {
  const std::vector<double> centred = without_mean(samples);
  const TrialCut halves{centred, samples.size() / 2};
  return halves.subharmonic_share() > most_subharmonic_share_of_a_pair ||
         halves.wrap_excess() > most_wrap_excess;
}

/// Tells whether most frames are flat but not silent, as the slices of a pulse or a staircase are.
inline bool most_frames_are_flat(std::span<const float> samples, std::size_t length) {
  // Dither may leave silence off 0, and may ripple a flat stretch, but stays 40 dB down.
  constexpr float ripple = 0.01F;
  const std::size_t frames = samples.size() / length;
  std::size_t flat_frames = 0;
  for (std::size_t k = 0; k < frames; ++k) {
    const auto frame = samples.subspan(k * length, length);
    const auto [lowest, highest] = std::minmax_element(frame.begin(), frame.end());
    const float level = std::max(*highest, -*lowest);
    if (level > ripple && *highest - *lowest < ripple * level) ++flat_frames;
  }
  return 2 * flat_frames > frames;
}

/// Tells whether a long file is one cycle, of which frames of this `length` are only slices.
///
/// The main sign is that most of the power lies below the frames' fundamental. That sign is not
/// enough alone, since a sweep of pulse width and a bank with a drifting DC show it too. But their
/// frames close on themselves, and slices do not.
inline bool is_one_long_cycle(std::span<const float> samples, std::size_t length) {
  // With more than this in DC, the frames would be all but silent. Published banks reach 0.91.
  constexpr double nearly_all = 0.95;
  constexpr double most = 0.5;
  // A cycle's harmonics up to about the 16th lie below the fundamental of this many slices.
  constexpr std::size_t fine_slices = 32;
  // WaveEdit fills its 64 frames of 256 with slices of any recording, a bass drum's included.
  constexpr std::size_t waveedit_length = 256;
  constexpr std::size_t waveedit_total = 64 * waveedit_length;

  const std::size_t total = samples.size();
  if (total > WavetableFile::most_frame_length) return false;
  if (total == 2 * length) return halves_make_one_cycle(samples);
  if (most_frames_are_flat(samples, length)) return true;

  const std::vector<double> centred = without_mean(samples);
  const TrialCut frames{centred, length};
  const double below_fundamental = frames.subharmonic_share();
  if (below_fundamental > nearly_all) return true;
  if (length == waveedit_length && total == waveedit_total) return false;
  if (frames.wrap_excess() <= most_wrap_excess) return false;

  // A few long frames have a low fundamental, above which a bright cycle has much of its power.
  const double in_low_harmonics = TrialCut{centred, total / fine_slices}.subharmonic_share();
  return below_fundamental > most || in_low_harmonics > most;
}

struct Guess {
  std::size_t length;
  bool sure; ///< true if no other reading is likely, so that the user needs no warning
};

/// Decides whether a short file is frames of this `length` or one cycle.
inline Guess guess_for_short_file(std::span<const float> samples, std::size_t length,
                                  bool looped_whole) {
  // Frames repeat if each is much like the last, and next to no power lies below them.
  constexpr double most_change = 0.3;
  constexpr double most_subharmonic_share = 0.05;
  // The periods of one high harmonic repeat too. Unlike a bank's frames they match to within
  // 40 dB, or they are few, or they are short.
  constexpr double least_change = 1e-4;
  constexpr std::size_t least_frames = 4;
  constexpr std::size_t least_length = 128;

  const std::size_t total = samples.size();
  const std::vector<double> centred = without_mean(samples);
  const TrialCut frames{centred, length};
  const double change = frames.change();
  const bool repeats = change < most_change && frames.subharmonic_share() < most_subharmonic_share;
  const bool evolves =
      change > least_change && total >= least_frames * length && length >= least_length;
  const bool cycle_expected =
      looped_whole || (is_common_length(total) && total < longest_bank_frame);
  if (repeats && (evolves || !cycle_expected)) return {length, false};

  // A file of 4096 samples is more often two of Serum's frames than one cycle.
  if (total == longest_bank_frame && !looped_whole) {
    const TrialCut halves{centred, total / 2};
    const bool is_pair = halves.subharmonic_share() < most_subharmonic_share_of_a_pair;
    return {is_pair ? total / 2 : total, false};
  }
  return {total, cycle_expected};
}

/// Guesses the frame length from the samples. A loop over the whole file speaks for one cycle.
inline Guess length_from_content(std::span<const float> samples, bool looped_whole) {
  const std::size_t total = samples.size();
  const bool is_short = total <= longest_bank_frame;
  const std::optional<std::size_t> length = best_common_length(samples);
  if (!length) return {total, looped_whole || is_short};
  if (is_short) return guess_for_short_file(samples, *length, looped_whole);
  if (is_one_long_cycle(samples, *length)) return {total, looped_whole};
  return {*length, false};
}

} // namespace undula::detail
