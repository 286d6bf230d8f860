#pragma once

#include <undula/fixed/accumulator.hpp>
#include <undula/fixed/fixed.hpp>
#include <undula/fixed/policies.hpp>
