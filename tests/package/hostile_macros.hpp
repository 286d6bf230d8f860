#pragma once

// The library after the macros of other people's headers, which it must leave as they were.

#include <complex.h>

#if __has_include(<X11/Xlib.h>)
#include <X11/Xlib.h>
#else
#define None 0L
#define Complex 0
#endif

// As Arduino and <windows.h> have them.
#undef M_PI
#undef min
#undef max
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
#define abs(x) ((x) > 0 ? (x) : -(x))
#define round(x) ((x) >= 0 ? (long)((x) + 0.5) : (long)((x)-0.5))
#define radians(degrees) ((degrees)*0.017453292519943295)
#define bit(b) (1UL << (b))
#define word(...) make_word(__VA_ARGS__)
#define F(text) (text)
#ifndef I
#define I 1.0F
#endif

// As Microsoft's <windows.h> has them. MinGW's has only some.
#undef near
#undef far
#undef hyper
#undef pascal
#undef interface
#define small char
#define near
#define far
#define hyper long long
#define pascal __stdcall
#define interface struct

#include <undula/undula.hpp>

#if !defined(None) || !defined(Complex) || !defined(I) || !defined(word) || !defined(F)
#error "a macro is gone"
#endif
// NOLINTNEXTLINE(bugprone-incorrect-roundings): that is Arduino's
static_assert(None == 0 && abs(-2) == min(2, max(3, 1)) && bit(3) == round(7.9) && radians(0) == 0);
