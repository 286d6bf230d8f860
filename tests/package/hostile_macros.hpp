#pragma once

// The standard library is not ours to test, so what we use of it comes first.
#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>
#include <optional>
#include <span>
#include <vector>

#undef M_PI
#undef min
#undef max
#define min(a, b) min_is_a_macro_here
#define max(a, b) max_is_a_macro_here

#include <undula/undula.hpp>
