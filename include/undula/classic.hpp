#pragma once

#include <undula/detail/hide_macros.hpp>

#include <undula/classic/methods.hpp>
#include <undula/classic/morphing_classic.hpp>
#include <undula/classic/saw.hpp>
#include <undula/classic/square.hpp>
#include <undula/classic/switching_classic.hpp>
#include <undula/classic/triangle.hpp>

#include <undula/detail/restore_macros.hpp>
