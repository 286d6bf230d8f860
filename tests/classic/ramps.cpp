// Ramps against their definition: a parabola of phase, whose edges are timed here in `double`.

#include "../support/check.hpp"

using namespace support;
using namespace undula;

namespace {

constexpr std::size_t latency = Saw<float>::latency;

/// What band-limiting adds to a unit step, t samples after it.
double residual(double t) {
  constexpr double points = 2048;
  static const auto integral = [] {
    std::vector<double> sums{0};
    for (double i = 0; i < 2 * latency * points; ++i) {
      sums.push_back(sums.back() + kernel::Standard::at((i + 0.5) / points - latency));
    }
    return sums;
  }();
  if (std::abs(t) >= latency) return 0;
  const double place = (t + latency) * points;
  const auto below = static_cast<std::size_t>(place);
  return std::lerp(integral[below], integral[below + 1], fraction(place)) / integral.back() -
         (t >= 0 ? 1 : 0);
}

struct Leg {
  double hz;
  std::size_t samples;
};

/// The increment and the acceleration of each step, after a held start.
std::vector<std::pair<double, double>> steps_of(const std::vector<Leg>& legs) {
  std::vector<std::pair<double, double>> steps(latency, {legs[0].hz / 48000, 0});
  double from = legs[0].hz;
  for (const auto [hz, samples] : legs) {
    const double slope = (hz - from) / static_cast<double>(samples);
    for (std::size_t i = 1; i <= samples; ++i) {
      const double now = from + slope * static_cast<double>(i);
      steps.emplace_back(std::clamp(now, -24000.0, 24000.0) / 48000,
                         std::abs(now) < 24000 ? slope / 48000 : 0);
    }
    from = hz;
  }
  return steps;
}

/// A saw at `ratio` times a master. With a ratio of 1 that is a plain saw.
std::vector<double> exact_saw(const std::vector<Leg>& legs, double ratio, double master) {
  const auto steps = steps_of(legs);
  const auto saw = [ratio](double cycles) { return 2 * fraction(ratio * fraction(cycles)) - 1; };
  const auto piece = [ratio](double cycles) {
    return std::pair{std::floor(cycles), std::floor(ratio * fraction(cycles))};
  };
  std::vector<double> x(steps.size());
  for (std::size_t n = 0; n < x.size(); master += steps[n++].first) {
    const auto at = [&](double t) {
      return master + steps[n].first * t - steps[n].second * t * (1 - t) / 2;
    };
    x[n] += saw(master);
    for (int part = 0; part < 64; ++part) {
      for (double start = part / 64.0, end = start + 1.0 / 64;
           piece(at(start)) != piece(at(end));) {
        double before = start, after = end;
        for (int round = 0; round < 36; ++round) {
          const double middle = (before + after) / 2;
          (piece(at(middle)) == piece(at(start)) ? before : after) = middle;
        }
        for (std::size_t k = std::max(n, latency) - latency;
             k < std::min(n + latency + 2, x.size()); ++k) {
          x[k] += (saw(at(after)) - saw(at(before))) *
                  residual(static_cast<double>(k) - static_cast<double>(n) - after);
        }
        start = after;
      }
    }
  }
  return x;
}

/// In dB. Each ramp is played in two blocks, of which the first has a `.phase` of 0 if asked.
template <class Osc>
double error_db(Osc osc, const std::vector<Leg>& legs, double ratio, bool beside_input = false) {
  osc.set_frequency(legs[0].hz);
  osc.reset(0.3);
  std::vector<typename Osc::sample_type> out;
  for (const auto [hz, samples] : legs) {
    out.resize(out.size() + samples);
    const auto block = std::span{out}.last(samples);
    const std::vector<float> zeros(beside_input ? samples : 0);
    osc.ramp_frequency(hz, samples);
    if constexpr (requires { osc.set_phase_offset(0); }) {
      osc.process(block.first(samples / 3), {.phase = zeros});
    } else {
      osc.process(block.first(samples / 3));
    }
    osc.process(block.subspan(samples / 3));
  }
  const auto exact = exact_saw(legs, ratio, 0.3);
  const auto error = tabulate(out.size() - latency, [&](double n) {
    const auto i = static_cast<std::size_t>(n) + latency;
    return static_cast<double>(out[i]) / Osc::level - exact[i];
  });
  return db(rms(error) / rms(exact));
}

std::vector<Leg> zigzag(double low, double high, std::size_t samples) {
  Random random{21};
  std::vector<Leg> legs{{(low + high) / 2, 64}};
  for (int i = 0; i < 60; ++i)
    legs.push_back({i % 3 == 0 ? random.between(low, high) : i % 3 == 1 ? low : high, samples});
  return legs;
}

} // namespace

TEMPLATE_TEST_CASE("a ramped saw, synced or not, has its edges where the parabola puts them", "",
                   float, q23) {
  HardSync<Saw<TestType>> synced;
  synced.set_ratio(2.37);
  for (const double low : {30.3, 440.1, 3000.7, -200.1, -2000.3}) {
    for (const std::size_t samples : {32U, 13U, 150U}) {
      const auto legs = zigzag(low, low + 400, samples);
      CAPTURE(low, samples);
      CHECK(error_db(Saw<TestType>{}, legs, 1) < -125);
      CHECK(error_db(Saw<TestType>{}, legs, 1, true) < -125);
      if (low > 0) CHECK(error_db(synced, legs, 2.37) < -120);
    }
  }
}

TEMPLATE_TEST_CASE("a ramp waits at Nyquist for as long as it is beyond it", "", float, q23) {
  for (const std::size_t samples : {37U, 500U}) {
    CHECK(error_db(Saw<TestType>{}, zigzag(15000.3, 31000.1, samples), 1) < -120);
    CHECK(error_db(Saw<TestType>{}, zigzag(-70000.3, 31000.1, samples), 1) < -115);
  }
}

TEMPLATE_TEST_CASE("a ramp lands on the increment that the setter gives", "", Saw<float>, Sine<q23>,
                   HardSync<Saw<float>>, (WithLatency<Sine<float>, 16>),
                   (Saw<float, method::SincM>), Dsf<float>) {
  constexpr double hz = 2637.020455;
  auto ramped = tuned<TestType>(100);
  ramped.ramp_frequency(hz, 1000);
  play(ramped, 1000);
  CHECK(ramped.frequency() == tuned<TestType>(hz).frequency());
  CHECK_NEAR(ramped.frequency(), hz, 48000 * 0x1p-52);
}

TEST_CASE("a width that jumps by more than a quarter cycle is heard alike by blocks and by next") {
  const auto held = [](std::vector<float> values) {
    return values.resize(40, values.back()), values;
  };
  const auto phase = held({0.5, 0.5, 0.25, 0.375}), width = held({0.125, 0.25, 0.5, 0.75});
  auto in_blocks = tuned<Square<float>>(6000), singly = in_blocks;
  std::vector<float> a(40), b;
  in_blocks.process(a, {.phase = phase, .width = width});
  for (std::size_t n = 0; n < a.size(); ++n) {
    singly.set_phase_offset(static_cast<double>(phase[n])),
        singly.set_width(static_cast<double>(width[n]));
    b.push_back(singly.next());
  }
  CHECK(difference(a, b) < 1e-6);
}

TEMPLATE_TEST_CASE("a triangle that is all but a saw has no spike when its pitch moves", "", float,
                   q23) {
  for (const double width : {1e-4, 5e-4, 1.0 / 2048, 0.9999, 0.004}) {
    Random random{22};
    auto triangle = tuned<Triangle<TestType>>(3000);
    triangle.set_width(width);
    double highest = 0;
    for (int round = 0; round < 2000 / sweep_stride(); ++round) {
      const double hz =
          std::array{3000.0, 100.0, 6000.0, 6074 * random.between(0.99, 1.01)}[random.below(4)];
      triangle.ramp_frequency(hz, random.below(2) * random.below(40));
      highest = std::max(highest, peak(play(triangle, 32)));
    }
    CAPTURE(width);
    CHECK(highest < 1.3); // a band-limited saw overshoots to 1.18
  }
}

TEST_CASE("a triangle has the same corners by inputs and by setters after its speed turns round") {
  // Each first change is over half a cycle a sample, and those after it die away as if smoothly.
  using Hz = std::vector<float>;
  for (const Hz& hz : {Hz{-21937.5, 12187.5, 19500, 21937.5, 21937.5, 19500, 12187.5},
                       Hz{24000, 24000, -6359, -3111, -1639, -2284, -4896, -4896}}) {
    auto by_input = tuned<Triangle<q23>>(static_cast<double>(hz[0]), 48000, 0.21);
    by_input.set_width(0.75);
    auto by_setters = by_input;
    std::vector<q23> a(60), b;
    by_input.process(std::span{a}.first(hz.size()), {.frequency = hz});
    by_input.process(std::span{a}.subspan(hz.size()));
    for (std::size_t n = 0; n < a.size(); ++n) {
      by_setters.set_frequency(static_cast<double>(hz[std::min(n, hz.size() - 1)]));
      b.push_back(by_setters.next());
    }
    CHECK(difference(a, b) == 0);
  }
}

TEMPLATE_TEST_CASE("frequency() follows a ramp from beyond Nyquist, and one without end", "",
                   Saw<float>, Sine<q23>, HardSync<Saw<float>>) {
  auto osc = tuned<TestType>(30000);
  osc.ramp_frequency(0, 30);
  for (double expected = 30000; expected > -3000; expected -= 1000, osc.next()) {
    CHECK_NEAR(osc.frequency(), std::clamp(expected, 0.0, 24000.0), 1e-6);
  }
  osc.set_frequency(440);
  osc.ramp_frequency(1e6, ~std::size_t{0});
  play(osc, 1000);
  CHECK_NEAR(osc.frequency(), 440, sizeof(std::size_t) > 4 ? 1e-6 : 0.25);
}
