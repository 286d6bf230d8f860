// The trains' policies that hold the peak or the power: Stilson and Smith 1996, 4.3.

#include "../support/check.hpp"

using namespace support;
using namespace undula;

namespace {

template <class T, class Scaling, class Polarity = polarity::Unipolar>
using ScaledSws = BlitSws<T, kernel::Standard, Polarity, Scaling>;
template <class T, class Scaling, class Polarity = polarity::Unipolar>
using ScaledSincM = BlitSincM<T, Polarity, Scaling>;

/// Each of these has a whole number of cycles in 4801 samples at 48010 Hz.
constexpr double scaling_rate = 48010;
constexpr std::size_t scaling_length = 4801;
constexpr std::array scaling_pitches{10.0,   30.0,   440.0,  -440.0,  1230.0,  3010.0,
                                     5230.0, 7010.0, 9990.0, 10990.0, 11890.0, 15010.0};

template <class Train> std::vector<double> whole_cycles(double hz) {
  return play(tuned<Train>(hz, scaling_rate), scaling_length);
}

/// The power of all but the mean, against that of a full sine.
double loudness_db(const std::vector<double>& x) {
  return db(std::sqrt(2 * (rms(x) * rms(x) - mean(x) * mean(x))));
}

} // namespace

TEMPLATE_TEST_CASE("by peak, a train peaks at 1 at every pitch", "", float, q23) {
  for (const double hz : scaling_pitches) {
    CAPTURE(hz);
    CHECK_NEAR(peak(whole_cycles<ScaledSws<TestType, scaling::ByPeak>>(hz)), 1, 1e-3);
    CHECK_NEAR(peak(whole_cycles<ScaledSincM<TestType, scaling::ByPeak>>(hz)), 1, 1e-5);
  }
}

TEMPLATE_TEST_CASE("by power, a train is as loud as a full sine at every pitch", "", float, q23) {
  for (const double hz : scaling_pitches) {
    CAPTURE(hz);
    CHECK_NEAR(loudness_db(whole_cycles<ScaledSws<TestType, scaling::ByPower>>(hz)), 0, 0.01);
    CHECK_NEAR(loudness_db(whole_cycles<ScaledSincM<TestType, scaling::ByPower>>(hz)), 0, 1e-3);
  }
}

TEST_CASE("a scaled periodic sinc keeps its level with few harmonics") {
  auto by_peak = tuned<ScaledSincM<float, scaling::ByPeak>>(110, scaling_rate);
  auto by_power = tuned<ScaledSincM<float, scaling::ByPower>>(110, scaling_rate);
  for (const std::size_t harmonics : {1U, 2U, 12U}) {
    CAPTURE(harmonics);
    by_peak.set_harmonics(harmonics);
    by_power.set_harmonics(harmonics);
    CHECK_NEAR(peak(play(by_peak, scaling_length)), 1, 1e-5);
    CHECK_NEAR(loudness_db(play(by_power, scaling_length)), 0, 1e-3);
  }
}

TEST_CASE("by power, the two halves of a bipolar train share the power") {
  using polarity::Bipolar;
  CHECK_NEAR(loudness_db(whole_cycles<ScaledSws<double, scaling::ByPower, Bipolar>>(110)), 0, 0.02);
  CHECK_NEAR(loudness_db(whole_cycles<ScaledSincM<double, scaling::ByPower, Bipolar>>(110)), 0,
             0.02);
}

TEMPLATE_TEST_CASE("by power, the slowest pulses stop growing and fit fixed point", "",
                   (ScaledSws<q23, scaling::ByPower>), (ScaledSincM<q23, scaling::ByPower>)) {
  // 8192 equal harmonics with the power of a sine peak at the root of their count.
  for (const double hz : {48000.0 / 16384, 1.0, 0.01}) {
    CAPTURE(hz);
    CHECK_NEAR(db(peak(play(tuned<TestType>(hz), 100)) / std::sqrt(8192)), 0, 0.4);
  }
  CHECK(peak(play(tuned<TestType>(0), 100)) == 0);
}

TEMPLATE_TEST_CASE("a scaled train glides alike by blocks and by next()", "",
                   (ScaledSws<float, scaling::ByPower>), (ScaledSws<q23, scaling::ByPeak>),
                   (ScaledSincM<float, scaling::ByPower>)) {
  auto by_blocks = tuned<TestType>(-900);
  by_blocks.ramp_frequency(14000, 3000);
  auto by_samples = by_blocks;
  const auto stepped = tabulate(
      3200, [&](double /*n*/) { return static_cast<double>(by_samples.next()) / TestType::level; });
  CHECK(difference(play(by_blocks, 3200), stepped) < 1e-4);
}
