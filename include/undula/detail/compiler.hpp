#pragma once

// What the compiler and the target offer, as macros.

#if __cplusplus < 202002L && !(defined(_MSVC_LANG) && _MSVC_LANG >= 202002L)
// This check serves those who include one header alone. It is written as a missing file, which is
// the one error that stops every compiler.
#include <Undula needs C++20: compile with -std=c++20 or later.>
#endif

// UNDULA_DETAIL_VECTOR_BYTES is the size of the widest vector register that the compiler's flags
// allow. Where it is undefined, the library runs plain scalar loops.
#if defined(__has_builtin) && !defined(UNDULA_NO_SIMD) && !defined(UNDULA_DETAIL_VECTOR_BYTES)
#if __has_builtin(__builtin_convertvector) && __has_builtin(__builtin_bit_cast)
#if defined(__MINGW32__) && !defined(__clang__) && !defined(__OPTIMIZE__) && defined(__SSE2__)
#define UNDULA_DETAIL_VECTOR_BYTES 16 // wider ones stop g++ 12 with an internal error
#elif defined(__AVX512F__)
#define UNDULA_DETAIL_VECTOR_BYTES 64
#elif defined(__AVX2__)
#define UNDULA_DETAIL_VECTOR_BYTES 32
#elif defined(__SSE2__) || defined(__wasm_simd128__) ||                                            \
    (defined(__aarch64__) && defined(__AARCH64EL__))
#define UNDULA_DETAIL_VECTOR_BYTES 16
#endif
#endif
#endif

// UNDULA_DETAIL_HINTS turns on the inlining and unrolling hints below. Without them g++ stops
// inlining in a large program, and the hot loops then cost three times as much. The sanitizer build
// goes without the hints, and so compiles in half the time.
#if defined(__GNUC__) || defined(__clang__)
#if defined(__OPTIMIZE__) && !defined(UNDULA_DETAIL_NO_HINTS)
#define UNDULA_DETAIL_HINTS
#endif
#endif

#ifdef UNDULA_DETAIL_HINTS
#define UNDULA_DETAIL_INLINE __attribute__((always_inline)) inline
#define UNDULA_DETAIL_INLINE_LAMBDA __attribute__((always_inline))
#define UNDULA_DETAIL_NOINLINE __attribute__((noinline))
#define UNDULA_DETAIL_FLATTEN __attribute__((flatten))
#else
#define UNDULA_DETAIL_INLINE inline
#define UNDULA_DETAIL_INLINE_LAMBDA
#define UNDULA_DETAIL_NOINLINE
#define UNDULA_DETAIL_FLATTEN
#endif

// Loops are unrolled only on targets with vectors. Any other target is taken for a microcontroller,
// which has no flash to spare.
#if defined(UNDULA_DETAIL_HINTS) && defined(UNDULA_DETAIL_VECTOR_BYTES)
#define UNDULA_DETAIL_UNROLL _Pragma("GCC unroll 16")
#define UNDULA_DETAIL_UNROLL_SOME _Pragma("GCC unroll 4")
#else
#define UNDULA_DETAIL_UNROLL
#define UNDULA_DETAIL_UNROLL_SOME
#endif

// INLINE_IF_ROOM is for a small function with many callers, which a board shares among them. RARE
// is NOINLINE for code that runs once for an edge or a note, which a board compiles for size.
#if defined(UNDULA_DETAIL_HINTS) && !defined(UNDULA_DETAIL_VECTOR_BYTES)
#define UNDULA_DETAIL_INLINE_IF_ROOM __attribute__((noinline)) inline
#define UNDULA_DETAIL_RARE __attribute__((noinline, cold))
#else
#define UNDULA_DETAIL_INLINE_IF_ROOM UNDULA_DETAIL_INLINE
#define UNDULA_DETAIL_RARE UNDULA_DETAIL_NOINLINE
#endif

// UNDULA_DETAIL_DISPATCH says that wider vectors are picked at run time: see dispatch.hpp. It is
// off with Microsoft's runtime, which cannot report the CPU's features to `__builtin_cpu_supports`.
#if defined(UNDULA_DETAIL_HINTS) && defined(UNDULA_DETAIL_VECTOR_BYTES) && defined(__x86_64__) &&  \
    UNDULA_DETAIL_VECTOR_BYTES < 64 && !defined(UNDULA_NO_DISPATCH) && !defined(_MSC_VER)
#define UNDULA_DETAIL_DISPATCH
#endif

// UNDULA_DETAIL_SOFT_DOUBLE marks targets on which `double` arithmetic is a slow library routine.
#if (defined(__arm__) && (!defined(__ARM_FP) || (__ARM_FP & 8) == 0)) || defined(__XTENSA__) ||    \
    (defined(__riscv) && (!defined(__riscv_flen) || __riscv_flen < 64))
#define UNDULA_DETAIL_SOFT_DOUBLE
#endif

// These two attributes compile one function for an instruction set beyond the compiler's flags.
#ifdef UNDULA_DETAIL_DISPATCH
#define UNDULA_DETAIL_AVX2 __attribute__((target("avx2,fma")))
#define UNDULA_DETAIL_AVX512 __attribute__((target("avx2,fma,avx512f,avx512dq,avx512vl")))
#else
#define UNDULA_DETAIL_AVX2
#define UNDULA_DETAIL_AVX512
#endif
