#pragma once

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
      : request_{request}, take_{record(request, undula::spectral::Analyser::default_length)},
        spectrum_{undula::spectral::Analyser{}(take_.samples, request.rate)} {
    const double power = spectrum_.band_power(0, request.rate);
    readings_ = {{"dc", "mean", spectrum_.mean()},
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
    if (!lines_.empty())
      std::printf("Predictions leave out the rounding noise of the sample type.\n");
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
    std::printf(",\n \"spurs\": [");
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

  void measure_tone(double power) {
    using namespace undula;
    const double lowest = 21 * spectrum_.bin_hz(); // harmonics must not overlap
    if (take_.reported_hz < lowest) {
      throw std::invalid_argument{
          "--hz: to be measured, it must play at " + std::to_string(std::lround(lowest + 0.5)) +
          " Hz or more, and it plays at " + std::to_string(take_.reported_hz)};
    }
    auto others = request_.settings;
    const auto width = others.extract(kinds::Setting::width);
    const theory::Tone tone{request_.wavetable.empty() ? take_.about.shape : theory::Shape::saw,
                            take_.reported_hz, static_cast<double>(request_.rate),
                            width ? width.mapped() : 0.5};
    if (take_.about.predict && others.empty() && request_.wavetable.empty())
      lines_ = take_.about.predict(tone);
    const auto predicted = [&](auto figure) {
      return lines_.empty() ? std::nullopt : std::optional{figure()};
    };

    const auto score = spectral::score(spectrum_, tone);
    const double hz = tone.hz * std::exp2(score.cents / 1200);
    const double rest = spectrum_.without(hz).band_power(0, request_.rate);
    readings_.insert(readings_.begin(),
                     {{"alias_db", "alias (dB)", score.alias_db,
                       predicted([&] { return theory::alias_db(lines_); })},
                      {"thd_n_db", "THD+N (dB)",
                       power_db(rest) - power_db(std::max(power - rest, 0.0)), predicted([&] {
                         auto lines = lines_;
                         for (auto& line : lines)
                           line.wanted = line.wanted && line.hz < 1.5 * tone.hz;
                         return theory::distortion_db(lines);
                       })},
                      {"hz", "pitch (Hz)", hz, take_.predicted_hz}});

    auto stray = spectrum_.without(hz, tone.shape == theory::Shape::sine
                                           ? 1
                                           : static_cast<std::size_t>(request_.rate / 2.0 / hz));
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
};

} // namespace lab
