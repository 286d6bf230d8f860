#pragma once

// Writes the C++ that plays a sound as player.hpp does.

#include <array>
#include <cstdio>
#include <string>

#include "sound.hpp"

namespace playground {

inline std::string number(double value, int digits = 10) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.*g", digits, value);
  return text.data();
}

/// How the user's table was read.
struct TableFormat {
  std::size_t frame_length = 0; ///< 0 while the stock table plays
  bool normalised = false;
};

/// The class's members and the lines of its constructor and of its `render`.
class Program {
public:
  Program(const kinds::About& kind, const Abilities& can, const Sound& sound, std::string_view type,
          TableFormat own_table = {})
      : kind_{kind}, sound_{sound}, type_{type}, control_{type == "double" ? "double" : "float"},
        own_table_{plays_set(kind) ? own_table : TableFormat{}} {
    add_material();
    add_oscillator(can);
    if (sound.fm != 0) add_modulator();
  }

  [[nodiscard]] std::string includes() const {
    return std::string{own_table_.frame_length > 0 ? "#include <undula/io.hpp>\n" : ""} +
           (plays_set(kind_) ? "#include <undula/spectral.hpp>\n" : "") +
           "#include <undula/undula.hpp>\n";
  }

  /// What follows the includes.
  [[nodiscard]] std::string body() const {
    const std::string length = std::to_string(block_length);
    return "using namespace undula;\nusing T = " + type_ + ";\n\n" + helpers_ +
           "struct Sound {\n  double rate = " + number(sound_.rate) + ";\n" + members_ +
           (setup_.empty() ? "" : "\n  Sound() {\n" + setup_ + "  }\n") +
           "\n  void render(std::span<T, " + length + "> out) {\n" + render_ +
           "    osc.process(out" + (inputs_.empty() ? "" : ", {" + inputs_ + "}") + ");\n  }\n};\n";
  }

private:
  [[nodiscard]] bool takes(std::string_view argument) const {
    return kind_.arguments.ends_with(argument);
  }
  void member(const std::string& line) { members_ += "  " + line + ";\n"; }
  void setup(const std::string& line) { setup_ += "    " + line + ";\n"; }
  void render(const std::string& line) { render_ += "    " + line + ";\n"; }
  void call(const std::string& what, double value) { setup(what + "(" + number(value) + ")"); }
  void input(const std::string& named) { inputs_ += (inputs_.empty() ? "" : ", ") + named; }

  [[nodiscard]] std::string array_of(const std::string& names) const {
    return "std::array<" + control_ + ", " + std::to_string(block_length) + "> " + names;
  }

  [[nodiscard]] std::string literal(double value) const {
    const std::string text = number(value);
    return text + (control_ == "float" && text.find('.') != std::string::npos ? "F" : "");
  }

  void add_material() {
    if (takes(" table")) member("Table<T> table = Table<T>::sine(2048)");
    if (takes("short_table")) member("Table<T> short_table = Table<T>::sine(15)");
    if (!plays_set(kind_)) return;
    if (own_table_.frame_length > 0) {
      member("LoadResult file = load_wavetable(\"your table\", " +
             std::to_string(own_table_.frame_length) + ")");
      const std::string options = own_table_.normalised ? ", {.normalise = true}" : "";
      member("WavetableSet<T> set{band_limit(file->samples, file->frame_length" + options + ")}");
      return;
    }
    helpers_ = R"(// Two frames of 2048. load_wavetable reads them from a file instead.
std::vector<double> saw_then_sine() {
  std::vector<double> harmonics, frames;
  for (int k = 1; k < 1024; ++k) harmonics.push_back(-2 / (std::acos(-1.0) * k));
  for (const auto& frame :
       {Table<double>::from_harmonics(2048, harmonics), Table<double>::sine(2048)})
    frames.insert(frames.end(), frame.samples().begin(), frame.samples().end());
  return frames;
}

)";
    member("WavetableSet<T> set{band_limit(saw_then_sine(), 2048)}");
  }

  void add_oscillator(const Abilities& can) {
    std::string name{kind_.code};
    std::string arguments{kind_.arguments};
    if (sound_.ratio != 1) {
      name = name.starts_with("Unison") ? "Unison<HardSync<Saw<T>>, 7>" : "HardSync<" + name + ">";
    }
    if (needs_unison(kind_, sound_)) {
      name = "Unison<" + name + ", " + std::to_string(most_voices) + ">";
      arguments.insert(arguments.find("rate") + 4, ", Seed{1}");
    }
    member(name + " osc{" + arguments + "}");
    if (name.starts_with("Unison")) {
      call("osc.set_voice_count", static_cast<double>(sound_.voices));
      call("osc.set_detune", sound_.cents);
    }
    if (kind_.family == kinds::Family::bank) {
      setup("for (std::size_t i = 0; i < 64; ++i) osc.set_partial(i, " + number(sound_.hz) +
            ", 1.0 / 64)");
    } else if (can.pitch) {
      call("osc.set_frequency", sound_.hz);
    }
    if (sound_.shape) {
      const std::string shape{switched_shapes.at(*sound_.shape).name};
      setup("osc.set_shape(ClassicShape::" + shape + ")");
    }
    if (can.width) call("osc.set_width", sound_.width);
    if (can.position) call("osc.set_position", sound_.position);
    if (sound_.ratio != 1) call("osc.set_ratio", sound_.ratio);
  }

  void add_modulator() {
    member("Sine<" + control_ + "> modulator{rate}");
    call("modulator.set_frequency", sound_.hz);
    render("const " + control_ + " centre = " + literal(sound_.hz) +
           ", depth = " + literal(sound_.fm));
    render(array_of("hz"));
    render("modulator.process(hz)");
    render("for (auto& x : hz) x = centre * (1 + depth * x)");
    input(".frequency = hz");
  }

  kinds::About kind_;
  Sound sound_;
  std::string type_, control_;
  TableFormat own_table_;
  std::string helpers_, members_, setup_, render_, inputs_;
};

} // namespace playground
