// undula-lab: hear and measure an oscillator before writing code.

#include <CLI/CLI.hpp>

#include "commands.hpp"
#include "embed_options.hpp"
#include "score.hpp"

namespace {

using namespace undula;

constexpr const char* examples = R"(Examples:
  undula-lab list
  undula-lab render saw --hz 55 --to-hz 8000 --seconds 5 -o sweep.wav
  undula-lab render --wavetable pad.wav --position 0.5 -o note.wav
  undula-lab render unison-saw --note 45 --detune 25 --spread 1 -o wide.flac
  undula-lab measure synced-sine --sync 2.37
  undula-lab measure switching-classic --shape triangle
  undula-lab measure table-truncate --hz 801 --plot spurs.png
  undula-lab measure direct-form --type q23 --hz 20 --json
  undula-lab embed pad.wav --type q15 --compact --budget 256k -o pad.hpp
  undula-lab score recording.wav --shape saw --max-alias -80
  undula-lab design --distortion -96)";

CLI::Validator between(double low, double high) {
  std::ostringstream range;
  range << low << " to " << high;
  return {[=, text = range.str()](const std::string& word) {
            double value = 0;
            const bool good =
                CLI::detail::lexical_cast(word, value) && value >= low && value <= high;
            return good ? std::string{} : word + " is not a number from " + text;
          },
          range.str()};
}

void add_request(CLI::App& command, lab::Request& request) {
  std::vector<std::string> names;
  for (const auto& kind : kinds::all<float>()) names.emplace_back(kind.name);
  command
      .add_option("kind", request.kind,
                  "One that `list` names; morphing, if only a wavetable is given")
      ->check(CLI::IsMember{names}.description(""));
  command.add_option("--type", request.type, "The sample type")
      ->check(CLI::IsMember{{"float", "double", "q23", "q15"}})
      ->capture_default_str();
  command.add_option("--hz", request.hz, "The pitch")
      ->check(between(0.001, 384000))
      ->capture_default_str();
  command.add_option("--rate", request.rate, "The sample rate")
      ->check(between(8000, 768000))
      ->capture_default_str();
  auto* file = command.add_option("--wavetable", request.wavetable,
                                  "A sound or .wt file, for *morphing or table-*");
  command.add_option("--frame-length", request.frame_length, "Overrides the file's")
      ->check(between(1, WavetableFile::most_frame_length))
      ->needs(file);
  command
      .add_option_function<double>(
          "--note", [&](double note) { request.hz = note_to_hz(note); },
          "The pitch, as a MIDI note")
      ->check(between(0, 127))
      ->excludes("--hz");
  command
      .add_option_function<double>(
          "--sync", [&](double ratio) { request.sync = ratio; },
          "Plays so many times faster, synced to the pitch")
      ->check(between(0.25, 32));
  static const std::map<std::string, std::size_t> shapes{
      {"sine", 0}, {"triangle", 1}, {"saw", 2}, {"square", 3}};
  command
      .add_option_function<std::string>(
          "--shape", [&](const std::string& name) { request.shape = shapes.at(name); },
          "Of the waveform switch")
      ->check(CLI::IsMember{shapes});
  for (const lab::Knob& knob : lab::knobs) {
    command
        .add_option_function<double>(
            knob.option, [&](double value) { request.settings[knob.setting] = value; }, knob.help)
        ->check(between(knob.low, knob.high));
  }
  command.parse_complete_callback([&] {
    if (request.kind.empty() && !request.wavetable.empty()) request.kind = "morphing";
  });
}

CLI::App* add_score(CLI::App& app, lab::ScoreRequest& request) {
  using theory::Shape;
  static const std::map<std::string, Shape> shapes{{"sine", Shape::sine},
                                                   {"saw", Shape::saw},
                                                   {"square", Shape::square},
                                                   {"pulse", Shape::square},
                                                   {"triangle", Shape::triangle},
                                                   {"impulse", Shape::impulse},
                                                   {"bipolar-impulse", Shape::bipolar_impulse}};
  CLI::App* command = app.add_subcommand("score", "Score a recording of one note of any synth");
  const auto add_number = [&](const char* option, std::optional<double>& to, const char* help) {
    return command->add_option_function<double>(
        option, [&to](double value) { to = value; }, help);
  };
  command->add_option("file", request.file, "A sound file")->required();
  command
      ->add_option_function<std::string>(
          "--shape", [&](const std::string& name) { request.shape = shapes.at(name); },
          "The waveform that it should be")
      ->check(CLI::IsMember{shapes})
      ->required();
  command->add_option("--width", request.width, "The width of a square, triangle or bipolar train")
      ->check(between(0.001, 0.999))
      ->capture_default_str();
  add_number("--hz", request.hz, "The pitch that it should have; found, if not given")
      ->check(between(0.001, 384000));
  command
      ->add_option_function<double>(
          "--note", [&](double note) { request.hz = note_to_hz(note); },
          "That pitch, as a MIDI note")
      ->check(between(0, 127))
      ->excludes("--hz");
  add_number("--start", request.start, "Score from this second on, and not the steady part")
      ->check(between(0, 3600));
  add_number("--seconds", request.seconds, "Score this length, and not the steady part")
      ->check(between(0.001, 3600));
  command->add_option("--channel", request.channel, "Score only this channel, and not the worst")
      ->check(between(1, 1024));
  add_number("--max-alias", request.max_alias_db, "Exit with 1 if the alias is over so many dB")
      ->check(between(-300, 100));
  add_number("--max-droop", request.max_droop_db, "Exit with 1 if the droop is over so many dB")
      ->check(between(0, 300));
  add_number("--max-cents", request.max_cents, "Exit with 1 if the pitch is off by more than this")
      ->check(between(0, 50));
  command->add_flag("--json", request.json, "Print JSON, and not a table");
  command->add_option("--plot", request.plot,
                      "Draw waveform and spectrum into a PNG file, with gnuplot");
  return command;
}

/// What could have stood in the place of a word that is not understood.
std::string choices(const CLI::App& app) {
  if (app.get_subcommands().empty())
    return "; the commands are list, render, measure, score, design and embed";
  std::string text = "; the options are";
  for (const CLI::Option* option : app.get_subcommands()[0]->get_options())
    text += ' ' + option->get_name();
  return text;
}

int run(int argc, char** argv) {
  CLI::App app{"Hear and measure Undula's oscillators.", "undula-lab"};
  app.footer(examples);
  app.set_version_flag("--version", "undula-lab " + std::to_string(UNDULA_VERSION_MAJOR) + '.' +
                                        std::to_string(UNDULA_VERSION_MINOR) + '.' +
                                        std::to_string(UNDULA_VERSION_PATCH));
  app.require_subcommand(0, 1);
  lab::Request request;
  std::string output;
  double seconds = 2;
  double target_db = 0;
  bool json = false;

  const auto* listing = app.add_subcommand("list", "Name every kind");
  auto* render = app.add_subcommand("render", "Write a tone or a sweep to a sound file");
  add_request(*render, request);
  render
      ->add_option_function<double>(
          "--to-hz", [&](double hz) { request.to_hz = hz; }, "Sweep to this pitch")
      ->check(between(0.001, 384000));
  for (const auto& [option, to] :
       {std::pair{"--to-width", &request.to_width}, {"--to-position", &request.to_position}}) {
    render
        ->add_option_function<double>(
            option, [goal = to](double value) { *goal = value; }, "Ramp to this")
        ->check(between(0, 1));
  }
  render->add_option("--seconds", seconds, "The length")
      ->check(between(0.001, 600))
      ->capture_default_str();
  render->add_option("-o,--output", output, "The file to write: WAV, or as its extension says")
      ->required();
  auto* measure =
      app.add_subcommand("measure", "Measure a steady tone, beside what theory predicts");
  add_request(*measure, request);
  measure->add_flag("--json", json, "Print JSON, and not a table");
  measure->add_option("--plot", output, "Draw waveform and spectrum into a PNG file, with gnuplot");
  lab::ScoreRequest recording;
  const auto* scoring = add_score(app, recording);
  auto* designing = app.add_subcommand("design", "The length of sine table that each lookup needs");
  designing->add_option("--distortion", target_db, "The most total distortion, in dB")
      ->check(between(-250, -10))
      ->required();
  lab::EmbedRequest embed_request;
  const auto* embedding = lab::add_embed(app, embed_request);

  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& help) {
    return app.exit(help);
  } catch (const CLI::ExtrasError& error) {
    throw std::invalid_argument{error.what() + choices(app)};
  }
  if (app.get_subcommands().empty())
    throw std::invalid_argument{"a command is needed" + choices(app)};
  if (*listing) return lab::list(), 0;
  if (*designing) return lab::design(target_db), 0;
  if (*embedding) {
    lab::embed(embed_request);
    return 0;
  }
  if (*scoring) return lab::score(recording) ? 0 : 1;
  if (request.kind.empty())
    throw std::invalid_argument{"kind: name one that `list` shows, or give --wavetable"};
  *render ? lab::render(request, seconds, output) : lab::measure(request, json, output);
  return 0;
}

} // namespace

int main(int argc, char** argv) try {
  return run(argc, argv);
} catch (const std::exception& error) {
  std::fprintf(stderr, "undula-lab: %s\n", error.what());
  return 2;
}
