#pragma once

#include <undula/detail/hide_macros.hpp>

#include <undula/oversampling/decimator.hpp>

#include <undula/detail/restore_macros.hpp>
