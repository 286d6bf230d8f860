#pragma once

#include <undula/core/concepts.hpp>
#include <undula/core/note.hpp>
#include <undula/core/phasor.hpp>
#include <undula/core/seed.hpp>
