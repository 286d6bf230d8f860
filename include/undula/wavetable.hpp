#pragma once

#include <undula/detail/hide_macros.hpp>

#include <undula/wavetable/lookups.hpp>
#include <undula/wavetable/morphing_wavetable.hpp>
#include <undula/wavetable/saved_set.hpp>
#include <undula/wavetable/static_table.hpp>
#include <undula/wavetable/table.hpp>
#include <undula/wavetable/wavetable.hpp>
#include <undula/wavetable/wavetable_set.hpp>

#include <undula/detail/restore_macros.hpp>
