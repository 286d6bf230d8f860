// The audio path, alone in its object file so that a tool can show what it calls.

#include "voices.hpp"

namespace firmware {

template <int Number, class G>
void render(G& generator, std::span<q23> block, [[maybe_unused]] std::span<const float> control) {
  if constexpr (is_included(Number)) {
    block[0] = generator.next();
    block = block.subspan(1);
    if constexpr (requires { typename G::Inputs; }) {
      typename G::Inputs inputs;
      if constexpr (requires { inputs.frequency = control; }) inputs.frequency = control;
      if constexpr (requires { inputs.phase = control; }) inputs.phase = control;
      if constexpr (requires { inputs.width = control; }) inputs.width = control;
      if constexpr (requires { inputs.position = control; }) inputs.position = control;
      if constexpr (requires { inputs.sync = control; }) inputs.sync = control;
      generator.process(block, inputs);
    } else {
      generator.process(block);
    }
  }
}

#define INSTANTIATE(number, name, ...)                                                             \
  template void render<number>(__VA_ARGS__&, std::span<q23>, std::span<const float>);
FIRMWARE_VOICES(INSTANTIATE)

} // namespace firmware
