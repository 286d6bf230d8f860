#pragma once

// What the recipes of docs/recipes.md share. Each has a `render(hz, out)`, which plays one block.

#include <cstddef>
#include <span>

#include <undula/undula.hpp>

namespace recipes {

using namespace undula;

constexpr double rate = 48000;     // of the output, in Hz
constexpr std::size_t length = 32; // of a block, in samples
using Block = std::span<float, length>;

} // namespace recipes
