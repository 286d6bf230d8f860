#pragma once

#include <undula/detail/hide_macros.hpp>

#include <undula/poly/poly_vco.hpp>

#include <undula/detail/restore_macros.hpp>
