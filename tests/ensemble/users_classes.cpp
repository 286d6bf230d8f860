// A user's class in the ensembles and `mix_into`: a subclass of ours, a wrapper, and a class with a
// generic `process`. Each plays a saw at half its level, so a call that is bypassed is heard.

#include "../support/check.hpp"

using namespace support;
using namespace undula;

namespace {

using PlainSaw = Saw<float, method::Naive>;

void halve(std::span<float> block) {
  for (float& sample : block) sample /= 2;
}

/// It leaves the `process` with inputs as it is, and plays an octave above what it is told.
struct SawSubclass : PlainSaw {
  using PlainSaw::PlainSaw, PlainSaw::process;
  static constexpr double transposition = 2;

  void set_frequency(double hz) { PlainSaw::set_frequency(transposition * hz); }
  void ramp_frequency(double hz, std::size_t samples) {
    PlainSaw::ramp_frequency(transposition * hz, samples);
  }
  float next() { return PlainSaw::next() / 2; }
  void process(std::span<float> out) {
    PlainSaw::process(out);
    halve(out);
  }
};

/// It has no ramps and no `sync`, so both reach it as inputs.
class SawWrapper {
public:
  using sample_type = float;
  using Inputs = PlainSaw::Inputs;
  static constexpr int latency = 0;
  static constexpr double level = 1;
  static constexpr double transposition = 1;

  explicit SawWrapper(double rate) : saw_{rate} {}
  void set_sample_rate(double hz) { saw_.set_sample_rate(hz); }
  void set_frequency(double hz) { saw_.set_frequency(hz); }
  void reset(double cycles) { saw_.reset(cycles); }
  [[nodiscard]] double sample_rate() const { return saw_.sample_rate(); }
  [[nodiscard]] double frequency() const { return saw_.frequency(); }
  float next() { return saw_.next() / 2; }
  void process(std::span<float> out, const Inputs& inputs = {}) {
    saw_.process(out, inputs);
    halve(out);
  }

private:
  PlainSaw saw_;
};

struct GenericSaw : SawWrapper {
  using SawWrapper::SawWrapper;

  void process(std::span<float> out) { SawWrapper::process(out); }
  template <class In> void process(std::span<float> out, const In& inputs) {
    static_assert(std::same_as<In, Inputs>);
    SawWrapper::process(out, inputs);
  }
};

/// A glide, then a held note: first in a block, and then sample by sample.
template <class O> std::vector<float> glide_of(O oscillator, double transposition) {
  if constexpr (requires { oscillator.set_ratio(1.0); }) oscillator.set_ratio(2.37);
  oscillator.set_frequency(411.3 * transposition);
  oscillator.ramp_frequency(633.7 * transposition, 100);
  std::vector<float> out(300);
  oscillator.process(out);
  for (int n = 0; n < 200; ++n) out.push_back(oscillator.next());
  return out;
}

template <class User, template <class> class Ensemble, class... Arguments>
double distance_from_half(Arguments... arguments) {
  auto expected = glide_of(Ensemble<PlainSaw>{48000, arguments...}, User::transposition);
  halve(expected);
  return difference(glide_of(Ensemble<User>{48000, arguments...}, 1), expected);
}

template <class O> using TwoVoices = Unison<O, 2>;
template <class O> using Late = WithLatency<O, 8>;
template <class O> using FadedVoices = Unison<WithCrossfade<O, 8>, 2>;

} // namespace

TEMPLATE_TEST_CASE("no call of a user's class is bypassed", "", SawSubclass, SawWrapper,
                   GenericSaw) {
  CHECK(distance_from_half<TestType, TwoVoices>(Seed{1}) < 1e-5);
  CHECK(distance_from_half<TestType, FadedVoices>(Seed{1}) < 1e-5);
  CHECK(distance_from_half<TestType, Late>() < 1e-5);

  auto mixed = tuned<TestType>(441.3);
  auto alone = mixed;
  std::vector<float> left(200), right(200);
  mix_into(std::span{left}.first(100), mixed, 1);
  mix_into(std::span{left}.last(100), std::span{right}.last(100), mixed, 1, 1);
  CHECK(difference(left, tabulate(200, [&](double /*n*/) { return alone.next(); })) < 1e-6);
  CHECK(difference(std::span{left}.last(100), std::span{right}.last(100)) == 0);
}

TEMPLATE_TEST_CASE("a user's slave is restarted through its own calls", "", SawSubclass, SawWrapper,
                   GenericSaw) {
  HardSync<TestType> synced{48000};
  synced.set_frequency(411.3);
  synced.set_ratio(2.37 / TestType::transposition);
  auto by_next = synced;
  const auto expected =
      tabulate(400, [](double n) { return fraction(2.37 * fraction(n * 411.3 / 48000)) - 0.5; });
  CHECK(difference(play(synced, 400), expected) < 1e-5);
  CHECK(difference(tabulate(400, [&](double /*n*/) { return by_next.next(); }), expected) < 1e-5);
}
