#pragma once

// The frame length of a file that has no tag: from its name, its markers or its content.

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <undula/io/contents.hpp>

namespace undula::detail {

/// A length that makers use, and how much better than the commonest it must fit to be believed.
struct MakersLength {
  std::size_t samples;
  double doubt;
};

inline constexpr std::array<MakersLength, 9> makers_lengths{{{256, 0},
                                                             {600, 0},
                                                             {2048, 0.5},
                                                             {1024, 4.5},
                                                             {512, 4.5},
                                                             {128, 4.5},
                                                             {4096, 4.5},
                                                             {64, 4.5},
                                                             {32, 4.5}}};

inline bool is_makers_length(std::uint64_t length) {
  return std::any_of(makers_lengths.begin(), makers_lengths.end(),
                     [&](MakersLength known) { return known.samples == length; });
}

/// "bank-WT512.wav", as u-he has it, or "bank.wt2048".
inline std::optional<std::size_t> length_from_name(std::string name, std::size_t total) {
  for (char& c : name) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  for (std::size_t at = name.size();
       at > 0 && (at = name.rfind("wt", at - 1)) != std::string::npos;) {
    std::size_t length = 0;
    std::size_t end = at + 2;
    for (; end < name.size() && end < at + 8 && name[end] >= '0' && name[end] <= '9'; ++end) {
      length = 10 * length + static_cast<std::size_t>(name[end] - '0');
    }
    const bool stands_apart = at > 0 &&
                              std::string_view{"-_. "}.find(name[at - 1]) != std::string::npos &&
                              (end == name.size() || name[end] == '.');
    // A serial number is small, and seldom divides the file.
    if (stands_apart && length <= total &&
        (is_makers_length(length) || (length > 100 && total % length == 0))) {
      return length;
    }
  }
  return std::nullopt;
}

/// Whether frames of this length could be cycles that fill the file, the last perhaps cut short.
inline bool could_be_frames(std::uint64_t length, std::size_t total) {
  return length >= 16 && length <= 4096 && length < total &&
         (total % length == 0 || is_makers_length(length));
}

/// The gap of cue points that stand at the starts of frames: at all of them, if it is a rare
/// length.
inline std::optional<std::size_t> length_from_cues(std::vector<std::uint64_t> points,
                                                   std::size_t total) {
  std::sort(points.begin(), points.end());
  if (points.size() < 2 || points.back() > total) return std::nullopt;
  const std::uint64_t gap = points[1] - points[0];
  if (!could_be_frames(gap, total) || points[0] % gap != 0) return std::nullopt;
  for (std::size_t i = 2; i < points.size(); ++i) {
    if (points[i] - points[i - 1] != gap) return std::nullopt;
  }
  if (!is_makers_length(gap) && points.size() + 1 < total / gap) return std::nullopt;
  return static_cast<std::size_t>(gap);
}

/// A loop over one frame. Editors disagree by a sample on where it ends.
inline std::optional<std::size_t> length_from_loop(Loop loop, std::size_t total) {
  for (const bool known : {true, false}) {
    for (const std::uint64_t length : {loop.length, loop.length - 1, loop.length + 1}) {
      if (is_makers_length(length) == known && could_be_frames(length, total) &&
          (known ? loop.start % length == 0 : loop.start == 0) && loop.start + length <= total &&
          length + 2 < total) {
        return static_cast<std::size_t>(length);
      }
    }
  }
  return std::nullopt;
}

/// Samples cut into frames of one length, and the signs of whether those are cycles.
class Cut {
public:
  /// Of two frames or more, without their mean.
  Cut(std::span<const double> samples, std::size_t length)
      : x_{samples}, length_{length}, frames_{samples.size() / length} {
    for (const double x : x_) power_ += x * x / static_cast<double>(x_.size());
  }

  /// Lower is better. The weights are those of a logistic fit to published banks, and to their
  /// frames at other lengths.
  [[nodiscard]] double misfit() const {
    const double change =
        over(1, [&](std::size_t k) { return std::log(difference(k, length_) + 0.01); });
    // Twice the length would pass over the odd seams, and half of it would add one in the middle.
    const double elsewhere = over(0, [&](std::size_t k) {
      return (kink_at(k, 5) + kink_at(k, length_ / 3) + kink_at(k, length_ - 6)) / 3;
    });
    const double odd = over(1, [&](std::size_t k) { return kink_at((k - 1) | 1, 0); });
    const double middle = over(0, [&](std::size_t k) { return kink_at(k, length_ / 2); });
    return 0.6 * change + 3.5 * rumble() - 1.2 * std::log(low_share() + 0.03) +
           2.5 * std::clamp(wraps_worse(), -1.0, 1.0) -
           2.5 * std::clamp(odd - elsewhere, 0.0, 1.0) +
           1.5 * std::clamp(middle - elsewhere, 0.0, 1.0);
  }

  /// A cycle's end leads into its own start better than into the next frame's, and then this is
  /// negative.
  [[nodiscard]] double wraps_worse() const {
    return over(0, [&](std::size_t k) { return kink(k * length_ + length_ - 1, k * length_); }) -
           over(1, [&](std::size_t k) { return kink_at(k, 0); });
  }

  /// How much a frame differs from the one before: 0 if not at all, and 1 if they are unrelated.
  /// A lag close by that does far better shows a tone of another pitch, and no frames.
  [[nodiscard]] double change() const {
    const auto at = [&](std::size_t lag) {
      return over(1, [&](std::size_t k) { return difference(k, lag); });
    };
    const std::size_t aside = std::max<std::size_t>(length_ / 64, 1);
    return std::min(at(length_ - aside), at(length_ + aside)) < at(length_) / 4 ? 1 : at(length_);
  }

  /// The share of the power that lies under the frames' fundamental.
  [[nodiscard]] double rumble() const {
    return over(0, [&](std::size_t k) { return std::norm(harmonic(k, 0)); }) / power_;
  }

private:
  /// The mean of `f(frame)` from the `first` on.
  template <class F> [[nodiscard]] double over(std::size_t first, F f) const {
    double sum = 0;
    for (std::size_t k = first; k < frames_; ++k) sum += f(k);
    return sum / static_cast<double>(frames_ - first);
  }

  [[nodiscard]] double difference(std::size_t frame, std::size_t lag) const {
    double apart = 1e-6 * power_ * static_cast<double>(length_), together = apart;
    for (std::size_t n = std::max(frame * length_, lag); n < (frame + 1) * length_; ++n) {
      apart += (x_[n] - x_[n - lag]) * (x_[n] - x_[n - lag]);
      together += x_[n] * x_[n] + x_[n - lag] * x_[n - lag];
    }
    return apart / together;
  }

  /// The logarithm of the bend where sample `next` follows sample `last`.
  [[nodiscard]] double kink(std::size_t last, std::size_t next) const {
    return std::log(std::abs(x_[next] - 2 * x_[last] + x_[last - 1]) +
                    std::abs(x_[next + 1] - 2 * x_[next] + x_[last]) + 1e-3 * std::sqrt(power_));
  }
  [[nodiscard]] double kink_at(std::size_t frame, std::size_t n) const {
    return kink(frame * length_ + n - 1, frame * length_ + n);
  }

  [[nodiscard]] std::complex<double> harmonic(std::size_t frame, int number) const {
    const auto size = static_cast<double>(length_);
    const std::complex<double> turn = std::polar(1.0, 2 * std::numbers::pi * number / size);
    std::complex<double> sum;
    for (const double x : x_.subspan(frame * length_, length_)) sum = sum * turn + x;
    return sum / size;
  }

  /// Of the power above that, the share in the first three harmonics, where most waves have most.
  [[nodiscard]] double low_share() const {
    const double low = over(0, [&](std::size_t k) {
      return 2 *
             (std::norm(harmonic(k, 1)) + std::norm(harmonic(k, 2)) + std::norm(harmonic(k, 3)));
    });
    return low / power_ / std::max(1 - rumble(), 1e-9);
  }

  std::span<const double> x_;
  std::size_t length_;
  std::size_t frames_;
  double power_ = 1e-30;
};

/// Whether a file that is short enough for one cycle is plainly that, and not two frames of this
/// `length`. Halves of a cycle have means of their own, and lead into each other but not into
/// themselves.
inline bool only_whole_closes(std::span<const float> samples, std::size_t length) {
  const std::size_t total = samples.size();
  if (total > 4096 || total != 2 * length) return false;
  const double mean =
      std::accumulate(samples.begin(), samples.end(), 0.0) / static_cast<double>(total);
  std::vector<double> x{samples.begin(), samples.end()};
  for (double& sample : x) sample -= mean;
  const Cut cut{x, length};
  return cut.rumble() > 0.2 || cut.wraps_worse() > 2;
}

struct Guess {
  std::size_t length;
  bool sure;
};

/// Among the makers' lengths that divide the file; or else it is one cycle. A short file is one
/// cycle too unless it plainly repeats, the more surely if it is `looped` as a whole.
inline Guess length_from_content(std::span<const float> samples, bool looped) {
  const std::size_t total = samples.size();
  const auto start = samples.first(std::min<std::size_t>(total, 1 << 18));
  std::vector<double> x{start.begin(), start.end()};
  const double mean = std::accumulate(x.begin(), x.end(), 0.0) / static_cast<double>(x.size());
  for (double& sample : x) sample -= mean;

  std::size_t best = 0;
  double least = 1e30;
  for (const auto [length, doubt] : makers_lengths) {
    if (length >= total || total % length != 0) continue;
    const double misfit = Cut{x, length}.misfit() + doubt;
    if (misfit < least) least = misfit, best = length;
  }
  if (best == 0) return {total, looped || total <= 4096};
  if (total > 4096) return {best, false};

  // The periods of one high harmonic repeat too, but exactly.
  const double change = Cut{x, best}.change();
  const bool repeats = change < 0.3 && Cut{x, best}.rumble() < 0.05;
  const bool one_cycle = looped || (is_makers_length(total) && total < 4096);
  if (repeats && (!one_cycle || (change > 1e-4 && total >= 4 * best && best >= 128)))
    return {best, false};
  if (total == 4096 && !looped)
    return {Cut{x, 2048}.rumble() < 0.2 ? std::size_t{2048} : total, false};
  return {total, one_cycle};
}

} // namespace undula::detail
