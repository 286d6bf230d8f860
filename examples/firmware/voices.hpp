#pragma once

// The fixed-point oscillators that the firmware plays. With ONLY defined it holds just that one,
// which is how their flash is measured.

#include <cstddef>
#include <span>

#include <undula/undula.hpp>

namespace firmware {

using namespace undula;

inline constexpr double rate = 48000;
inline constexpr auto table = StaticTable<q23, 256>::sine();

// clang-format off
#define FIRMWARE_VOICES(X)                                                                         \
  X(1, phasor, Phasor<q23>)                                                                        \
  X(2, sine, Sine<q23>)                                                                            \
  X(3, direct_form, DirectForm<q23>)                                                               \
  X(4, coupled_form, CoupledForm<q23>)                                                             \
  X(5, modified_coupled_form, ModifiedCoupledForm<q23>)                                            \
  X(6, gordon_smith, GordonSmith<q23>)                                                             \
  X(7, waveguide, Waveguide<q23>)                                                                  \
  X(8, elliptical, Elliptical<q23>)                                                                \
  X(9, sine_bank_of_16, SineBank<q23, 16>)                                                         \
  X(10, wavetable_of_256, Wavetable<q23>)                                                          \
  X(11, morphing_without_its_set, MorphingWavetable<q23>)                                          \
  X(12, blit_sws, BlitSws<q23>)                                                                    \
  X(13, blit_sinc_m, BlitSincM<q23>)                                                               \
  X(14, dsf, Dsf<q23>)                                                                             \
  X(15, saw, Saw<q23>)                                                                             \
  X(16, square, Square<q23>)                                                                       \
  X(17, triangle, Triangle<q23>)                                                                   \
  X(18, saw_short, Saw<q23, method::Blep<kernel::Short>>)                                          \
  X(19, saw_naive, Saw<q23, method::Naive>)                                                        \
  X(20, saw_sws, Saw<q23, method::Sws<>>)                                                          \
  X(21, square_sinc_m, Square<q23, method::SincM>)                                                 \
  X(22, triangle_dsf, Triangle<q23, method::Dsf>)                                                  \
  X(23, unison_of_3_sines, Unison<Sine<q23>, 3>)                                                   \
  X(24, lfsr, Lfsr<q23>)                                                                           \
  X(25, white_noise, WhiteNoise<q23>)                                                              \
  X(26, pink_noise, PinkNoise<q23>)                                                                \
  X(27, brown_noise, BrownNoise<q23>)                                                              \
  X(28, gordon_smith_feedback, GordonSmith<q23, retune::Compensated, feedback::Error>)             \
  X(29, morphing_classic, MorphingClassic<q23>)                                                    \
  X(30, synced_saw, HardSync<Saw<q23>>)                                                            \
  X(31, synced_sine, HardSync<Sine<q23>>)                                                          \
  X(32, late_sine, WithLatency<Sine<q23>, 16>)                                                     \
  X(33, unison_of_3_saws, Unison<Saw<q23>, 3>)
// clang-format on

constexpr bool is_included([[maybe_unused]] int number) {
#ifdef ONLY
  return number == ONLY;
#else
  return true;
#endif
}

/// What an audio interrupt would do. Its definition is in audio.cpp, which has no floating point.
/// The `control` drives each input that the class takes, if it is not empty.
template <int Number, class G>
void render(G& generator, std::span<q23> block, std::span<const float> control);

} // namespace firmware
