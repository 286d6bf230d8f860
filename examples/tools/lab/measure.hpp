#pragma once

#include <support/alias.hpp>

#include "output.hpp"
#include "request.hpp"

namespace lab {

struct Reading {
  const char* key;
  const char* label;
  Figure measured;
  Figure predicted{};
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
    std::printf("%-28s %14s %14s\n", title().c_str(), "measured", "predicted");
    for (const Reading& reading : readings_) {
      std::printf("%-28s%s%s\n", reading.label, reading.measured.cell().c_str(),
                  reading.predicted.cell().c_str());
    }
    for (const Spur& spur : spurs_) {
      std::printf("spur at %9.1f Hz (dB)   %s%s\n", spur.hz,
                  Figure{spur.measured_db}.cell().c_str(),
                  Figure{spur.predicted_db}.cell().c_str());
    }
    if (take_.roundoff) {
      std::printf("%-28s%s%s\n", "lowest pitch (Hz)", Figure{}.cell().c_str(),
                  Figure{take_.lowest_hz}.cell().c_str());
    }
    for (const std::string& note : notes_) std::printf("%s\n", note.c_str());
  }

  void print_json() const {
    std::printf(R"({"kind": "%s", "type": "%s", "rate": %d)", request_.kind.c_str(),
                request_.type.c_str(), request_.rate);
    for (const Reading& reading : readings_) {
      std::printf(",\n \"%s\": {\"measured\": %s, \"predicted\": %s}", reading.key,
                  reading.measured.json().c_str(), reading.predicted.json().c_str());
    }
    if (take_.roundoff) std::printf(",\n \"lowest_hz\": %.12g", take_.lowest_hz);
    std::printf(",\n \"notes\": %s,\n \"spurs\": [", json_array(notes_).c_str());
    for (const Spur& spur : spurs_) {
      std::printf("%s\n  {\"hz\": %.12g, \"measured_db\": %.12g, \"predicted_db\": %s}",
                  &spur == spurs_.data() ? "" : ",", spur.hz, spur.measured_db,
                  Figure{spur.predicted_db}.json().c_str());
    }
    std::printf("]}\n");
  }

  void plot(const std::string& png) const {
    plot_tone(png, title(), take_.samples, request_.hz, request_.rate, spectrum_, lines_);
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

    if (power == 0) throw std::invalid_argument{"the record is silent"};
    const double found = detail::find_fundamental(spectrum_, tone.hz);
    const auto stray = spectrum_.without_lines(wanted(tone, found));
    const bool one_tone = setting(kinds::Setting::detune, 0) == 0;
    const bool is_harmonic = one_tone && setting(kinds::Setting::spacing, 1) == 1;
    const bool shows_alias = !is_harmonic || note_whether_alias_shows(tone);
    std::vector<Reading> readings{
        {"alias_db", "alias (dB)",
         shows_alias ? Figure{support::alias_db(spectrum_, stray)} : Figure{},
         take_.prediction.alias_db}};
    if (one_tone) {
      readings.push_back(
          {"thd_n_db", "THD+N (dB)", measure_thd_n(found, power), predicted_thd_n(tone)});
      readings.push_back({"hz", "pitch (Hz)", found, take_.predicted_hz});
    } else {
      notes_.emplace_back(
          "The harmonics of every detuned voice count as wanted, and hide what lies under them.");
    }
    readings_.insert(readings_.begin(), readings.begin(), readings.end());
    if (shows_alias) list_spurs(stray);
  }

  /// Tells whether the record can show the tone's aliases, and adds a note if it cannot.
  bool note_whether_alias_shows(const undula::theory::Tone& tone) {
    const std::string reason = undula::spectral::why_unmeasured(tone, take_.samples.size());
    if (reason.empty()) return true;
    const auto better = support::revealing_pitch(spectrum_, request_.rate, tone.hz);
    if (better && undula::spectral::why_unmeasured({tone.shape, *better, tone.sample_rate},
                                                   take_.samples.size())
                      .empty()) {
      notes_.push_back("This pitch divides the rate or twice the rate, or nearly, and so hides its "
                       "aliases. To see them, try --hz " +
                       std::to_string(*better) + ".");
    } else {
      notes_.push_back("Alias is not measured, because " + reason + '.');
    }
    return false;
  }

  double measure_thd_n(double fundamental_hz, double power) {
    if (!kinds::is_judged_by_fit(take_.about)) {
      const double rest = spectrum_.without(fundamental_hz).band_power(0, request_.rate);
      return power_db(rest) - power_db(std::max(power - rest, 0.0));
    }
    // A recursion's noise lies so close to its tone that only a fit tells them apart.
    const double thd_n_db = undula::spectral::fit_sine(take_.samples, request_.rate).thd_n_db;
    if (undula::detail::is_nan(thd_n_db)) {
      notes_.emplace_back("THD+N is not measured, because at this pitch a fit cannot tell the "
                          "harmonics from the sine.");
    }
    return thd_n_db;
  }

  void list_spurs(const undula::spectral::Spectrum& stray) {
    spurs_ = strongest_spurs(stray);
    for (Spur& spur : spurs_) {
      for (const undula::theory::Line& line : lines_) {
        if (line.wanted || std::abs(line.hz - spur.hz) > stray.bin_hz()) continue;
        const double level_db = undula::theory::to_db(line.amplitude);
        spur.predicted_db = std::max(spur.predicted_db.value_or(level_db), level_db);
      }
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
