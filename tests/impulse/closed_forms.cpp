#include "../support/check.hpp"

using namespace support;
using namespace undula;

namespace {

struct Series {
  double hz;
  double a;
  double spacing;
  std::size_t partials;
};

struct Options {
  bool cosine = false;
  bool two_sided = false;
  bool by_power = false;
  double width = -1; // unipolar
};

/// Partial by partial, with amplitudes kept in range by their logarithms.
std::vector<double> direct_sum(const Series& s, const Options& options, double start,
                               std::size_t count) {
  int n = 0;
  while (static_cast<std::size_t>(n) < s.partials && std::abs(s.hz) * (1 + n * s.spacing) < 24000)
    ++n;
  const int largest = std::abs(s.a) > 1 ? n - 1 : 0;
  std::vector<double> sum(count);
  double norm = 0;
  for (int k = options.two_sided ? 1 - n : 0; k < n; ++k) {
    const double amplitude =
        std::pow(std::abs(s.a), std::abs(k) - largest) * (s.a < 0 && k % 2 != 0 ? -1 : 1);
    norm += options.by_power ? amplitude * amplitude : std::abs(amplitude);
    const auto partial = [&](double p) {
      return amplitude *
             std::sin(2 * pi * (fraction(p * (1 + k * s.spacing)) + (options.cosine ? 0.25 : 0)));
    };
    for (std::size_t i = 0; i < count; ++i) {
      const double p = start + static_cast<double>(i) * s.hz / 48000;
      sum[i] += options.width < 0 ? partial(p) : (partial(p) - partial(p - options.width)) / 2;
    }
  }
  for (double& sample : sum) sample /= options.by_power ? std::sqrt(norm) : norm;
  return sum;
}

const std::vector<Series> all_series{
    {440, 0.5, 1, 99},          {440, 0, 1, 99},        {375, 1, 1, 99},
    {375, -1, 1, 99},           {375, 1 - 1e-9, 1, 99}, {375, 1 + 1e-12, 1, 30},
    {375.0001, -0.9999, 1, 99}, {-220, 1.5, 1.414, 99}, {100, -30, 0.5, 999},
    {1000, 0.9, 0, 5},          {5000, 0.7, 7, 9},      {0, 0.8, 1, 20},
    {27.5, 1, 1, 999},          {23000, 1, 1, 9},       {440, 2, 1, 1},
    {440, 1e-200, 2, 2}};

template <class O> void check_dsf(const Options& options, double margin) {
  O dsf; // one object throughout, so that stale coefficients would show
  dsf.set_fade(false);
  if constexpr (requires { dsf.set_width(0); }) dsf.set_width(options.width);
  for (const Series& s : all_series) {
    for (const double start : {0.0, 1e-9, 0.5, 0.3}) {
      dsf.reset(start);
      dsf.set_partials(s.partials);
      dsf.set_rolloff(s.a);
      dsf.set_frequency(s.hz);
      dsf.set_spacing(s.spacing);
      CAPTURE(s.hz, s.a, s.spacing, s.partials, start);
      CHECK(difference(play(dsf, 140), direct_sum(s, options, start, 140)) < margin);
    }
  }
}

} // namespace

TEMPLATE_TEST_CASE("Dsf equals its direct sum, at its 0/0 points too", "", double, float, q23) {
  using T = TestType;
  const double margin = std::is_same_v<T, double> ? 1e-9 : 3e-6;
  check_dsf<Dsf<T>>({}, margin);
  check_dsf<Dsf<T, dsf::Cosine>>({.cosine = true}, margin);
  check_dsf<Dsf<T, dsf::Sine, dsf::TwoSided, dsf::ByPower>>({.two_sided = true, .by_power = true},
                                                            50 * margin);
  check_dsf<Dsf<T, dsf::Cosine, dsf::OneSided, dsf::ByPeak, polarity::Bipolar>>(
      {.cosine = true, .width = 0.3}, margin);
}

TEST_CASE("Dsf follows its count of partials from 65537 down to 1") {
  for (const double a : {0.0, 1.0, -1.0}) {
    auto dsf = tuned<Dsf<double>>(0.25);
    dsf.set_rolloff(a);
    for (const std::size_t partials : {65537U, 65536U, 257U, 2U, 1U}) {
      dsf.set_partials(partials);
      dsf.reset();
      CHECK(difference(play(dsf, 12), direct_sum({0.25, a, 1, partials}, {}, 0, 12)) < 1e-9);
    }
    dsf.set_partials(0);
    CHECK(peak(play(dsf, 12)) == 0);
  }
}

TEMPLATE_TEST_CASE("Sinc_M equals its direct sum, and leaves out a harmonic on Nyquist", "", double,
                   float, q23) {
  for (const double hz :
       {27.5, 440.0, 1000.0, -1000.0, 48000.0 / 47, 12000.0, 23999.0, 24000.0, 0.0}) {
    for (const std::size_t harmonics : {0U, 3U, 1000U}) {
      auto train = tuned<BlitSincM<TestType>>(hz);
      auto bipolar = tuned<BlitSincM<TestType, polarity::Bipolar>>(hz);
      train.set_fade(false), bipolar.set_fade(false);
      train.set_harmonics(harmonics), bipolar.set_harmonics(harmonics);
      bipolar.set_width(0.25);
      const auto pulse = [&](double n, double lag) {
        double sum = 1;
        for (std::size_t k = 1; k <= harmonics && static_cast<double>(k) * std::abs(hz) < 24000;
             ++k) {
          sum += 2 * std::cos(2 * pi * static_cast<double>(k) * (n * hz / 48000 - lag));
        }
        return sum * std::abs(hz) / 48000;
      };
      const double margin = std::is_same_v<TestType, double> ? 1e-10 : 2e-6;
      CAPTURE(hz, harmonics);
      CHECK(difference(play(train, 200), tabulate(200, [&](double n) { return pulse(n, 0); })) <
            margin);
      CHECK(difference(play(bipolar, 200), tabulate(200, [&](double n) {
                         return pulse(n, 0) - pulse(n, 0.25);
                       })) < margin);
    }
  }
}

TEMPLATE_TEST_CASE("windowed sincs overlap correctly at high pitch", "", double, float, q23) {
  using Kernel = kernel::Blackman<32, 90>;
  for (const double hz : {440.0, 9000.1, 23000.0}) {
    const auto train = [&](double n, double lag) {
      double sum = 0;
      for (int k = -20; k < 200; ++k) {
        const double t = n - (k + lag - 0.2) * 48000 / hz;
        const double window = 0.42 + 0.5 * std::cos(pi * t / 16) + 0.08 * std::cos(pi * t / 8);
        if (std::abs(t) < 16)
          sum += window * (std::abs(t) < 1e-9 ? 0.9 : std::sin(0.9 * pi * t) / (pi * t));
      }
      return sum;
    };
    auto bipolar = tuned<BlitSws<TestType, Kernel, polarity::Bipolar>>(hz, 48000, 0.2);
    bipolar.set_width(0.4);
    CHECK(difference(play(tuned<BlitSws<TestType, Kernel>>(hz, 48000, 0.2), 300),
                     tabulate(300, [&](double n) { return train(n, 0); })) < 5e-5);
    CHECK(difference(play(bipolar, 300),
                     tabulate(300, [&](double n) { return train(n, 0) - train(n, 0.4); })) < 5e-5);
  }
}
