#pragma once

#include <undula/detail/hide_macros.hpp>

#include <undula/parts/blep_buffer.hpp>
#include <undula/parts/sync_detector.hpp>

#include <undula/detail/restore_macros.hpp>
