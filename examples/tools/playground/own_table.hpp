#pragma once

// A wavetable of the user's own, cut into frames by the library's rules.

#include <algorithm>
#include <bit>
#include <cmath>
#include <tuple>

#include <undula/io/read_wavetable.hpp>
#include <undula/spectral/band_limit.hpp>

#include "player.hpp"
#include "program.hpp"

namespace playground {

/// Stands in for libsndfile, which has no build for the browser. It decodes the plain WAV files
/// that the library has mended.
class PlainWav {
  using Bytes = undula::detail::Bytes;
  using Refusal = undula::detail::Refusal;

public:
  PlainWav(std::span<const std::byte> bytes, const std::string& name)
      : wav_{bytes, Bytes{bytes}.has(0, "RIFX")}, format_{wav_.part(20)} {
    if (name != "WAV") throw Refusal{"it is neither a WAV file nor a Surge wavetable"};
    const bool known = is_floating() ? format_.bytes == 4 || format_.bytes == 8
                                     : format_.bytes >= 1 && format_.bytes <= 4;
    if (!format_.is_plain() || !known)
      throw Refusal{"its samples are neither PCM nor floating point"};
    if (format_.channels > 1024) throw Refusal{"it has over 1024 channels"};
  }

  [[nodiscard]] std::size_t channels() const { return format_.channels; }
  [[nodiscard]] std::uint64_t length() const {
    return (wav_.data.size() - at_) / format_.bytes / channels();
  }
  static void read_markers(undula::detail::Contents& /*contents*/) {}

  std::size_t read(std::span<double> block) {
    const std::size_t count =
        std::min(block.size() / channels(), static_cast<std::size_t>(length()));
    for (double& sample : block.first(count * channels()))
      sample = sample_at(std::exchange(at_, at_ + format_.bytes));
    return count;
  }

private:
  [[nodiscard]] bool is_floating() const {
    return format_.tag == undula::detail::WavFormat::floating;
  }

  [[nodiscard]] double sample_at(std::size_t at) const {
    const std::size_t size = format_.bytes;
    if (size == 8) {
      const std::uint64_t first = wav_.number(at), second = wav_.number(at + 4);
      return std::bit_cast<double>(wav_.big_endian ? first << 32 | second : second << 32 | first);
    }
    const std::uint32_t word = wav_.number(at, size) << (32 - 8 * size);
    if (is_floating()) return static_cast<double>(std::bit_cast<float>(word));
    return static_cast<std::int32_t>(size == 1 ? word ^ 0x8000'0000 : word) * 0x1p-31;
  }

  Bytes wav_;
  undula::detail::WavFormat format_;
  std::size_t at_ = 44;
};

class OwnTable {
public:
  TableFormat format;
  std::vector<float> samples;
  undula::detail::Frames<float> frames;

  /// Reads a file, and gives its warnings. A `frame_length` of 0 leaves that to the loader.
  std::vector<std::string> read(std::span<const std::byte> bytes, const std::string& name,
                                std::size_t frame_length) {
    using namespace undula::detail;
    undula::WavetableFile file = read_wavetable<PlainWav>({bytes}, frame_length, name);
    if (file.frame_count() * stride_of(plan_levels(file.frame_length, false)) > most_coefficients)
      throw Refusal{"its set would be past this page's limit of 128 MiB"};
    samples = std::move(file.samples);

    // Some editors write floats on the scale of 16-bit integers, which is 90 dB too loud.
    float peak = 0;
    for (const float sample : samples) peak = std::max(peak, std::abs(sample));
    format = {file.frame_length, peak > 1};
    if (format.normalised) {
      for (float& sample : samples) sample /= peak;
      file.warnings.push_back("it peaks at " + number(static_cast<double>(peak), 7) +
                              ", which is over full scale, so it was scaled down to 1");
    }
    frames = band_limited_frames<float>(samples, format.frame_length, {});
    return file.warnings;
  }

  /// Makes room for a table that another engine has read. With no samples, the stock table plays.
  void expect(TableFormat expected, std::size_t sample_count, std::size_t coefficient_count) {
    *this = {};
    if (sample_count == 0) return;
    format = expected;
    samples.resize(sample_count);
    frames = {undula::detail::plan_levels(format.frame_length, false),
              std::vector<float>(coefficient_count), sample_count / format.frame_length};
  }

  [[nodiscard]] bool is_played_by(const kinds::About& kind) const {
    return !samples.empty() && plays_set(kind);
  }

  /// Whether the mix of frames at this position is constant, and so makes no sound at any pitch.
  [[nodiscard]] bool is_empty_at(double position) const {
    const std::size_t length = format.frame_length;
    const std::size_t last = samples.size() / length - 1;
    const double place = position * static_cast<double>(last);
    const auto before = static_cast<std::size_t>(place);
    const std::size_t after = std::min(before + 1, last);
    const auto mix = [&](std::size_t n) {
      return std::lerp(static_cast<double>(samples[before * length + n]),
                       static_cast<double>(samples[after * length + n]), place - std::floor(place));
    };
    for (std::size_t n = 1; n < length; ++n) {
      if (std::abs(mix(n) - mix(0)) > least_swing) return false;
    }
    return true;
  }

  /// Null for the stock material. A sample type's set is made when it is first played.
  template <class T> Borrowed<T> material_for(const kinds::Kind<T>& kind) {
    if (!is_played_by(kind)) return {};
    auto& floats = std::get<Borrowed<float>>(materials_);
    if (!floats)
      floats = std::make_shared<kinds::Material<float>>(
          kinds::Material<float>{{}, undula::WavetableSet<float>{std::move(frames)}});
    auto& made = std::get<Borrowed<T>>(materials_);
    if (!made)
      made = std::make_shared<kinds::Material<T>>(
          kinds::Material<T>{{}, undula::WavetableSet<T>{floats->set}});
    return made;
  }

private:
  /// 128 MiB of floats. The page holds several copies, and WebAssembly's memory is small.
  static constexpr std::size_t most_coefficients = std::size_t{1} << 25;

  /// Less than the last bit of a 24-bit file.
  static constexpr double least_swing = 1e-7;

  std::tuple<Borrowed<float>, Borrowed<double>, Borrowed<undula::q23>, Borrowed<undula::q15>>
      materials_;
};

} // namespace playground
