// What the WebAssembly module exports. The page runs it twice: in the worklet to play, and beside
// the canvases to measure. web/engine.js is the other side of these calls.

#include <algorithm>
#include <string>

#include "json.hpp"
#include "own_table.hpp"
#include "player.hpp"
#include "poly_blep.hpp"
#include "predicted.hpp"
#include "program.hpp"
#include "reading.hpp"

#ifdef __wasm__
#define EXPORT(name) extern "C" __attribute__((export_name(#name)))
#else
#define EXPORT(name) extern "C"
#endif

namespace {

using namespace playground;

std::size_t chosen_kind = 0; // one past the list is the polyBLEP
std::size_t chosen_type = 0;
Sound sound;

std::unique_ptr<Player> player;
std::unique_ptr<Player> leaving; // fades out over one block
bool stale = true;               // the player is of another kind

OwnTable own;
std::string incoming; // a file, and then its name

std::vector<double> record(record_length);
std::vector<double> levels_db(record_length / 2 + 1);

template <class F> decltype(auto) with_kind(F use) {
  if (chosen_kind >= kinds::all<float>().size()) return use(poly_blep());
  return with_type(chosen_type, [&]<class T>(T /*sample*/) -> decltype(auto) {
    return use(kinds::all<T>()[chosen_kind]);
  });
}

const kinds::About& chosen_about() {
  return with_kind([](const auto& kind) -> const kinds::About& { return kind; });
}

/// Keeps the text for the page, until the next one.
const char* reply(std::string text) {
  static std::string kept;
  return (kept = std::move(text)).c_str();
}

constexpr std::array families{"phase", "recursion", "bank",   "table",  "morphing",
                              "train", "leaky",     "synced", "unison", "noise"};

} // namespace

/// JSON: the sample types, the shapes of a waveform switch, and the kinds.
EXPORT(catalogue) const char* catalogue() {
  json::Values types;
  for (const std::string_view name : type_names) types.push_back(json::text(name));
  json::Values shapes;
  for (const SwitchedShape& shape : switched_shapes) shapes.push_back(json::text(shape.name));
  json::Values list;
  for (const auto& kind : kinds::all<float>()) {
    const char* family = families.at(static_cast<std::size_t>(kind.family));
    list.push_back(json::object({{"name", json::text(kind.name)},
                                 {"summary", json::text(kind.summary)},
                                 {"code", json::text(kind.code)},
                                 {"family", json::text(family)}}));
  }
  return reply(json::object({{"types", json::array(types)},
                             {"shapes", json::array(shapes)},
                             {"kinds", json::array(list)},
                             {"recordLength", json::figure(double{record_length})}}));
}

/// Gives the controls that change this sound, a bit each in the order of `Abilities`.
EXPORT(choose)
unsigned choose(std::size_t kind, std::size_t type, double rate, double hz, double width,
                double position, double fm, double ratio, std::size_t voices, double cents,
                std::size_t shape) {
  const bool other = kind != chosen_kind || type != chosen_type;
  chosen_kind = kind;
  chosen_type = type;
  const Sound asked{rate, hz, width, position, fm, ratio, voices, cents, shape};
  const Abilities can = with_kind([&](const auto& found) { return abilities_of(found, asked); });
  sound = within(asked, can);
  stale = stale || other || !player->follow(sound);
  unsigned bits = 0;
  for (const bool able :
       {can.shape, can.detune, can.unison, can.sync, can.fm, can.position, can.width, can.pitch})
    bits = 2 * bits + (able ? 1 : 0);
  return bits;
}

/// The next 128 samples.
EXPORT(render) const double* render() {
  static Block block;
  if (std::exchange(stale, false)) {
    leaving = std::exchange(
        player, with_kind([]<class T>(const kinds::Kind<T>& kind) {
          return std::unique_ptr<Player>{new PlayerOf<T>{kind, sound, own.material_for(kind)}};
        }));
  }
  player->render(block);
  if (leaving) {
    Block old;
    std::exchange(leaving, nullptr)->render(old);
    for (std::size_t n = 0; n < block_length; ++n)
      block[n] = std::lerp(old[n], block[n], static_cast<double>(n) / block_length);
  }
  return block.data();
}

EXPORT(program) const char* program() {
  return reply(with_kind([](const auto& kind) -> std::string {
    if (kind.code.empty()) return "// The polyBLEP saw is here to compare with: Undula has none.\n";
    const Program written{kind, abilities_of(kind, sound), sound, type_names.at(chosen_type),
                          own.format};
    return written.includes() + '\n' + written.body();
  }));
}

/// JSON: the lines that theory expects, as [Hz, dB, wanted], their figure, or why there is none.
EXPORT(predict) const char* predicted() {
  const kinds::About& about = chosen_about();
  Expected expected{.reason = why_no_theory(about, sound, own)};
  if (expected.reason.empty()) {
    const kinds::Prediction prediction =
        with_kind([](const auto& kind) { return ask_theory(kind, sound, own); });
    expected = for_the_page(prediction, about, sound, own);
  }
  const bool thd_n = shows_thd_n(about, sound);
  json::Values lines;
  for (const undula::theory::Line& line : expected.lines) {
    const double db = undula::theory::to_db(line.amplitude);
    lines.push_back(json::array({number(line.hz), number(db), line.wanted ? "true" : "false"}));
  }
  return reply(json::object({{"lines", json::array(lines)},
                             {"figure", json::text(thd_n ? "THD+N" : "Alias")},
                             {"figureDb", json::figure(expected.figure_db)},
                             {"reason", json::text(expected.reason)}}));
}

/// Where the page puts a record, and where `measure` leaves its spectrum.
EXPORT(record) double* record_address() { return record.data(); }
EXPORT(levels) const double* levels_address() { return levels_db.data(); }

/// JSON: the pitch and figure of the record.
EXPORT(measure) const char* measured() {
  static const undula::spectral::Analyser analyser{record_length};
  // A line's highest bin holds this share of its power.
  static const double share = [] {
    std::vector<double> quarter_rate(record_length);
    for (std::size_t n = 1; n < record_length; n += 2) quarter_rate[n] = n % 4 == 1 ? 1 : -1;
    return analyser(quarter_rate, 1).power()[record_length / 4];
  }();
  const auto spectrum = analyser(record, sound.rate);
  std::ranges::transform(spectrum.power(), levels_db.begin(), [](double power) {
    return undula::theory::to_db(std::sqrt(power / share));
  });
  const Reading reading = measure(record, spectrum, chosen_about(), sound, own);
  return reply(json::object({{"hz", json::figure(reading.hz)},
                             {"figureDb", json::figure(reading.figure_db)},
                             {"remark", json::text(reading.remark)}}));
}

// A table of the user's own. One engine reads it, and the page copies what the others need.

/// Room for a file and its name.
EXPORT(room) char* room(std::size_t bytes) { return (incoming = std::string(bytes, '\0')).data(); }

/// Gives its warnings, a line each. A refusal stops the engine, and `thrown` then has the cause.
EXPORT(read) const char* read_table(std::size_t file_bytes, std::size_t frame_length) {
  std::string lines;
  const auto file = std::as_bytes(std::span{incoming}.first(file_bytes));
  for (const std::string& warning : own.read(file, incoming.substr(file_bytes), frame_length))
    lines += warning + '\n';
  return reply(lines);
}

EXPORT(frameLength) std::size_t own_frame_length() { return own.format.frame_length; }
EXPORT(normalised) bool own_is_normalised() { return own.format.normalised; }
EXPORT(sampleCount) std::size_t own_sample_count() { return own.samples.size(); }
EXPORT(coefficientCount) std::size_t own_coefficient_count() {
  return own.frames.coefficients.size();
}

/// Makes room for a table. One of no samples brings the stock table back.
EXPORT(expect)
void expect_table(std::size_t frame_length, bool normalised, std::size_t samples,
                  std::size_t coefficients) {
  own.expect({frame_length, normalised}, samples, coefficients);
  stale = true;
}

EXPORT(samples) float* samples_address() { return own.samples.data(); }
EXPORT(coefficients) float* coefficients_address() { return own.frames.coefficients.data(); }
