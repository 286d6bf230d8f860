#include <array>
#include <cstdio>

#include <undula/undula.hpp>

int main() {
  undula::Saw<float> saw{48000.0};
  saw.set_frequency(440.0);

  std::array<float, 128> block{};
  saw.process(block);
  std::printf("%.1f Hz, sample 100 is %.4f\n", saw.frequency(), static_cast<double>(block[100]));
}
