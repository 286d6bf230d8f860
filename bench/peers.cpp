// Other libraries, each if it is installed.

#include <cstring>
#include <memory>

#include "rows.hpp"

#ifdef BENCH_HAS_STK
#include <stk/BlitSaw.h>
#include <stk/SineWave.h>
#endif

#if defined(BENCH_HAS_SLEEF) && (defined(__SSE2__) || defined(__aarch64__))
#include <sleef.h>

#include <undula/detail/lanes.hpp>
#if defined(__AVX512F__)
#define BENCH_SLEEF_SINE Sleef_sinf16_u35avx512f
#elif defined(__AVX2__)
#define BENCH_SLEEF_SINE Sleef_sinf8_u35avx2
#else
#define BENCH_SLEEF_SINE Sleef_sinf4_u35
#endif
#endif

#ifdef BENCH_HAS_FAUST
#include <faust/dsp/dsp.h>
#include <faust/gui/MapUI.h>
#include <faust/gui/meta.h>

#include <faust_saw.h>
#endif

namespace bench {

void add_peers([[maybe_unused]] Rows& rows) {
  using undula::theory::Shape;
  using undula::theory::Tone;

#ifdef BENCH_HAS_STK
  stk::Stk::setSampleRate(rate);
  const auto ticks = [](auto generator, double hz) -> Player {
    generator->setFrequency(hz);
    return [generator](std::span<float> out) {
      for (float& sample : out) sample = static_cast<float>(generator->tick());
    };
  };
  add_saw(rows, "STK BlitSaw",
          [=](double hz) { return ticks(std::make_shared<stk::BlitSaw>(), hz); });
  rows.push_back(row(
      "STK SineWave", [=] { return ticks(std::make_shared<stk::SineWave>(), 440); },
      Tone{Shape::sine}));
#endif

#ifdef BENCH_HAS_FAUST
  const auto faust = [](double hz) -> Player {
    auto saw = std::make_shared<FaustSaw>();
    saw->init(static_cast<int>(rate));
    MapUI controls;
    saw->buildUserInterface(&controls);
    controls.setParamValue("hz", static_cast<float>(hz));
    return [saw](std::span<float> out) {
      float* channel = out.data();
      saw->compute(static_cast<int>(out.size()), nullptr, &channel);
    };
  };
  add_saw(rows, "Faust os.sawtooth", faust);
#endif

#if defined(BENCH_SLEEF_SINE) && !defined(UNDULA_NO_SIMD)
  const auto sleef = []() -> Player {
    return [phase = std::uint32_t{0}](std::span<float> out) mutable {
      using namespace undula::detail;
      constexpr std::uint32_t lanes = native_lanes<float>;
      constexpr auto increment = static_cast<std::uint32_t>(440 / rate * 0x1p32);
      auto phases =
          generate<lanes>([](std::size_t i) { return static_cast<std::uint32_t>(i) * increment; }) +
          phase;
      for (std::size_t n = 0; n < out.size(); n += lanes, phases += lanes * increment) {
        store(&out[n], Lanes<float, lanes>{BENCH_SLEEF_SINE(convert<float>(as_signed(phases)) *
                                                            static_cast<float>(pi * 0x1p-31))});
      }
      phase = phases[0];
    };
  };
  rows.push_back(row("SLEEF sinf u35", sleef, Tone{Shape::sine}));
#endif
}

} // namespace bench
