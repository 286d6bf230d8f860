// Other libraries, each if it is installed.

#include <cstring>
#include <memory>

#include "patch.hpp"

#ifdef BENCH_HAS_STK
#include <stk/BlitSaw.h>
#include <stk/SineWave.h>
#endif

#if defined(BENCH_HAS_SLEEF) && (defined(__SSE2__) || defined(__aarch64__))
#include <sleef.h>

#include <undula/detail/lanes.hpp>
#if defined(__AVX512F__)
#define BENCH_SLEEF_SINE Sleef_sinf16_u35avx512f
constexpr std::uint32_t sleef_lanes = 16;
#elif defined(__AVX2__)
#define BENCH_SLEEF_SINE Sleef_sinf8_u35avx2
constexpr std::uint32_t sleef_lanes = 8;
#else
#define BENCH_SLEEF_SINE Sleef_sinf4_u35
constexpr std::uint32_t sleef_lanes = 4;
#endif
#endif

#ifdef BENCH_HAS_FAUST
#include <faust/dsp/dsp.h>
#include <faust/gui/MapUI.h>
#include <faust/gui/meta.h>

#include <faust_saw.h>
#endif

namespace bench {
namespace {

#ifdef BENCH_HAS_STK
template <class Generator> struct Stk {
  std::shared_ptr<Generator> generator = std::make_shared<Generator>();

  void set_frequency(double hz) { generator->setFrequency(hz); }
  void process(std::span<float> out) {
    for (float& sample : out) sample = static_cast<float>(generator->tick());
  }
};
#endif

#ifdef BENCH_HAS_FAUST
class Faust {
public:
  Faust() {
    saw_->init(static_cast<int>(rate));
    MapUI controls;
    saw_->buildUserInterface(&controls);
    hz_ = controls.getParamZone("hz");
  }

  void set_frequency(double hz) { *hz_ = static_cast<float>(hz); }
  void process(std::span<float> out) {
    float* channel = out.data();
    saw_->compute(static_cast<int>(out.size()), nullptr, &channel);
  }

private:
  std::shared_ptr<FaustSaw> saw_ = std::make_shared<FaustSaw>();
  float* hz_ = nullptr;
};
#endif

template <class Peer> Player steady(double hz) {
  Peer peer;
  peer.set_frequency(hz);
  return [peer](std::span<float> out) mutable { peer.process(out); };
}

template <class Peer> void add_peer_saw(Rows& rows, const std::string& name) {
  rows.push_back(patch_row(
      name, [](std::size_t /*voice*/) { return Peer{}; }, undula::theory::Shape::saw));
  add_saw(rows, name, steady<Peer>);
}

} // namespace

void add_peers([[maybe_unused]] Rows& rows) {
  using undula::theory::Shape;
  using undula::theory::Tone;

#ifdef BENCH_HAS_STK
  stk::Stk::setSampleRate(rate);
  add_peer_saw<Stk<stk::BlitSaw>>(rows, "STK BlitSaw");
  rows.push_back(row("STK BlitSaw .frequency", []() -> Player {
    return [saw = Stk<stk::BlitSaw>{}, hz = frequency_input()](std::span<float> out) mutable {
      for (std::size_t n = 0; n < out.size(); ++n) {
        saw.set_frequency(static_cast<double>(hz[n]));
        saw.process(out.subspan(n, 1));
      }
    };
  }));
  rows.push_back(row(
      "STK SineWave", [] { return steady<Stk<stk::SineWave>>(440); }, Tone{Shape::sine}));
#endif

#ifdef BENCH_HAS_FAUST
  add_peer_saw<Faust>(rows, "Faust os.sawtooth");
#endif

#if defined(BENCH_SLEEF_SINE) && !defined(UNDULA_NO_SIMD)
  const auto sleef = []() -> Player {
    return [phase = std::uint32_t{0}](std::span<float> out) mutable {
      using namespace undula::detail;
      constexpr std::uint32_t lanes = sleef_lanes;
      constexpr auto increment = static_cast<std::uint32_t>(440 / rate * 0x1p32);
      auto phases =
          generate<lanes>([](std::size_t i) { return static_cast<std::uint32_t>(i) * increment; }) +
          phase;
      for (std::size_t n = 0; n < out.size(); n += lanes, phases += lanes * increment) {
        const auto radians = convert<float>(as_signed(phases)) * static_cast<float>(pi * 0x1p-31);
        store(&out[n], Lanes<float, lanes>{BENCH_SLEEF_SINE(radians.native)});
      }
      phase = phases[0];
    };
  };
  rows.push_back(row("SLEEF sinf u35", sleef, Tone{Shape::sine}));
#endif
}

} // namespace bench
