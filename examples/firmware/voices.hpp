#pragma once

// The oscillators that the firmware plays, in `q23` or with FLOAT defined in `float`. With ONLY
// defined it holds just that one, which is how their flash is measured.

#include <cstddef>
#include <initializer_list>
#include <span>

#include <undula/undula.hpp>

namespace firmware {

using namespace undula;

#ifdef FLOAT
using T = float;
#else
using T = q23;
#endif

inline constexpr double rate = 48000;
inline constexpr auto table = StaticTable<T, 256>::sine();

// clang-format off
#define FIRMWARE_VOICES(X)                                                                         \
  X(1, phasor, Phasor<T>)                                                                          \
  X(2, sine, Sine<T>)                                                                              \
  X(3, direct_form, DirectForm<T>)                                                                 \
  X(4, coupled_form, CoupledForm<T>)                                                               \
  X(5, modified_coupled_form, ModifiedCoupledForm<T>)                                              \
  X(6, gordon_smith, GordonSmith<T>)                                                               \
  X(7, waveguide, Waveguide<T>)                                                                    \
  X(8, elliptical, Elliptical<T>)                                                                  \
  X(9, sine_bank_of_16, SineBank<T, 16>)                                                           \
  X(10, wavetable_of_256, Wavetable<T>)                                                            \
  X(11, morphing_without_its_set, MorphingWavetable<T>)                                            \
  X(12, blit_sws, BlitSws<T>)                                                                      \
  X(13, blit_sinc_m, BlitSincM<T>)                                                                 \
  X(14, dsf, Dsf<T>)                                                                               \
  X(15, saw, Saw<T>)                                                                               \
  X(16, square, Square<T>)                                                                         \
  X(17, triangle, Triangle<T>)                                                                     \
  X(18, saw_short, Saw<T, method::Blep<kernel::Short>>)                                            \
  X(19, saw_naive, Saw<T, method::Naive>)                                                          \
  X(20, saw_sws, Saw<T, method::Sws<>>)                                                            \
  X(21, square_sinc_m, Square<T, method::SincM>)                                                   \
  X(22, triangle_dsf, Triangle<T, method::Dsf>)                                                    \
  X(23, unison_of_3_sines, Unison<Sine<T>, 3>)                                                     \
  X(24, lfsr, Lfsr<T>)                                                                             \
  X(25, white_noise, WhiteNoise<T>)                                                                \
  X(26, pink_noise, PinkNoise<T>)                                                                  \
  X(27, brown_noise, BrownNoise<T>)                                                                \
  X(28, gordon_smith_feedback, GordonSmith<T, retune::Compensated, feedback::Error>)               \
  X(29, morphing_classic, MorphingClassic<T>)                                                      \
  X(30, synced_saw, HardSync<Saw<T>>)                                                              \
  X(31, synced_sine, HardSync<Sine<T>>)                                                            \
  X(32, late_sine, WithLatency<Sine<T>, 16>)                                                       \
  X(33, unison_of_3_saws, Unison<Saw<T>, 3>)                                                       \
  X(34, crossfaded_saw, WithCrossfade<Saw<T>, 64>)                                                 \
  X(35, synced_morphing, HardSync<MorphingWavetable<T>>)                                           \
  X(36, stack_of_3, Unison<HardSync<MorphingClassic<T>>, 3>)
// clang-format on

constexpr bool is_included([[maybe_unused]] int number) {
#ifdef ONLY
  return number == ONLY;
#elif defined(FLOAT) // those that work out no coefficients as they play
  for (const int retuned : {3, 4, 5, 6, 7, 8, 13, 14, 20, 21, 22, 28}) {
    if (number == retuned) return false;
  }
  return true;
#else
  return true;
#endif
}

/// What an audio interrupt would do: `next` for one sample, or `process` for more. It is in
/// audio.cpp. The `control` drives each input that the class takes, if it is not empty.
template <int Number, class G>
void render(G& generator, std::span<T> block, std::span<const float> control);

} // namespace firmware
