#pragma once

#include <undula/detail/hide_macros.hpp>

#include <undula/core/concepts.hpp>
#include <undula/core/note.hpp>
#include <undula/core/phasor.hpp>
#include <undula/core/seed.hpp>

#include <undula/detail/restore_macros.hpp>
