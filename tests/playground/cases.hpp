#pragma once

#include <playground/sound.hpp>

/// With every control at rest, and with every one moved.
inline constexpr std::array<playground::Sound, 2> sounds{
    {{}, {44100, 331.7, 0.3, 0.4, 0.75, 2.37, 5, 12.5, 3}}};
