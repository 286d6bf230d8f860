#pragma once

#include <algorithm>
#include <array>
#include <cstdio>
#include <map>
#include <optional>
#include <string>

#include <kinds/prediction.hpp>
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
    Knob{"--position", kinds::Setting::position, 0, 1, "Among a wavetable's frames, or the shapes"},
    Knob{"--rolloff", kinds::Setting::rolloff, -100, 100, "Of a DSF's partials"},
    Knob{"--spacing", kinds::Setting::spacing, 0, 100, "Of a DSF's partials"},
    Knob{"--partials", kinds::Setting::partials, 1, 1e6, "The most that a closed form plays"},
    Knob{"--leak", kinds::Setting::leak, 0.1, 100, "Of the integrators, in Hz"},
    Knob{"--detune", kinds::Setting::detune, 0, 1200, "Of a unison, in cents"},
    Knob{"--voices", kinds::Setting::voice_count, 1, 7, "Of a unison"},
    Knob{"--seed", kinds::Setting::reseed, 0, 1e6, "Of a unison's start phases"},
    Knob{"--spread", kinds::Setting::spread, 0, 1, "Of a unison, which then renders in stereo"}};

/// What to play.
struct Request {
  std::string kind;
  std::string type = "float";
  int rate = 48000;
  double hz = 440;
  std::optional<double> to_hz;
  std::optional<double> to_width;
  std::optional<double> to_position;
  std::optional<double> sync;       ///< the ratio to a master at `hz`
  std::optional<std::size_t> shape; ///< of a waveform switch, as `Setting::shape` numbers it
  bool stereo = false;
  std::string wavetable;
  std::size_t frame_length = 0;
  std::map<kinds::Setting, double> settings;
};

struct Take {
  kinds::About about;
  std::vector<double> samples;
  std::vector<double> right; ///< only in stereo
  double reported_hz;        ///< by `frequency()`

  // By theory, for the sample type.
  std::optional<double> predicted_hz;
  kinds::Prediction prediction{};
  std::optional<undula::theory::Roundoff> roundoff{}; ///< of a recursion without feedback
  double lowest_hz = 0;
};

template <class T>
std::shared_ptr<const kinds::Material<T>>
load_material(const Request& request, const kinds::About& kind, undula::WavetableFile& kept) {
  if (request.wavetable.empty()) return {};
  const bool takes_set = kind.arguments.ends_with("set");
  if (!takes_set && !kind.arguments.ends_with("table")) {
    throw std::invalid_argument{
        "--wavetable: the kind must be morphing, synced-morphing or one of table-*"};
  }
  const auto file = undula::load_wavetable(request.wavetable, request.frame_length);
  if (!file) throw std::runtime_error{"--wavetable: " + file.error()};
  for (const std::string& warning : file->warnings) {
    std::fprintf(stderr, "undula-lab: %s: %s%s\n", request.wavetable.c_str(), warning.c_str(),
                 warning.ends_with("override this") ? " (--frame-length)" : "");
  }
  kept = *file;
  const auto material = std::make_shared<kinds::Material<T>>();
  if (takes_set) {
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

template <class T>
void set_or_refuse(kinds::Voice<T>& voice, const Request& request, const std::string& option,
                   kinds::Setting setting, double value) {
  if (voice.set(setting, value)) return;
  throw std::invalid_argument{option + ": " + request.kind +
                              " has no such setting; these do: " + kinds_with<T>(setting)};
}

/// Plays `count` samples while pitch, width and position move.
template <class T> class Player {
public:
  Player(const Request& request, kinds::Voice<T>& voice, bool needs_master)
      : request_{request}, voice_{voice}, master_{static_cast<double>(request.rate)},
        needs_master_{needs_master} {
    tune(request.hz);
  }

  void play(std::span<T> left, std::span<T> right) {
    const auto total = static_cast<double>(left.size());
    const std::size_t length = request_.to_hz ? 1 : kinds::ramp_length;
    for (std::size_t n = 0; n < left.size(); n += length) {
      const std::size_t count = std::min(length, left.size() - n);
      if (request_.to_hz)
        tune(request_.hz * std::pow(*request_.to_hz / request_.hz, static_cast<double>(n) / total));
      if (n % kinds::ramp_length == 0) ramp(static_cast<double>(n + kinds::ramp_length) / total);
      std::array<Control, kinds::ramp_length> unheard{}, wraps{};
      master_.process(std::span{unheard}.first(count), {.sync_out = wraps});
      const kinds::Signals<T> signals{.sync = std::span{wraps}.first(needs_master_ ? count : 0)};
      right.empty() ? voice_.process(left.subspan(n, count), signals)
                    : voice_.process(left.subspan(n, count), right.subspan(n, count), signals);
    }
  }

  [[nodiscard]] double frequency() const {
    return needs_master_ ? master_.frequency() : voice_.frequency();
  }

private:
  using Control = kinds::Control<T>;
  using Setting = kinds::Setting;

  void tune(double hz) {
    master_.set_frequency(hz);
    voice_.set(Setting::frequency, needs_master_ ? hz * request_.sync.value_or(1) : hz);
  }

  void ramp(double progress) {
    const auto toward = [&](const char* option, Setting setter, double unset, Setting setting,
                            std::optional<double> to) {
      const double from = request_.settings.contains(setter) ? request_.settings.at(setter) : unset;
      if (to) set_or_refuse(voice_, request_, option, setting, std::lerp(from, *to, progress));
    };
    toward("--to-width", Setting::width, 0.5, Setting::ramp_width, request_.to_width);
    toward("--to-position", Setting::position, 0, Setting::ramp_position, request_.to_position);
  }

  const Request& request_;
  kinds::Voice<T>& voice_;
  undula::Phasor<Control> master_;
  bool needs_master_;
};

/// The waveform that the kind is asked to play.
inline undula::theory::Shape shape_of(const Request& request, const kinds::About& kind) {
  return request.shape ? kinds::switch_shapes.at(*request.shape) : kind.shape;
}

template <class T>
kinds::Prediction predict(const Request& request, const kinds::Kind<T>& kind,
                          const undula::WavetableFile& file, std::size_t count) {
  using kinds::Setting;
  auto others = request.settings;
  const auto take = [&](Setting setting, double unset) {
    const auto given = others.extract(setting);
    return given ? given.mapped() : unset;
  };
  const bool synced = kind.family == kinds::Family::synced;
  const kinds::Sound sound{{shape_of(request, kind), request.hz, static_cast<double>(request.rate),
                            take(Setting::width, 0.5)},
                           take(Setting::position, 0),
                           synced ? request.sync.value_or(1) : request.sync,
                           take(Setting::rolloff, 0.5),
                           take(Setting::spacing, 1),
                           take(Setting::leak, 1),
                           file.samples,
                           file.frame_length,
                           count};
  // A kind that plays nothing but a sine is not band-limited on a plain `.sync`.
  if (!others.empty() || (request.sync && !synced && kind.shape == undula::theory::Shape::sine)) {
    return {.reason = "Theory does not cover this sound."};
  }
  return kinds::predict(kind, sound);
}

template <class T> Take record_as(const Request& request, std::size_t count, bool with_prediction) {
  using namespace undula;
  const auto& kind = kinds::find<T>(request.kind);
  WavetableFile file;
  const auto voice = kind.make(request.rate, load_material<T>(request, kind, file));
  for (const Knob& knob : knobs) {
    const auto given = request.settings.find(knob.setting);
    if (given != request.settings.end())
      set_or_refuse(*voice, request, knob.option, knob.setting, given->second);
  }
  if (request.shape) {
    set_or_refuse(*voice, request, "--shape", kinds::Setting::shape,
                  static_cast<double>(*request.shape));
  }
  // A new seed waits for a reset.
  if (request.settings.contains(kinds::Setting::reseed)) voice->set(kinds::Setting::reset, 0);
  if (request.sync && !kind.takes_sync && !voice->set(kinds::Setting::ratio, *request.sync)) {
    throw std::invalid_argument{"--sync: " + request.kind + " cannot be synced; these can: " +
                                kinds_with<T>(kinds::Setting::ratio) + ", " +
                                kinds_with<T>(kinds::Setting::sync)};
  }
  Player<T> player{request, *voice, request.sync && kind.takes_sync};
  const double reported_hz = player.frequency();
  std::vector<T> left(count), right(request.stereo ? count : 0);
  player.play(left, right);

  Take take{kind, kinds::unscaled(left, kind.level), kinds::unscaled(right, kind.level),
            reported_hz, request.hz};
  take.about.shape = shape_of(request, kind);
  if (with_prediction) take.prediction = predict(request, kind, file, count);
  if (kind.family != kinds::Family::recursion) return take;
  take.predicted_hz = kind.form == theory::Form::modified_coupled
                          ? reported_hz // which allows for its clipping
                          : theory::recursion<T>(kind.form, request.hz, request.rate).hz;
  if (!kind.name.ends_with("feedback") && kind.form != theory::Form::modified_coupled) {
    take.roundoff = theory::roundoff<T>(kind.form, request.hz, request.rate, count);
    take.lowest_hz = theory::lowest_frequency<T>(kind.form, request.rate);
  }
  return take;
}

inline Take record(const Request& request, std::size_t count, bool with_prediction = false) {
  for (const auto& [option, hz] :
       {std::pair{"--hz", request.hz}, {"--to-hz", request.to_hz.value_or(1)}}) {
    if (hz <= request.rate / 2.0) continue;
    throw std::invalid_argument{
        option + (": must be half the rate or less, " + std::to_string(request.rate / 2))};
  }
  return request.type == "float"    ? record_as<float>(request, count, with_prediction)
         : request.type == "double" ? record_as<double>(request, count, with_prediction)
         : request.type == "q15"    ? record_as<undula::q15>(request, count, with_prediction)
                                    : record_as<undula::q23>(request, count, with_prediction);
}

} // namespace lab
