// What the WebAssembly module exports. The page runs it twice: in the worklet to play, and beside
// the canvases to measure. web/engine.js is the other side of these calls.

#include <algorithm>
#include <string>

#include "own_table.hpp"
#include "player.hpp"
#include "poly_blep.hpp"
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

/// Keeps the text for the page, until the next one.
const char* reply(std::string text) {
  static std::string kept;
  return (kept = std::move(text)).c_str();
}

std::string field(const std::string& name, std::optional<double> value) {
  return '"' + name + "\":" + (value ? number(*value) : "null");
}
std::string field(const std::string& name, std::string_view text) {
  return '"' + name + "\":\"" + std::string{text} + '"';
}

constexpr std::array families{"phase", "recursion", "bank",   "table",  "morphing",
                              "train", "leaky",     "synced", "unison", "noise"};

} // namespace

/// JSON: the sample types and the kinds.
EXPORT(catalogue) const char* catalogue() {
  std::string types, list;
  for (const std::string_view name : type_names) types += ",\"" + std::string{name} + '"';
  for (const auto& kind : kinds::all<float>()) {
    list += ",{" + field("name", kind.name) + ',' + field("summary", kind.summary) + ',' +
            field("code", kind.code) + ',' +
            field("family", families.at(static_cast<std::size_t>(kind.family))) + '}';
  }
  return reply("{\"types\":[" + types.substr(1) + "],\"kinds\":[" + list.substr(1) + "]," +
               field("recordLength", double{record_length}) + '}');
}

/// Gives the controls that the kind follows, a bit each in the order of `Abilities`.
EXPORT(choose)
unsigned choose(std::size_t kind, std::size_t type, double rate, double hz, double width,
                double position, double fm, double ratio, std::size_t voices, double cents) {
  const bool other = kind != chosen_kind || type != chosen_type;
  chosen_kind = kind, chosen_type = type;
  const Abilities can = with_kind([](const auto& found) { return abilities_of(found); });
  sound = within({rate, hz, width, position, fm, ratio, voices, cents}, can);
  stale = stale || other || !player->follow(sound);
  unsigned bits = 0;
  for (const bool able : {can.unison, can.sync, can.fm, can.position, can.width, can.pitch})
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
    const Program written{kind, abilities_of(kind), sound, type_names.at(chosen_type),
                          own.frame_length};
    return written.includes() + '\n' + written.body();
  }));
}

/// JSON: the lines that theory expects, as [Hz, dB, wanted], their figure, or why there is none.
EXPORT(predict) const char* predicted() {
  const kinds::Prediction expected = with_kind(
      [](const auto& kind) { return predict(kind, sound, own.samples, own.frame_length); });
  const bool thd_n = with_kind([](const auto& kind) { return shows_thd_n(kind, sound); });
  std::string list;
  for (const undula::theory::Line& line : expected.lines) {
    const double db = undula::theory::to_db(line.amplitude);
    if (db < -160 || line.hz == 0) continue;
    list += (list.empty() ? "[" : ",[") + number(line.hz) + ',' + number(db) +
            (line.wanted ? ",1]" : ",0]");
  }
  return reply("{\"lines\":[" + list + "]," + field("figure", thd_n ? "THD+N" : "Alias") + ',' +
               field("figureDb", thd_n ? expected.thd_n_db : expected.alias_db) + ',' +
               field("reason", expected.reason) + '}');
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
  const Reading reading =
      with_kind([&](const auto& kind) { return measure(record, spectrum, kind, sound); });
  return reply('{' + field("hz", reading.hz) + ',' + field("figureDb", reading.figure_db) + ',' +
               field("remark", reading.remark) + '}');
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

/// The frames' length, and the numbers of samples and of coefficients.
EXPORT(sizes) std::size_t table_size(std::size_t which) {
  return std::array{own.frame_length, own.samples.size(), own.frames.coefficients.size()}.at(which);
}

/// Makes room for such a table.
EXPORT(expect)
void expect_table(std::size_t frame_length, std::size_t samples, std::size_t coefficients) {
  own.expect(frame_length, samples, coefficients);
  stale = true;
}

EXPORT(samples) float* samples_address() { return own.samples.data(); }
EXPORT(coefficients) float* coefficients_address() { return own.frames.coefficients.data(); }
