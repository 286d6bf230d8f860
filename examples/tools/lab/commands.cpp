#include "commands.hpp"

#include <support/sound_file.hpp>

#include "measure.hpp"

namespace lab {
namespace {

using namespace undula;

template <class Lookup> void design_row(const char* name, double target_db) {
  const auto length = theory::shortest_table<Lookup>(target_db);
  if (!length) {
    std::printf("%-10s more than 2^24 samples\n", name);
    return;
  }
  const std::size_t round = std::bit_ceil(*length);
  std::printf("%-10s %9zu %14zu %10.1f\n", name, *length, round,
              theory::total_distortion_db<Lookup>(static_cast<double>(round)));
}

} // namespace

void list() {
  std::printf("%-22s %-7s %-40s %s\n", "kind", "latency", "what it is", "inputs");
  for (const auto& kind : kinds::all<float>()) {
    std::printf("%-22s %-7d %-40s%s%s%s%s%s\n", std::string{kind.name}.c_str(), kind.latency,
                std::string{kind.summary}.c_str(), kind.takes_frequency ? " frequency" : "",
                kind.takes_phase ? " phase" : "", kind.takes_width ? " width" : "",
                kind.takes_position ? " position" : "", kind.takes_sync ? " sync" : "");
  }
}

void design(double target_db) {
  std::printf("%-10s %9s %14s %10s\n", "lookup", "samples", "a power of two", "gives (dB)");
  design_row<lookup::Truncate>("truncate", target_db);
  design_row<lookup::Round>("round", target_db);
  design_row<lookup::Linear>("linear", target_db);
  design_row<lookup::Cubic>("cubic", target_db);
  std::printf("%-10s %9zu %14s %10s\n", "sinc",
              theory::shortest_table<lookup::Sinc>(target_db).value_or(0), "", "exact");
}

void render(Request request, double seconds, const std::string& file) {
  request.stereo = request.settings.contains(kinds::Setting::spread);
  const auto take = record(request, static_cast<std::size_t>(std::lround(seconds * request.rate)));
  std::vector<float> samples;
  for (std::size_t n = 0; n < take.samples.size(); ++n) {
    samples.push_back(static_cast<float>(take.samples[n]));
    if (request.stereo) samples.push_back(static_cast<float>(take.right[n]));
  }
  support::write_sound(file, std::move(samples), request.rate, request.stereo ? 2 : 1);
}

void measure(const Request& request, bool json, const std::string& plot) {
  const Measurement measurement{request};
  if (!plot.empty()) measurement.plot(plot);
  if (json) {
    measurement.print_json();
  } else {
    measurement.print_table();
  }
}

} // namespace lab
