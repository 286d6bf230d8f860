#pragma once

#include <undula/detail/hide_macros.hpp>

#include <undula/fixed/accumulator.hpp>
#include <undula/fixed/fixed.hpp>
#include <undula/fixed/policies.hpp>

#include <undula/detail/restore_macros.hpp>
