#pragma once

#include <support/alias.hpp>
#include <support/gnuplot.hpp>

#include "request.hpp"

namespace lab {

struct Reading {
  const char* key;
  const char* label;
  double measured;
  std::optional<double> predicted{};
};

struct Spur {
  double hz;
  double measured_db;
  std::optional<double> predicted_db{};
};

/// A steady tone, measured and predicted.
class Measurement {
public:
  explicit Measurement(const Request& request)
      : request_{request}, take_{record(request, undula::spectral::Analyser::default_length, true)},
        spectrum_{undula::spectral::Analyser{}(take_.samples, request.rate)} {
    const double power = spectrum_.band_power(0, request.rate);
    readings_ = {{"dc", "mean", spectrum_.mean(),
                  take_.roundoff && take_.roundoff->holds ? std::optional{take_.roundoff->offset}
                                                          : std::nullopt},
                 {"rms_db", "RMS without it (dB)", power_db(power / 2)}};
    if (take_.about.family != kinds::Family::noise) measure_tone(power);
  }

  void print_table() const {
    const auto cell = [](std::optional<double> value) {
      value ? std::printf(" %14.4f", *value) : std::printf(" %14s", "-");
    };
    std::printf("%-28s %14s %14s\n", title().c_str(), "measured", "predicted");
    for (const Reading& reading : readings_) {
      std::printf("%-28s", reading.label), cell(reading.measured), cell(reading.predicted),
          std::printf("\n");
    }
    for (const Spur& spur : spurs_) {
      std::printf("spur at %9.1f Hz (dB)   ", spur.hz), cell(spur.measured_db),
          cell(spur.predicted_db), std::printf("\n");
    }
    if (take_.roundoff)
      std::printf("%-28s", "lowest pitch (Hz)"), cell({}), cell(take_.lowest_hz), std::printf("\n");
    for (const std::string& note : notes_) std::printf("%s\n", note.c_str());
  }

  void print_json() const {
    const auto number = [](std::optional<double> value) {
      value ? std::printf("%.12g", *value) : std::printf("null");
    };
    std::printf(R"({"kind": "%s", "type": "%s", "rate": %d)", request_.kind.c_str(),
                request_.type.c_str(), request_.rate);
    for (const Reading& reading : readings_) {
      std::printf(",\n \"%s\": {\"measured\": %.12g, \"predicted\": ", reading.key,
                  reading.measured),
          number(reading.predicted), std::printf("}");
    }
    if (take_.roundoff) std::printf(",\n \"lowest_hz\": %.12g", take_.lowest_hz);
    std::printf(",\n \"notes\": [");
    for (const std::string& note : notes_)
      std::printf("%s\"%s\"", &note == notes_.data() ? "" : ", ", note.c_str());
    std::printf("],\n \"spurs\": [");
    for (const Spur& spur : spurs_) {
      std::printf("%s\n  {\"hz\": %.12g, \"measured_db\": %.12g, \"predicted_db\": ",
                  &spur == spurs_.data() ? "" : ",", spur.hz, spur.measured_db);
      number(spur.predicted_db), std::printf("}");
    }
    std::printf("]}\n");
  }

  void plot(const std::string& png) const {
    support::Series wave{"samples", support::Series::line};
    double peak = 0.01;
    for (std::size_t n = 0;
         static_cast<double>(n) < std::clamp(3 * request_.rate / request_.hz, 32.0, 20000.0); ++n) {
      wave.add(1000 * static_cast<double>(n) / request_.rate, take_.samples[n]);
      peak = std::max(peak, 1.1 * std::abs(take_.samples[n]));
    }
    support::draw("set multiplot layout 2,1\n" +
                      support::commands_for({title(), "time (ms)", "output", -peak, peak, {wave}}) +
                      commands_for(support::spectrum_plot("spectrum", spectrum_, lines_, -180)),
                  png, 900, 760);
  }

private:
  static double power_db(double power) { return undula::theory::to_db(std::sqrt(power)); }
  [[nodiscard]] std::string title() const { return request_.kind + ", " + request_.type; }

  [[nodiscard]] double setting(kinds::Setting which, double unset) const {
    return request_.settings.contains(which) ? request_.settings.at(which) : unset;
  }

  /// The frequencies that the tone is meant to have.
  [[nodiscard]] std::vector<double> wanted(const undula::theory::Tone& tone, double found) const {
    const double nyquist = tone.sample_rate / 2;
    if (tone.shape == undula::theory::Shape::sine) return {found};
    if (const double gap = tone.hz * setting(kinds::Setting::spacing, 1); gap != tone.hz) {
      std::vector<double> partials{tone.hz};
      for (int k = 1; gap > 0.1 && tone.hz + k * gap < nyquist; ++k) {
        partials.push_back(tone.hz + k * gap);
        if (request_.kind.ends_with("two-sided")) partials.push_back(std::abs(tone.hz - k * gap));
      }
      return partials;
    }
    const double cents = request_.sync ? 0 : setting(kinds::Setting::detune, 0);
    const auto voices = static_cast<int>(setting(kinds::Setting::voice_count, 7));
    return cents == 0 ? support::harmonics(found, nyquist)
                      : support::harmonics(tone.hz, nyquist, voices, cents);
  }

  [[nodiscard]] std::optional<double> predicted_thd_n(const undula::theory::Tone& tone) const {
    if (!take_.prediction.alias_db) return take_.prediction.thd_n_db;
    auto lines = lines_;
    for (auto& line : lines) line.wanted = line.wanted && line.hz < 1.5 * tone.hz;
    lines.push_back({1000, take_.prediction.noise * std::sqrt(2), false});
    return undula::theory::distortion_db(lines, 1);
  }

  void measure_tone(double power) {
    using namespace undula;
    const double lowest = 21 * spectrum_.bin_hz(); // harmonics must not overlap
    if (take_.reported_hz < lowest) {
      throw std::invalid_argument{
          "--hz: to be measured, it must play at " + std::to_string(std::lround(lowest + 0.5)) +
          " Hz or more, and it plays at " + std::to_string(take_.reported_hz)};
    }
    if (take_.roundoff && !take_.roundoff->holds) {
      const std::string warning = "in " + request_.type + " this form is not to be trusted under " +
                                  std::to_string(std::lround(take_.lowest_hz)) + " Hz";
      if (power < 1e-12) throw std::invalid_argument{"--hz: it sticks, for " + warning};
      notes_.push_back("Beware: " + warning + ".");
    }
    if (!take_.prediction.reason.empty()) notes_.emplace_back(take_.prediction.reason);
    const bool plain = request_.wavetable.empty() && !request_.sync;
    const theory::Tone tone{plain ? take_.about.shape : theory::Shape::saw, take_.reported_hz,
                            static_cast<double>(request_.rate),
                            setting(kinds::Setting::width, 0.5)};
    lines_ = take_.prediction.lines;

    const double found = tone.hz * std::exp2(spectral::score(spectrum_, tone).cents / 1200);
    const std::vector<double> partials = wanted(tone, found);
    auto stray = spectrum_.without_lines(partials);
    const bool one_tone = setting(kinds::Setting::detune, 0) == 0;
    const double rest = spectrum_.without(found).band_power(0, request_.rate);
    std::vector<Reading> readings{
        {"alias_db", "alias (dB)", support::alias_db(spectrum_, stray), take_.prediction.alias_db}};
    if (one_tone) {
      // A recursion's noise lies so close to its tone that only a fit tells them apart.
      const double thd_n = kinds::is_judged_by_fit(take_.about)
                               ? spectral::fit_sine(take_.samples, request_.rate).thd_n_db
                               : power_db(rest) - power_db(std::max(power - rest, 0.0));
      readings.push_back({"thd_n_db", "THD+N (dB)", thd_n, predicted_thd_n(tone)});
      readings.push_back({"hz", "pitch (Hz)", found, take_.predicted_hz});
    } else {
      notes_.emplace_back(
          "The harmonics of every detuned voice count as wanted, and hide what lies under them.");
    }
    readings_.insert(readings_.begin(), readings.begin(), readings.end());
    if (const auto better = support::revealing_pitch(spectrum_, request_.rate, tone.hz);
        better && one_tone) {
      notes_.push_back("This pitch divides the rate, so its aliases hide under its harmonics. To "
                       "see them, try --hz " +
                       std::to_string(*better) + ".");
    }

    while (spurs_.size() < 5) {
      const double at = stray.peak_hz(20, 20000);
      if (stray.level_db(at) < -300) break;
      spurs_.push_back({at, stray.level_db(at)});
      for (const theory::Line& line : lines_) {
        if (line.wanted || std::abs(line.hz - at) > stray.bin_hz()) continue;
        spurs_.back().predicted_db =
            std::max(spurs_.back().predicted_db.value_or(-600), theory::to_db(line.amplitude));
      }
      stray = stray.without(at);
    }
  }

  Request request_;
  Take take_;
  undula::spectral::Spectrum spectrum_;
  std::vector<undula::theory::Line> lines_;
  std::vector<Reading> readings_;
  std::vector<Spur> spurs_;
  std::vector<std::string> notes_;
};

} // namespace lab
