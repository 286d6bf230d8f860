#include "hostile_macros.hpp"

float other_sample() { return undula::Triangle<float>{}.next(); }
