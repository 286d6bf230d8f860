// Sets aside the macros of X11, Arduino, <complex.h> and <windows.h> that take the names which we
// and the standard library use. restore_macros.hpp brings them back; each may be included many
// times.

#include <undula/detail/compiler.hpp>

#pragma push_macro("None")
#undef None
#pragma push_macro("Complex")
#undef Complex
#pragma push_macro("I")
#undef I
#pragma push_macro("complex")
#undef complex
#pragma push_macro("abs")
#undef abs
#pragma push_macro("min")
#undef min
#pragma push_macro("max")
#undef max
#pragma push_macro("round")
#undef round
#pragma push_macro("radians")
#undef radians
#pragma push_macro("degrees")
#undef degrees
#pragma push_macro("constrain")
#undef constrain
#pragma push_macro("sq")
#undef sq
#pragma push_macro("bit")
#undef bit
#pragma push_macro("word")
#undef word
#pragma push_macro("F")
#undef F
