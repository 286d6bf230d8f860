#include <kinds/kinds.hpp>

#include "../support/check.hpp"
#include "exact.hpp"

using namespace support;

namespace waveform_switch {

using kinds::Control;
using kinds::Setting;
using kinds::switch_shapes;
using kinds::Voice;

constexpr std::size_t latency = undula::SwitchingClassic<float>::latency;

// The numbers that `Setting::shape` takes.
constexpr std::size_t sine = 0;
constexpr std::size_t saw = 2;
constexpr std::size_t square = 3;

template <class T> const kinds::Kind<T>& switch_kind() {
  return kinds::find<T>("switching-classic");
}

/// The kind that plays only this shape. No plain class has the sine, so a switch stands in for it.
template <class T> const kinds::Kind<T>& plain_kind(std::size_t shape) {
  constexpr std::array names{"switching-classic", "triangle", "saw", "square"};
  return kinds::find<T>(names.at(shape));
}

template <class T> auto start(const kinds::Kind<T>& kind, std::size_t shape, double hz) {
  auto voice = kind.make();
  voice->set(Setting::shape, static_cast<double>(shape));
  voice->set(Setting::frequency, hz);
  return voice;
}

template <class T>
std::vector<T> take(Voice<T>& voice, std::size_t count, const kinds::Signals<T>& signals = {}) {
  std::vector<T> samples(count);
  voice.process(samples, signals);
  return samples;
}

/// One block of a random performance: a call, and then some samples under inputs or none.
template <class T> class Passage {
  using C = Control<T>;

public:
  explicit Passage(Random& random)
      : count_{1 + random.below(random.below(2) == 0 ? 8 : 150)}, ramp_samples_{std::floor(
                                                                      random.log_between(1, 400))} {
    constexpr std::array settings{Setting::frequency,  Setting::ramp_frequency, Setting::width,
                                  Setting::ramp_width, Setting::phase_offset,   Setting::sync};
    const std::size_t call = random.below(settings.size());
    const double hz = random.log_between(30, 8000) * (random.below(6) == 0 ? -1 : 1);
    setting_ = settings.at(call);
    value_ = call < 2 ? hz : std::clamp(random.between(-0.1, 1.1), 0.0, 1.0);

    const auto wobble = [&](double middle, double depth) {
      const double speed = random.log_between(0.001, 0.5);
      return tabulate<C>(count_, [=](double n) { return middle + depth * std::sin(speed * n); });
    };
    if (random.below(3) == 0) frequency_ = wobble(hz, hz * random.between(0, 1.5));
    if (random.below(5) == 0) width_ = wobble(0.5, random.between(0, 0.5));
    if (random.below(3) == 0) {
      sync_ =
          tabulate<C>(count_, [&](double /*n*/) { return std::max(random.between(-9, 1), 0.0); });
    }
  }

  [[nodiscard]] std::size_t count() const { return count_; }

  std::vector<T> play_block(Voice<T>& voice) const {
    make_call(voice);
    return take(voice, count_, {.frequency = frequency_, .width = width_, .sync = sync_});
  }

  std::vector<T> play_by_next(Voice<T>& voice) const {
    make_call(voice);
    std::vector<T> samples(count_);
    for (std::size_t n = 0; n < count_; ++n) {
      if (!frequency_.empty()) voice.set(Setting::frequency, static_cast<double>(frequency_[n]));
      if (!width_.empty()) voice.set(Setting::width, static_cast<double>(width_[n]));
      if (!sync_.empty() && sync_[n] > 0) voice.set(Setting::sync, static_cast<double>(sync_[n]));
      voice.step({&samples[n], 1});
    }
    return samples;
  }

private:
  void make_call(Voice<T>& voice) const {
    voice.set(Setting::ramp_samples, ramp_samples_);
    voice.set(setting_, value_);
  }

  std::size_t count_;
  double ramp_samples_;
  Setting setting_{};
  double value_ = 0;
  std::vector<C> frequency_;
  std::vector<C> width_;
  std::vector<C> sync_;
};

/// The kernel's convolution with `wave(t)` at a whole `time`, by the midpoint rule.
template <class Wave> double low_passed(Wave wave, double time) {
  constexpr int points_a_sample = 128;
  constexpr int reach = points_a_sample * static_cast<int>(latency);
  static const auto kernel = tabulate(2 * std::size_t{reach}, [](double i) {
    return undula::kernel::Standard::at(std::abs(i - reach + 0.5) / points_a_sample);
  });
  double sum = 0;
  double area = 0;
  for (std::size_t i = 0; i < kernel.size(); ++i) {
    sum += kernel[i] * wave(time + (static_cast<double>(i) - reach + 0.5) / points_a_sample);
    area += kernel[i];
  }
  return sum / area;
}

TEMPLATE_TEST_CASE("each shape of the switch is as clean as its plain class", "", float,
                   undula::q23) {
  for (std::size_t shape = 0; shape < switch_shapes.size(); ++shape) {
    const undula::theory::Tone tone{switch_shapes.at(shape), 1031};
    const auto score_of = [&](const kinds::Kind<TestType>& kind) {
      return score(kinds::render(kind, tone, record_length), tone);
    };
    const auto result = score_of(switch_kind<TestType>());
    CAPTURE(shape);
    CHECK_NEAR(result.level_db, 0, 0.001);
    if constexpr (std::same_as<TestType, float>) {
      const double plain_db = shape == sine ? -140 : score_of(plain_kind<float>(shape)).alias_db;
      CHECK(result.alias_db <= plain_db + 0.1);
    } else {
      // At a quarter of full scale, rounding to 24 bits leaves a saw or a triangle at -133 dB.
      CHECK(result.alias_db <= -130);
    }
  }
}

TEST_CASE("a switch is a band-limited step, centred at the latency") {
  // No wave has an edge of its own within the kernel's reach of the samples that are checked.
  constexpr double hz = 450;
  constexpr double width = 0.8;
  constexpr double phase_at_switch = 0.4;
  constexpr std::size_t lead_in = 50;
  const auto value = [&](std::size_t shape, double time) {
    const double phase = phase_at_switch + time * hz / 48000;
    return shape == sine ? std::sin(2 * pi * phase) : exact(switch_shapes.at(shape), phase, width);
  };

  for (std::size_t from = 0; from < switch_shapes.size(); ++from) {
    for (std::size_t to = 0; to < switch_shapes.size(); ++to) {
      const auto voice = start(switch_kind<double>(), from, hz);
      voice->set(Setting::width, width);
      voice->set(Setting::reset, phase_at_switch - (lead_in + latency) * hz / 48000);
      take(*voice, lead_in);
      voice->set(Setting::shape, static_cast<double>(to));

      const auto switched = [&](double time) { return value(time < 0 ? from : to, time); };
      const auto expected =
          tabulate(2 * latency + 1, [&](double n) { return low_passed(switched, n - latency); });
      CAPTURE(from, to);
      CHECK(difference(take(*voice, expected.size()), expected) <= 1e-5);
    }
  }
}

TEMPLATE_TEST_CASE("from twice the latency on, any switch gives the stream of the plain class", "",
                   float, undula::q23) {
  using T = TestType;
  constexpr bool is_fixed = std::same_as<T, undula::q23>;
  const auto& kind = switch_kind<T>();
  std::size_t shape = saw;
  const auto in_blocks = start(kind, shape, 440);
  const auto by_next = in_blocks->copy();
  std::array<std::unique_ptr<Voice<T>>, switch_shapes.size()> plain;
  for (std::size_t k = 0; k < plain.size(); ++k) plain.at(k) = start(plain_kind<T>(k), k, 440);

  Random random{33};
  std::size_t unsettled = 0; // the samples for which the latest switch still rings
  for (int round = 0; round < 3000 / sweep_stride(); ++round) {
    if (random.below(2) == 0) {
      shape = (shape + 1 + random.below(3)) % switch_shapes.size();
      in_blocks->set(Setting::shape, static_cast<double>(shape));
      by_next->set(Setting::shape, static_cast<double>(shape));
      unsettled = 2 * latency;
    }
    const Passage<T> passage{random};
    const std::vector<T> block = passage.play_block(*in_blocks);
    CAPTURE(round, shape);
    REQUIRE(difference(block, passage.play_by_next(*by_next)) <= (is_fixed ? 0 : 1e-5));

    std::vector<double> expected;
    for (std::size_t k = 0; k < plain.size(); ++k) {
      const std::vector<T> samples = passage.play_block(*plain.at(k));
      if (k == shape) expected = kinds::unscaled(samples, plain_kind<T>(k).level);
    }
    const std::vector<double> heard = kinds::unscaled(block, kind.level);
    const std::size_t skipped = std::min(unsettled, passage.count());
    unsettled -= skipped;

    // In fixed point a plain saw or triangle has twice the level, and so one more bit.
    const double last_bit = shape == sine || shape == square ? 0 : 0x1p-22;
    REQUIRE(difference(std::span{heard}.subspan(skipped), std::span{expected}.subspan(skipped)) <=
            (is_fixed ? last_bit : 1e-5));
  }
}

// A hand-over by `square.reset(saw.phase())` fails in both of these cases, since a reset knows
// nothing of the restart or the change of pitch that is still on its way through the latency.
TEST_CASE("a saw turns into the very square, at any moment of a sync or after a leap in pitch") {
  constexpr std::size_t period = 109; // of the master, rounded down
  constexpr std::size_t length = 3 * period;
  std::vector<float> wraps(length);
  take(*start(kinds::find<float>("phasor"), saw, 440), length, {.sync_out = wraps});

  for (const bool synced : {true, false}) {
    for (std::size_t moment = period; moment < 2 * period; ++moment) {
      const auto play_through = [&](const kinds::Kind<float>& kind) {
        const auto voice = start(kind, saw, 2.37 * 440);
        std::vector<float> out(length);
        for (std::size_t n = 0; n < length; ++n) {
          if (synced) voice->set(Setting::sync, static_cast<double>(wraps[n]));
          if (!synced && n == period) voice->set(Setting::frequency, 2 * 2.37 * 440);
          if (n == moment) voice->set(Setting::shape, square);
          voice->step({&out[n], 1});
        }
        return std::vector(out.begin() + static_cast<std::ptrdiff_t>(moment + 2 * latency),
                           out.end());
      };
      CAPTURE(synced, moment);
      CHECK(difference(play_through(switch_kind<float>()),
                       play_through(plain_kind<float>(square))) <= 1e-6);
    }
  }
}

TEST_CASE("a new note starts in its own shape, with nothing of a switch") {
  const auto voice = start(switch_kind<float>(), saw, 440);
  take(*voice, 100);
  voice->set(Setting::shape, sine);
  voice->set(Setting::reset, 0);
  const auto expected = tabulate(100, [](double n) { return std::sin(2 * pi * 440 * n / 48000); });
  CHECK(difference(take(*voice, 100), expected) <= 1e-6);
}

} // namespace waveform_switch
