#include <undula/parts.hpp>

#include "../support/allocations.hpp"
#include "../support/check.hpp"
#include "own_waves.hpp"

using namespace support;
using namespace undula;

namespace blep_buffer_tests {

constexpr std::size_t latency = BlepBuffer<float>::latency;
constexpr std::size_t settled = 2 * latency;

template <class T> spectral::Score score_of_saw(double level) {
  const auto x = own_saw<T>(1031, 0, level, settled + record_length);
  return score(from_sample_on(x, settled), {theory::Shape::saw, 1031});
}

/// The response to `naive(n)`, with `edge(buffer)` called before sample `edge_at`.
template <class T, class Naive, class Edge>
std::vector<double> response(Naive naive, double edge_at, Edge edge) {
  BlepBuffer<T> blep;
  return tabulate(96, [&](double n) {
    if (n == edge_at) edge(blep);
    return static_cast<double>(blep.next(static_cast<T>(naive(n))));
  });
}

/// The response to a jump from 0 to a half, which sample `first_high` is the first to show.
template <class T> std::vector<double> step_response(double first_high, double ago) {
  return response<T>([=](double n) { return n >= first_high ? 0.5 : 0; }, first_high,
                     [=](auto& blep) { blep.add_step(ago, 0.5); });
}

/// The convolution of `wave(t)`, which is 0 until t = 0, with the kernel: by quadrature.
template <class Wave> double filtered(Wave wave, double time) {
  constexpr int points = 512;
  const double start = -static_cast<double>(latency);
  const auto integral = [&](double end, auto weight) {
    const double width = (std::clamp(end, start, -start) - start) / points;
    double sum = 0;
    for (int i = 0; i < points; ++i) {
      for (const double node : {0.5 - std::sqrt(1.0 / 12), 0.5 + std::sqrt(1.0 / 12)}) {
        const double t = start + (i + node) * width;
        sum += kernel::Standard::at(t) * weight(t) * width;
      }
    }
    return sum;
  };
  static const double area = integral(-start, [](double /*t*/) { return 1.0; });
  return integral(time, [&](double t) { return wave(time - t); }) / area;
}

template <class T> void check_odd_values() {
  CHECK(step_response<T>(8, not_a_number) == step_response<T>(8, 0));
  CHECK(step_response<T>(8, -3) == step_response<T>(8, 0));
  CHECK(step_response<T>(8, infinity) == step_response<T>(8, 1));

  const auto silence = [](double /*n*/) { return 0.0; };
  for (const double size : {not_a_number, 1e-40, 1e-310}) {
    CHECK(peak(response<T>(silence, 8, [=](auto& blep) { blep.add_step(0.3, size); })) == 0);
    CHECK(peak(response<T>(silence, 8, [=](auto& blep) { blep.add_corner(0.3, size); })) == 0);
  }
  const auto nothing = [](auto& /*blep*/) {};
  CHECK(peak(response<T>([](double /*n*/) { return not_a_number; }, 0, nothing)) == 0);

  const auto wild = response<T>([](double n) { return n < 8 ? infinity : 0.25; }, 8,
                                [](auto& blep) {
                                  blep.add_step(0.3, -infinity);
                                  blep.add_corner(0.6, 1e300);
                                });
  CHECK(peak(wild) < 2e15);
  CHECK(from_sample_on(wild, 8 + settled) == std::vector(wild.size() - 8 - settled, 0.25));
}

TEST_CASE("a saw on a BlepBuffer is as clean as Saw, in every sample type") {
  for (const auto& result :
       {score_of_saw<float>(1), score_of_saw<double>(1), score_of_saw<q31>(0.5)}) {
    CHECK(result.alias_db < -135);
    CHECK(std::abs(result.droop_db) < 0.01);
  }
  // The naive sample is rounded, and near an edge the output is rounded once more.
  const double rounding_db = db(theory::rounding_floor<q15>(0.5) * std::sqrt(3.0));
  CHECK_NEAR(score_of_saw<q15>(0.5).alias_db, rounding_db + 1, 2);
  // A format with a wide range holds a loud wave as well as q31 holds a quiet one.
  CHECK(score_of_saw<Fixed<32, 0>>(0x1p30).alias_db < -135);
}

TEST_CASE("after a pre-roll of twice the latency, a BlepBuffer plays the stream of Saw") {
  const auto check = []<class Kernel>(Kernel /*kernel*/, double hz, double phase) {
    constexpr int late = BlepBuffer<float, Kernel>::latency;
    const auto own =
        own_saw<float, Kernel>(hz, fraction(phase - late * hz / 48000), 1, 500 + 2 * late);
    const auto saw = play(tuned<Saw<float, method::Blep<Kernel>>>(hz, 48000, phase), 500);
    CHECK(difference(from_sample_on(own, 2 * late), saw) < 1e-6);
  };
  check(kernel::Standard{}, 1031, 0);
  check(kernel::Standard{}, 9001, 0.7);
  check(kernel::Short{}, 1031, 0.99);
}

TEST_CASE("a step and a corner come out as their convolutions with the kernel") {
  for (const double ago : {0.0, 0.37, 1.0}) {
    INFO("ago " << ago);
    const double edge = 8 - ago;
    const auto expected = [&](auto wave) {
      return tabulate(96, [&](double n) { return filtered(wave, n - latency - edge); });
    };
    const auto step = expected([](double /*t*/) { return 0.5; });
    CHECK(difference(step_response<double>(8, ago), step) < 2e-7);
    CHECK(difference(step_response<q31>(8, ago), step) < 2e-7);

    constexpr double slope = 0.01;
    const auto ramp = [&](double n) { return slope * std::max(n - edge, 0.0); };
    const auto bend = [&](auto& blep) { blep.add_corner(ago, slope); };
    const auto corner = expected([](double t) { return slope * t; });
    CHECK(difference(response<double>(ramp, 8, bend), corner) < 2e-9);
    CHECK(difference(response<q31>(ramp, 8, bend), corner) < 2e-8);
  }
}

TEST_CASE("a jump right at a sample may be told before that sample or after it") {
  CHECK(difference(step_response<float>(8, 0), step_response<float>(9, 1)) < 3e-7);
}

TEST_CASE("a step at the first sample band-limits the onset") {
  const auto onset = step_response<float>(0, 0);
  const auto later = from_sample_on(step_response<float>(8, 0), 8);
  CHECK(std::equal(later.begin(), later.end(), onset.begin()));
  CHECK_NEAR(onset[latency], 0.25, 1e-7);
}

TEST_CASE("a Fixed BlepBuffer saturates, whatever its format's policy") {
  using Wrapping = Fixed<16, 15, rounding::Nearest, overflow::Wrap>;
  auto clipped = own_saw<double>(1031, 0.5, 0.99, 200);
  REQUIRE(peak(clipped) > 1.1);
  for (double& sample : clipped) sample = std::clamp(sample, -1 / 0.99, 1 / 0.99);
  CHECK(difference(own_saw<Wrapping>(1031, 0.5, 0.99, 200), clipped) < 0x1p-14);
}

TEST_CASE("a BlepBuffer's copy goes on, reset forgets, and nothing allocates") {
  BlepBuffer<float> blep;
  CHECK(allocations_in([&] {
          blep.add_step(0.5, 1);
          blep.add_corner(0.5, 1);
          blep.next(1);
        }) == 0);
  const auto rest = [](BlepBuffer<float>& buffer) {
    return tabulate(settled, [&](double /*n*/) { return buffer.next(0); });
  };
  BlepBuffer<float> copy = blep;
  BlepBuffer<float> forgetful = blep;
  forgetful.reset();
  const auto tail = rest(blep);
  CHECK(peak(tail) > 0.5);
  CHECK(rest(copy) == tail);
  CHECK(peak(rest(forgetful)) == 0);
  static_assert(alignof(BlepBuffer<double>) <= 16);
}

TEST_CASE("odd values give a BlepBuffer the promised results, and leave no trace") {
  check_odd_values<float>();
  check_odd_values<double>();
  check_odd_values<q31>();
  check_odd_values<Fixed<32, 4>>();
}

} // namespace blep_buffer_tests
