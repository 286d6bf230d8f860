#pragma once

#include <cstdio>
#include <map>
#include <optional>
#include <string>

#include <kinds/kinds.hpp>
#include <undula/io.hpp>
#include <undula/spectral.hpp>

namespace lab {

/// An option that only some kinds have.
struct Knob {
  const char* option;
  kinds::Setting setting;
  double low;
  double high;
  const char* help;
};

inline constexpr std::array knobs{
    Knob{"--width", kinds::Setting::width, 0, 1, "Of a square, a triangle or a bipolar train"},
    Knob{"--position", kinds::Setting::position, 0, 1, "Among a wavetable's frames"},
    Knob{"--rolloff", kinds::Setting::rolloff, -100, 100, "Of a DSF's partials"},
    Knob{"--spacing", kinds::Setting::spacing, 0, 100, "Of a DSF's partials"},
    Knob{"--partials", kinds::Setting::partials, 1, 1e6, "The most that a closed form plays"},
    Knob{"--leak", kinds::Setting::leak, 0.1, 100, "Of the integrators, in Hz"},
    Knob{"--detune", kinds::Setting::detune, 0, 1200, "Of a unison, in cents"}};

/// What to play.
struct Request {
  std::string kind;
  std::string type = "float";
  int rate = 48000;
  double hz = 440;
  std::optional<double> to_hz;
  std::string wavetable;
  std::size_t frame_length = 0;
  std::map<kinds::Setting, double> settings;
};

struct Take {
  kinds::About about;
  std::vector<double> samples;
  double reported_hz;  ///< by `frequency()`
  double predicted_hz; ///< by theory
};

template <class T>
std::shared_ptr<const kinds::Material<T>> load_material(const Request& request,
                                                        kinds::Family family) {
  if (request.wavetable.empty()) return {};
  if (family != kinds::Family::table && family != kinds::Family::morphing) {
    throw std::invalid_argument{"--wavetable: the kind must be morphing or one of table-*"};
  }
  const auto file = undula::load_wavetable(request.wavetable, request.frame_length);
  if (!file) throw std::runtime_error{"--wavetable: " + file.error()};
  for (const std::string& warning : file->warnings) {
    std::fprintf(stderr, "undula-lab: %s: %s%s\n", request.wavetable.c_str(), warning.c_str(),
                 warning.ends_with("override this") ? " (--frame-length)" : "");
  }
  const auto material = std::make_shared<kinds::Material<T>>();
  if (family == kinds::Family::morphing) {
    material->set = undula::WavetableSet<T>{undula::band_limit(file->samples, file->frame_length)};
  } else {
    material->table = undula::Table<T>{std::span{file->samples}.first(file->frame_length)};
    if (file->frame_count() > 1)
      std::fprintf(stderr, "undula-lab: %s plays the first frame only\n", request.kind.c_str());
  }
  return material;
}

template <class T> std::string kinds_with(kinds::Setting setting) {
  std::string names;
  for (const auto& kind : kinds::all<T>()) {
    if (kind.make()->set(setting, 1)) names += (names.empty() ? "" : ", ") + std::string{kind.name};
  }
  return names;
}

template <class T> Take record_as(const Request& request, std::size_t count) {
  const auto& kind = kinds::find<T>(request.kind);
  const auto voice = kind.make(request.rate, load_material<T>(request, kind.family));
  for (const Knob& knob : knobs) {
    const auto given = request.settings.find(knob.setting);
    if (given == request.settings.end() || voice->set(knob.setting, given->second)) continue;
    throw std::invalid_argument{knob.option + (": " + request.kind) +
                                " has no such setting; these do: " + kinds_with<T>(knob.setting)};
  }
  voice->set(kinds::Setting::frequency, request.hz);
  const double reported_hz = voice->frequency();

  std::vector<T> samples(count);
  if (!request.to_hz) voice->process(samples);
  for (std::size_t n = 0; request.to_hz && n < count; ++n) {
    const double progress = static_cast<double>(n) / static_cast<double>(count);
    voice->set(kinds::Setting::frequency,
               request.hz * std::pow(*request.to_hz / request.hz, progress));
    voice->step({&samples[n], 1});
  }
  const bool recursive = kind.family == kinds::Family::recursion;
  return {kind, kinds::unscaled(samples, kind.level), reported_hz,
          recursive ? undula::theory::recursion<T>(kind.form, request.hz, request.rate).hz
                    : request.hz};
}

inline Take record(const Request& request, std::size_t count) {
  for (const auto& [option, hz] :
       {std::pair{"--hz", request.hz}, {"--to-hz", request.to_hz.value_or(1)}}) {
    if (hz <= request.rate / 2.0) continue;
    throw std::invalid_argument{
        option + (": must be half the rate or less, " + std::to_string(request.rate / 2))};
  }
  return request.type == "float"    ? record_as<float>(request, count)
         : request.type == "double" ? record_as<double>(request, count)
                                    : record_as<undula::q23>(request, count);
}

} // namespace lab
