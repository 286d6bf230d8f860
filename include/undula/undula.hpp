#pragma once

// All that needs only the standard library. <undula/spectral.hpp> and <undula/io.hpp> have the
// rest.

#if __cplusplus < 202002L && !(defined(_MSVC_LANG) && _MSVC_LANG >= 202002L)
#error "Undula needs C++20: compile with -std=c++20 or later."
#else
#include <undula/classic.hpp>
#include <undula/core.hpp>
#include <undula/ensemble.hpp>
#include <undula/fixed.hpp>
#include <undula/impulse.hpp>
#include <undula/noise.hpp>
#include <undula/oversampling.hpp>
#include <undula/parts.hpp>
#include <undula/poly.hpp>
#include <undula/sine.hpp>
#include <undula/theory.hpp>
#include <undula/version.hpp>
#include <undula/wavetable.hpp>
#endif
