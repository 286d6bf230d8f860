#pragma once

// Sines: `Sine` for nearly every use, `SineBank` for additive synthesis, and six recursions for
// chips that can spare only a multiply or two a sample. docs/sines.md helps to choose.

#include <undula/detail/hide_macros.hpp>

#include <undula/sine/coupled_form.hpp>
#include <undula/sine/direct_form.hpp>
#include <undula/sine/elliptical.hpp>
#include <undula/sine/gordon_smith.hpp>
#include <undula/sine/modified_coupled_form.hpp>
#include <undula/sine/sine.hpp>
#include <undula/sine/sine_bank.hpp>
#include <undula/sine/waveguide.hpp>

#include <undula/detail/restore_macros.hpp>
