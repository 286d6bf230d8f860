#pragma once

#include <undula/detail/hide_macros.hpp>

#include <undula/ensemble/hard_sync.hpp>
#include <undula/ensemble/mix_into.hpp>
#include <undula/ensemble/unison.hpp>
#include <undula/ensemble/with_crossfade.hpp>
#include <undula/ensemble/with_latency.hpp>

#include <undula/detail/restore_macros.hpp>
