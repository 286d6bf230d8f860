// Runs on the host, and prints the header "pad.hpp" for flash_set.cpp: in `q15`, or given any
// argument in `float`. It is what `./run lab embed --compact` would make of a file with four
// frames that go from a saw to a square.

#include <iostream>
#include <vector>

#include <undula/spectral/band_limit.hpp>
#include <undula/wavetable/saved_set.hpp>

#include "../tools/lab/embed_header.hpp"

int main(int argc, char** /*argv*/) {
  using namespace undula;
  constexpr int frame_count = 4;
  constexpr int frame_length = 2048;
  std::vector<float> samples;
  for (int frame = 0; frame < frame_count; ++frame) {
    const float morph = static_cast<float>(frame) / (frame_count - 1);
    for (int n = 0; n < frame_length; ++n) {
      const float saw = 2 * static_cast<float>(n) / frame_length - 1;
      const float square = saw < 0 ? -1 : 1;
      samples.push_back(saw + morph * (square - saw));
    }
  }
  const auto set = band_limit(samples, frame_length, {.compact = true});
  if (argc > 1) {
    lab::write_header(std::cout, save_set(set), "pad_bytes", "float");
  } else {
    lab::write_header(std::cout, save_set(WavetableSet<q15>{set}), "pad_bytes", "q15");
  }
}
