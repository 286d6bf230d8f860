#include <undula/io.hpp>
#include <undula/spectral.hpp>

int main() try {
  const auto file = undula::load_wavetable("absent.wav");
  return !file && undula::band_limit(file->samples, 2048).frame_count() == 0 ? 0 : 1;
} catch (...) {
  return 1;
}
