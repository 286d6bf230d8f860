#pragma once

// Loading wavetable files, with `load_wavetable`. Link the target `undula::io`, for libsndfile.

#include <undula/detail/hide_macros.hpp>

#include <undula/io/load_wavetable.hpp>
#include <undula/io/wavetable_file.hpp>

#include <undula/detail/restore_macros.hpp>
