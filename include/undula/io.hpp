#pragma once

#include <undula/detail/hide_macros.hpp>

#include <undula/io/load_wavetable.hpp>
#include <undula/io/wavetable_file.hpp>

#include <undula/detail/restore_macros.hpp>
