#pragma once

// Measures of whether a file, cut at a trial length, falls into single cycles.
//
//     |  frame 0  |  frame 1  |  frame 2  |
//     ^           ^           ^
//     start       seam        seam            A frame's *wrap* joins its end to its own start.
//
// At the right length, these things tend to hold:
//
//   - a frame resembles the one before it;
//   - a frame has no DC of its own, so little power lies below the frames' fundamental;
//   - much of a frame's power is in its first few harmonics;
//   - a frame is smoother across its wrap than across the seam to the next frame;
//   - the waveform has kinks at all the seams, and none in the middles of the frames.
//
// No one sign holds for every bank, so `misfit` weighs them all.

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <numeric>
#include <span>
#include <vector>

namespace undula::detail {

inline std::vector<double> without_mean(std::span<const float> samples) {
  std::vector<double> centred(samples.begin(), samples.end());
  const double sum = std::accumulate(centred.begin(), centred.end(), 0.0);
  const double mean = sum / static_cast<double>(centred.size());
  for (double& sample : centred) sample -= mean;
  return centred;
}

/// A file's samples, seen as frames of one length.
class TrialCut {
public:
  /// The `samples` are borrowed. They have a mean of 0, and hold two frames or more.
  TrialCut(std::span<const double> samples, std::size_t length)
      : x_{samples}, length_{length}, frames_{samples.size() / length} {
    for (const double x : x_) power_ += x * x / static_cast<double>(x_.size());
  }

  /// Scores the cut: the lower the score, the more the frames look like cycles.
  [[nodiscard]] double misfit() const {
    // The weights and the floor come from a logistic fit to published banks, and to their frames
    // at other lengths. Each measure of kinks is clamped, so that it cannot outvote the rest.
    constexpr double change_weight = 0.6;
    constexpr double subharmonic_weight = 3.5;
    constexpr double low_harmonic_weight = -1.2;
    constexpr double low_harmonic_floor = 0.03;
    constexpr double wrap_weight = 2.5;
    constexpr double seam_weight = -2.5;
    constexpr double middle_weight = 1.5;

    const double usual = usual_kink();
    double score = change_weight * log_change();
    score += subharmonic_weight * subharmonic_share();
    score += low_harmonic_weight * std::log(low_harmonic_share() + low_harmonic_floor);
    score += wrap_weight * std::clamp(wrap_excess(), -1.0, 1.0);
    score += seam_weight * std::clamp(odd_seam_kink() - usual, 0.0, 1.0);
    score += middle_weight * std::clamp(middle_kink() - usual, 0.0, 1.0);
    return score;
  }

  /// How much sharper the frames' wraps are than their seams, as a natural logarithm. The result is
  /// negative for cycles, and positive for slices of one continuous wave.
  [[nodiscard]] double wrap_excess() const {
    const double wraps =
        mean_from(0, [&](std::size_t k) { return kink((k + 1) * length_ - 1, k * length_); });
    const double seams = mean_from(1, [&](std::size_t k) { return kink_at(k, 0); });
    return wraps - seams;
  }

  /// How much a frame differs from the one before: 0 if not at all, and 1 if they are unrelated.
  [[nodiscard]] double change() const {
    // A tone of a nearby pitch nearly repeats too. It gives itself away by repeating far better at
    // a lag that is a quarter tone or less to one side, and then counts as unrelated.
    constexpr std::size_t detune_divisor = 64;
    constexpr double far_better = 0.25;

    const auto at_lag = [&](std::size_t lag) {
      return mean_from(1, [&](std::size_t k) { return difference(k, lag); });
    };
    const std::size_t detune = std::max<std::size_t>(length_ / detune_divisor, 1);
    const double in_tune = at_lag(length_);
    const double detuned = std::min(at_lag(length_ - detune), at_lag(length_ + detune));
    return detuned < far_better * in_tune ? 1 : in_tune;
  }

  /// The share of the power that lies below the frames' fundamental, measured by each frame's DC.
  [[nodiscard]] double subharmonic_share() const {
    return mean_from(0, [&](std::size_t k) { return std::norm(harmonic(k, 0)); }) / power_;
  }

private:
  /// Averages `measure(k)` over the frames k from `first` on.
  template <class Measure>
  [[nodiscard]] double mean_from(std::size_t first, Measure measure) const {
    double sum = 0;
    for (std::size_t k = first; k < frames_; ++k) sum += measure(k);
    return sum / static_cast<double>(frames_ - first);
  }

  /// The normalised squared difference between a frame and the samples `lag` before it.
  [[nodiscard]] double difference(std::size_t frame, std::size_t lag) const {
    // Both sums start 60 dB below the file's level, so that silent frames count as unrelated.
    constexpr double silence = 1e-6;
    double difference_energy = silence * power_ * static_cast<double>(length_);
    double energy = difference_energy;
    for (std::size_t n = std::max(frame * length_, lag); n < (frame + 1) * length_; ++n) {
      const double now = x_[n];
      const double before = x_[n - lag];
      difference_energy += (now - before) * (now - before);
      energy += now * now + before * before;
    }
    return difference_energy / energy;
  }

  /// The mean logarithm of the difference from one frame to the next.
  [[nodiscard]] double log_change() const {
    // Frames that match to within 20 dB are all as good, or one exact repeat would decide alone.
    constexpr double close_match = 0.01;
    return mean_from(1,
                     [&](std::size_t k) { return std::log(difference(k, length_) + close_match); });
  }

  /// How sharply the wave bends if sample `next` follows sample `last`: the logarithm of the second
  /// differences on both sides of the join.
  [[nodiscard]] double kink(std::size_t last, std::size_t next) const {
    // A bend 60 dB below the file's level may be mere rounding.
    constexpr double smooth = 1e-3;
    const double bend_before = std::abs(x_[next] - 2 * x_[last] + x_[last - 1]);
    const double bend_after = std::abs(x_[next + 1] - 2 * x_[next] + x_[last]);
    return std::log(bend_before + bend_after + smooth * std::sqrt(power_));
  }

  /// The kink just before sample `n` of a frame.
  [[nodiscard]] double kink_at(std::size_t frame, std::size_t n) const {
    return kink(frame * length_ + n - 1, frame * length_ + n);
  }

  /// The kink at three ordinary places in a frame, against which the others are judged.
  [[nodiscard]] double usual_kink() const {
    // Two of the places lie beside the seams, just far enough away to be clear of their kinks.
    constexpr std::size_t margin = 5;
    return mean_from(0, [&](std::size_t k) {
      return (kink_at(k, margin) + kink_at(k, length_ / 3) + kink_at(k, length_ - 1 - margin)) / 3;
    });
  }

  /// The kink at every other seam: at those that frames of twice the length would pass over.
  [[nodiscard]] double odd_seam_kink() const {
    return mean_from(1, [&](std::size_t k) { return kink_at(k % 2 == 1 ? k : k - 1, 0); });
  }

  /// The kink in the middle of a frame, where frames of half the length would have a seam.
  [[nodiscard]] double middle_kink() const {
    return mean_from(0, [&](std::size_t k) { return kink_at(k, length_ / 2); });
  }

  /// One bin of a frame's discrete Fourier transform, by Horner's rule. Bin 0 is the frame's DC.
  [[nodiscard]] std::complex<double> harmonic(std::size_t frame, int number) const {
    const auto size = static_cast<double>(length_);
    const std::complex<double> twiddle = std::polar(1.0, 2 * std::numbers::pi * number / size);
    std::complex<double> sum;
    for (const double x : x_.subspan(frame * length_, length_)) sum = sum * twiddle + x;
    return sum / size;
  }

  /// The share of the frames' power, less their DC, that is in their lowest harmonics.
  [[nodiscard]] double low_harmonic_share() const {
    // Three harmonics hold 83% of a saw's power, and most waves have most of theirs there.
    constexpr int low_harmonics = 3;
    // Frames that are all DC would otherwise divide by 0.
    constexpr double least_ac_share = 1e-9;
    const double low_power = mean_from(0, [&](std::size_t k) {
      double power = 0;
      for (int number = 1; number <= low_harmonics; ++number) {
        power += 2 * std::norm(harmonic(k, number));
      }
      return power;
    });
    return low_power / power_ / std::max(1 - subharmonic_share(), least_ac_share);
  }

  /// The power starts from this, so that a silent file does not divide by 0.
  static constexpr double least_power = 1e-30;

  std::span<const double> x_;
  std::size_t length_;
  std::size_t frames_;
  double power_ = least_power;
};

} // namespace undula::detail
