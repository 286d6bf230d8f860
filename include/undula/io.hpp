#pragma once

#include <undula/io/load_wavetable.hpp>
#include <undula/io/wavetable_file.hpp>
