// Hard sync from a master's `.sync_out` to a slave's `.sync`, and under FM.

#include <kinds/kinds.hpp>

#include "../support/check.hpp"
#include "../support/purity.hpp"

using namespace support;

namespace wired_sync {

using kinds::Setting;

constexpr double master_hz = 1031;
constexpr double sync_ratio = 2.37;

/// A slave's frequency over a record, if its master swings by `depth` of its own at `modulator_hz`.
std::vector<float> swung(double ratio, double depth, double modulator_hz) {
  return tabulate<float>(record_length + 100, [=](double n) {
    return ratio * master_hz * (1 + depth * std::sin(2 * pi * modulator_hz * n / 48000));
  });
}

/// The `.sync_out` of a master at these frequencies.
template <class T> std::vector<float> wraps_at(const std::vector<float>& hz) {
  std::vector<T> unheard(hz.size());
  std::vector<float> wraps(hz.size());
  kinds::find<T>("phasor").make()->process(unheard, {.frequency = hz, .sync_out = wraps});
  return wraps;
}

template <class T>
std::vector<double> play_under(std::string_view name, const kinds::Signals<T>& signals) {
  const auto& kind = kinds::find<T>(name);
  const auto voice = kind.make();
  voice->set(Setting::shape, 0); // a switch plays its sine
  voice->set(Setting::ratio, sync_ratio);
  std::vector<T> out(signals.frequency.size());
  voice->process(out, signals);
  return kinds::unscaled(out, kind.level);
}

TEMPLATE_TEST_CASE("the switch's sine is clean on a wired sync, and has its predicted lines", "",
                   float, undula::q23) {
  const auto wraps = wraps_at<TestType>(swung(1, 0, 0));
  const auto hz = swung(sync_ratio, 0, 0);
  const auto x = play_under<TestType>("switching-classic", {.frequency = hz, .sync = wraps});
  CHECK(alias_db(x, master_hz) <= -115);

  const auto lines =
      kinds::find<TestType>("switching-classic")
          .predict({.tone = {undula::theory::Shape::sine, master_hz}, .ratio = sync_ratio});
  CHECK_NEAR(alias_db(x, master_hz), undula::theory::alias_db(lines), 1);
  const auto heard = spectrum(x);
  for (const undula::theory::Line& line : lines) {
    CAPTURE(line.hz);
    if (line.wanted) CHECK_NEAR(heard.amplitude(line.hz), line.amplitude, 2e-6);
  }
}

TEMPLATE_TEST_CASE("hard sync stays clean under FM, wired or in a HardSync", "", float,
                   undula::q23) {
  // Each modulator divides the pitch, so all that is wanted lies at multiples of the modulator.
  for (const double modulator_hz : cases<double>({master_hz, master_hz / 8})) {
    const bool is_fast = modulator_hz == master_hz;
    if (!is_fast && !std::same_as<TestType, float>) continue;
    const auto hz = swung(1, 0.5, modulator_hz);
    const auto slave_hz = swung(sync_ratio, 0.5, modulator_hz);
    const auto wraps = wraps_at<TestType>(hz);
    CAPTURE(modulator_hz);
    const auto wired_db = [&](std::string_view name) {
      const auto x = play_under<TestType>(name, {.frequency = slave_hz, .sync = wraps});
      return alias_db(x, modulator_hz);
    };
    const auto own_master_db = [&](std::string_view name) {
      return alias_db(play_under<TestType>(name, {.frequency = hz}), modulator_hz);
    };
    CHECK(wired_db("saw") <= -120);
    CHECK(wired_db("square") <= -120);
    CHECK(wired_db("triangle") <= -120);
    CHECK(wired_db("morphing-classic") <= -120);
    CHECK(wired_db("switching-classic") <= -110);
    CHECK(own_master_db("synced-saw") <= -120);

    // These two fade from one read head to the next, which fast FM suits less well.
    CHECK(own_master_db("synced-sine") <= (is_fast ? -93 : -110));
    CHECK(own_master_db("synced-morphing") <= (is_fast ? -80 : -96));
  }
}

} // namespace wired_sync

TEST_CASE("the least positive value restarts a phase, as an input and by the setter") {
  constexpr std::array least{std::numeric_limits<float>::denorm_min()};
  undula::Phasor<float> by_input{48000.0};
  by_input.set_frequency(480);
  by_input.reset(0.5);
  auto by_setter = by_input;

  std::array<float, 1> out{};
  by_input.process(out, {.sync = least});
  by_setter.sync(1e-45);
  by_setter.next();

  // The restart came at the very start of a step of a hundredth of a cycle.
  CHECK(std::abs(by_input.phase() - 0.01) < 1e-9);
  CHECK(by_setter.phase() == by_input.phase());
}
