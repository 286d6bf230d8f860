// The audio path, alone in its object file so that a tool can show what it calls.

#include "voices.hpp"

namespace firmware {

namespace {

template <class G>
[[gnu::noinline]] void process(G& generator, std::span<T> block,
                               [[maybe_unused]] std::span<const float> control) {
  if constexpr (requires { typename G::Inputs; }) {
    typename G::Inputs inputs;
    if constexpr (requires { inputs.frequency = control; }) inputs.frequency = control;
    if constexpr (requires { inputs.phase = control; }) inputs.phase = control;
    if constexpr (requires { inputs.width = control; }) inputs.width = control;
    if constexpr (requires { inputs.position = control; }) inputs.position = control;
    if constexpr (requires { inputs.sync = control; }) inputs.sync = control;
    control.empty() ? generator.process(block) : generator.process(block, inputs);
  } else {
    generator.process(block);
  }
}

} // namespace

template <int Number, class G>
void render(G& generator, std::span<T> block, [[maybe_unused]] std::span<const float> control) {
  if constexpr (is_included(Number)) {
    if (block.size() == 1) return void(block[0] = generator.next());
    process(generator, block, control);
  }
}

#define INSTANTIATE(number, name, ...)                                                             \
  template void render<number>(__VA_ARGS__&, std::span<T>, std::span<const float>);
FIRMWARE_VOICES(INSTANTIATE)

} // namespace firmware
