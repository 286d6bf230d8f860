#pragma once

// What the compiler and the target offer, as macros.

#if __cplusplus < 202002L && !(defined(_MSVC_LANG) && _MSVC_LANG >= 202002L)
// For those who include one header alone. A missing file is the one error that stops every
// compiler.
#include <Undula needs C++20: compile with -std=c++20 or later.>
#endif

// The bytes in a vector register that the compiler's flags allow; undefined for plain loops.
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

// In a large program g++ stops inlining, and the hot loops then cost three times as much.
// Our sanitizer build goes without the hints, and so compiles in half the time.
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

// A target without vectors is a board, and has no flash to spare.
#if defined(UNDULA_DETAIL_HINTS) && defined(UNDULA_DETAIL_VECTOR_BYTES)
#define UNDULA_DETAIL_UNROLL _Pragma("GCC unroll 16")
#define UNDULA_DETAIL_UNROLL_SOME _Pragma("GCC unroll 4")
#else
#define UNDULA_DETAIL_UNROLL
#define UNDULA_DETAIL_UNROLL_SOME
#endif

// Wider vectors are picked at run time: see dispatch.hpp. Microsoft's runtime cannot name the CPU.
#if defined(UNDULA_DETAIL_HINTS) && defined(UNDULA_DETAIL_VECTOR_BYTES) && defined(__x86_64__) &&  \
    UNDULA_DETAIL_VECTOR_BYTES < 64 && !defined(UNDULA_NO_DISPATCH) && !defined(_MSC_VER)
#define UNDULA_DETAIL_DISPATCH
#endif

// Where `double` is a library routine.
#if (defined(__arm__) && (!defined(__ARM_FP) || (__ARM_FP & 8) == 0)) || defined(__XTENSA__) ||    \
    (defined(__riscv) && (!defined(__riscv_flen) || __riscv_flen < 64))
#define UNDULA_DETAIL_SOFT_DOUBLE
#endif

#ifdef UNDULA_DETAIL_DISPATCH
#define UNDULA_DETAIL_AVX2 __attribute__((target("avx2,fma")))
#define UNDULA_DETAIL_AVX512 __attribute__((target("avx2,fma,avx512f,avx512dq,avx512vl")))
#else
#define UNDULA_DETAIL_AVX2
#define UNDULA_DETAIL_AVX512
#endif
