#pragma once

#include <CLI/CLI.hpp>

#include <undula/io/wavetable_file.hpp>

#include "embed.hpp"

namespace lab {

/// Adds the command `embed`, whose options fill the `request`.
inline const CLI::App* add_embed(CLI::App& app, EmbedRequest& request) {
  auto* command = app.add_subcommand("embed", "Save a wavetable's set, for a program or for flash");
  command->add_option("wavetable", request.wavetable, "A sound or .wt file")->required();
  command
      ->add_option("-o,--output", request.output,
                   "The file to write: a C++ header if it ends in .hpp or .h, or else the bytes")
      ->required();
  command->add_option("--type", request.type, "The sample type")
      ->check(CLI::IsMember{{"float", "double", "q23", "q15"}})
      ->capture_default_str();
  command->add_option("--frame-length", request.frame_length, "Overrides the file's")
      ->check(CLI::Range(std::size_t{1}, undula::WavetableFile::most_frame_length));
  command->add_flag("--compact", request.compact, "Under a third of the size, for more aliasing");
  command->add_flag("--remove-dc", request.remove_dc, "Take each frame's mean away");
  command->add_flag("--normalise", request.normalise, "Scale the largest sample to 1");
  const auto is_not_negative = [](const std::string& word) {
    return word.find('-') == std::string::npos ? std::string{} : word + " is not a size";
  };
  command
      ->add_option_function<std::uint64_t>(
          "--budget", [&](std::uint64_t bytes) { request.budget = bytes; },
          "Keep as many frames as fit so many bytes, such as 20000, 64k or 2M; k is 1024")
      ->transform(CLI::AsSizeValue{false}.description(""))
      ->transform(CLI::Validator{is_not_negative, ""})
      ->type_name("SIZE");
  return command;
}

} // namespace lab
