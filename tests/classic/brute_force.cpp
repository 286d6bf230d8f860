// The edge engine against the definition: the exact waveform, finely sampled and then filtered.

#include <numeric>

#include <kinds/kinds.hpp>

#include "../support/check.hpp"
#include "exact.hpp"

using namespace support;
using namespace undula;
using theory::Shape;

namespace {

constexpr std::size_t taps = kernel::Standard::taps;
constexpr std::size_t sample_count = 400;

struct Inputs {
  std::vector<float> frequency, phase, width, sync;
};

/// Lagrange's polynomial through `order` + 1 samples, with as many after the step as before it.
template <class Values> double between(const Values& values, std::size_t n, double t, int order) {
  const int first =
      std::clamp(static_cast<int>(n) - order / 2, 0, static_cast<int>(sample_count) - 1 - order);
  double sum = 0;
  for (int i = first; i <= first + order; ++i) {
    auto term = static_cast<double>(values[static_cast<std::size_t>(i)]);
    for (int j = first; j <= first + order; ++j)
      term *= j == i ? 1 : (static_cast<double>(n) + t - j) / (i - j);
    sum += term;
  }
  return sum;
}

/// Between samples the inputs move on polynomials of this `order`.
std::vector<double> brute_force(Shape shape, const Inputs& in, int order) {
  constexpr std::size_t points = 256, finer = 128;
  std::vector<double> free{0}; // the phase without restarts or offsets
  for (const float hz : in.frequency) free.push_back(free.back() + static_cast<double>(hz) / 48000);
  std::vector<double> fine;
  double origin = 0;
  for (std::size_t n = 0; n + 1 < sample_count; ++n) {
    const auto restart = static_cast<double>(in.sync[n]);
    const double later = restart > 0 ? between(free, n, restart, order) : origin;
    const auto at = [&](double point) {
      const double t = point / points;
      const double phase = between(free, n, t, order) - (t >= restart ? later : origin);
      const double width = between(in.width, n, t, order);
      return exact(shape, fraction(phase + between(in.phase, n, t, order)), width) +
             (shape == Shape::square ? 2 * width : 0);
    };
    double before = at(0);
    for (std::size_t i = 0; i < points; ++i) {
      const auto point = static_cast<double>(i);
      const double after = at(point + 1);
      fine.push_back(std::abs(after - before) < 0.01 ? (before + after) / 2
                                                     : mean(tabulate(finer, [&](double j) {
                                                         return at(point + (j + 0.5) / finer);
                                                       })));
      before = after;
    }
    origin = later;
  }
  static const auto filter = tabulate(taps * points, [](double i) {
    return kernel::Standard::at((i + 0.5) / points - taps / 2.0);
  });
  return tabulate(sample_count - taps - 1, [&, area = mean(filter) * taps * points](double n) {
    return std::inner_product(filter.begin(), filter.end(),
                              &fine[static_cast<std::size_t>(n) * points], 0.0) /
           area;
  });
}

template <class T> std::vector<double> error_of(const char* name, const Inputs& in, int order) {
  const auto& kind = kinds::find<T>(name);
  const auto voice = kind.make();
  voice->set(kinds::Setting::reset, -static_cast<double>(in.frequency[0]) * taps / 2 / 48000);
  std::vector<T> out(sample_count);
  voice->process(
      out, {.frequency = in.frequency, .phase = in.phase, .width = in.width, .sync = in.sync});
  auto error = brute_force(kind.shape, in, order);
  for (std::size_t n = 0; n < error.size(); ++n) {
    // The square's mean is taken away sample by sample, and not through the kernel.
    const double level =
        kind.shape == Shape::square ? 2 * static_cast<double>(in.width[n + taps / 2]) : 0;
    error[n] -= static_cast<double>(out[n + taps]) / kind.level + level;
  }
  return {error.begin() + taps, error.end()}; // the start has no past to go by
}

} // namespace

TEMPLATE_TEST_CASE("under all inputs at once, the output is the exact waveform filtered", "", float,
                   q23) {
  Random random{11};
  for (int round = 0; round < 12 / sweep_stride(); ++round) {
    const auto wander = [&](double centre, double depth) {
      const double speed = random.log_between(0.01, 0.1);
      const double start = random.between(0, 7);
      return tabulate<float>(
          sample_count, [=](double n) { return centre + depth * std::sin(start + speed * n); });
    };
    const double pitch = random.log_between(100, 6000);
    const Inputs in{wander(pitch, 2 * pitch), wander(0, 1), wander(0.5, 0.45),
                    tabulate<float>(sample_count, [&](double /*n*/) {
                      return std::max(random.between(-20, 1), 0.0);
                    })};
    for (const char* name : {"saw", "square", "triangle"}) {
      const auto error = error_of<TestType>(name, in, 7);
      CAPTURE(round, name);
      // A restart of the triangle is drawn in straight lines, and any restart leaves out the small
      // jump in curvature.
      const bool curved = name == std::string_view{"triangle"};
      CHECK(peak(error) < (curved ? 0.04 : 7e-5));
      CHECK(db(rms(error)) < (curved ? -50 : -98));
    }
  }
}

TEMPLATE_TEST_CASE("a triangle's side may shrink to nothing and grow again", "", float, q23) {
  Random random{33};
  for (int round = 0; round < 12 / sweep_stride(); ++round) {
    const double depth = round % 2 == 0 ? 0.5 : -0.5;
    const double turn = random.between(150, 250);
    const auto width = tabulate<float>(sample_count, [=](double n) {
      return 0.5 + depth * std::cos(2 * pi * 50 * (n - turn) / 48000);
    });
    const std::vector<float> pitch(sample_count, static_cast<float>(random.between(1000, 6000)));
    const std::vector<float> none(sample_count, 0);
    CAPTURE(round);
    CHECK(peak(error_of<TestType>("triangle", {pitch, none, width, none}, 7)) < 1e-4);
  }
}

TEMPLATE_TEST_CASE("inputs that jump neither ring nor make a false edge", "", float, q23) {
  Random random{14};
  for (int round = 0; round < 12 / sweep_stride(); ++round) {
    const auto steps = [&](double low, double high) {
      double value = random.between(low, high);
      return tabulate<float>(sample_count, [&](double n) {
        return static_cast<int>(n) % (6 + round) == 0 && random.below(2) == 0
                   ? value = random.between(low, high)
                   : value;
      });
    };
    const Inputs in{steps(-3000, 5000), steps(0, 0.3), steps(0.1, 0.9),
                    std::vector<float>(sample_count)};
    Inputs one_width = in; // or the triangle's sides would curve
    one_width.width.assign(sample_count, in.width[0]);
    CAPTURE(round);
    CHECK(peak(error_of<TestType>("square", in, 1)) < 3e-4);
    CHECK(peak(error_of<TestType>("triangle", one_width, 1)) < 5e-5);
  }
}
