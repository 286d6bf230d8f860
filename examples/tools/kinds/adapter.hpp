#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <memory>
#include <utility>

#include "kinds.hpp"

namespace kinds {

template <class G> using In = std::span<const Control<typename G::sample_type>>;
template <class G> using Out = std::span<typename G::sample_type>;

// clang-format off
template <class G> concept TakesFrequency = requires(G g) { g.process(Out<G>{}, {.frequency = In<G>{}}); };
template <class G> concept TakesPhase = requires(G g) { g.process(Out<G>{}, {.phase = In<G>{}}); };
template <class G> concept TakesWidth = requires(G g) { g.process(Out<G>{}, {.width = In<G>{}}); };
template <class G> concept TakesPosition = requires(G g) { g.process(Out<G>{}, {.position = In<G>{}}); };
template <class G> concept TakesSync = requires(G g) { g.process(Out<G>{}, {.sync = In<G>{}}); };
template <class G> concept GivesSync = requires(G g, Signals<typename G::sample_type> s) { g.process(Out<G>{}, {.sync_out = s.sync_out}); };
// clang-format on

/// A number past 3 gives a value that is no `ClassicShape`, as a careless caller's would.
inline undula::ClassicShape shape_numbered(std::uint64_t number) noexcept {
  constexpr std::uint64_t largest = std::numeric_limits<int>::max();
  return static_cast<undula::ClassicShape>(std::min(number, largest));
}

/// A generator as a `Voice`. It also holds each class to what the compiler can check.
template <undula::Generator G> class Adapter final : public Voice<typename G::sample_type> {
  using T = typename G::sample_type;
  static_assert(std::is_trivially_copyable_v<G> && !std::is_polymorphic_v<G>);
  static_assert(alignof(G) <= 16, "any memory must do");
  static_assert(
      noexcept(std::declval<G>().next()) && noexcept(std::declval<G>().process(Out<G>{})));

public:
  explicit Adapter(const G& generator) : generator_{generator} {}

  [[gnu::cold]] bool set(Setting setting, double value) override {
    return apply(generator_, setting, value);
  }

  [[nodiscard]] double frequency() const override {
    if constexpr (undula::Oscillator<G>) return generator_.frequency();
    return 0;
  }

  [[nodiscard]] std::optional<double> phase() const override {
    if constexpr (requires { generator_.phase(); }) return generator_.phase();
    return std::nullopt;
  }

  [[nodiscard]] Control<T> sync_out() const override {
    if constexpr (GivesSync<G>) return generator_.sync_out();
    return 0;
  }

  [[nodiscard]] std::unique_ptr<Voice<T>> copy() const override {
    return std::make_unique<Adapter>(*this);
  }

  void process(std::span<T> out) override { generator_.process(out); }

  void process(std::span<T> out, const Signals<T>& signals) override {
    if constexpr (requires { typename G::Inputs; }) {
      static_assert(noexcept(generator_.process(out, inputs(signals))));
      generator_.process(out, inputs(signals));
    } else {
      process(out);
    }
  }

  void process(std::span<T> left, std::span<T> right, const Signals<T>& signals) override {
    if constexpr (requires { generator_.process(left, right); }) {
      generator_.process(left, right, inputs(signals));
    } else {
      process(left, signals);
      std::copy(left.begin(), left.end(), right.begin());
    }
  }

  void step(std::span<T> out) override {
    for (T& sample : out) sample = generator_.next();
  }

private:
  static auto inputs([[maybe_unused]] const Signals<T>& signals) noexcept {
    typename G::Inputs taken;
    if constexpr (TakesFrequency<G>) taken.frequency = signals.frequency;
    if constexpr (TakesPhase<G>) taken.phase = signals.phase;
    if constexpr (TakesWidth<G>) taken.width = signals.width;
    if constexpr (TakesPosition<G>) taken.position = signals.position;
    if constexpr (TakesSync<G>) taken.sync = signals.sync;
    if constexpr (GivesSync<G>) taken.sync_out = signals.sync_out;
    return taken;
  }

  template <class X> [[gnu::cold]] bool apply(X& x, Setting setting, double value) {
    // Any bits at all must do for a count.
    [[maybe_unused]] const std::uint64_t bits = std::bit_cast<std::uint64_t>(value);
    [[maybe_unused]] const std::uint64_t count =
        bits < std::bit_cast<std::uint64_t>(1e18) ? static_cast<std::uint64_t>(value) : bits;

#define KINDS_CALL(name, call)                                                                     \
  if constexpr (requires { x.call; }) {                                                            \
    static_assert(noexcept(x.call));                                                               \
    if (setting == Setting::name) return x.call, true;                                             \
  }
    KINDS_CALL(sample_rate, set_sample_rate(value))
    KINDS_CALL(frequency, set_frequency(value))
    KINDS_CALL(reset, reset(value))
    KINDS_CALL(phase_offset, set_phase_offset(value))
    KINDS_CALL(sync, sync(value))
    KINDS_CALL(width, set_width(value))
    KINDS_CALL(position, set_position(value))
    KINDS_CALL(increment, set_increment(value))
    KINDS_CALL(rolloff, set_rolloff(value))
    KINDS_CALL(spacing, set_spacing(value))
    KINDS_CALL(partials, set_partials(static_cast<std::size_t>(count)))
    KINDS_CALL(partials, set_harmonics(static_cast<std::size_t>(count)))
    KINDS_CALL(fade, set_fade(count != 0))
    KINDS_CALL(leak, set_leak(value))
    KINDS_CALL(detune, set_detune(value))
    KINDS_CALL(spread, set_spread(value))
    KINDS_CALL(ratio, set_ratio(value))
    KINDS_CALL(voice_count, set_voice_count(static_cast<std::size_t>(count)))
    KINDS_CALL(reseed, reseed(undula::Seed{count}))
    KINDS_CALL(ramp_frequency, ramp_frequency(value, ramp_samples_))
    KINDS_CALL(ramp_width, ramp_width(value, ramp_samples_))
    KINDS_CALL(ramp_position, ramp_position(value, ramp_samples_))
    KINDS_CALL(ramp_ratio, ramp_ratio(value, ramp_samples_))
    KINDS_CALL(remove_dc, set_remove_dc(count != 0))
    KINDS_CALL(blend, set_blend(value))
    KINDS_CALL(phase_spread, set_phase_spread(value))
    KINDS_CALL(voice_cents, set_voice_cents(1, value))
    KINDS_CALL(ramp_partials, ramp_partials(value, ramp_samples_))
    KINDS_CALL(crossfade, crossfade())
    KINDS_CALL(discard, discard(count))
    KINDS_CALL(state, set_state(count))
    KINDS_CALL(shape, set_shape(shape_numbered(count)))
#undef KINDS_CALL

    if (setting != Setting::ramp_samples) return false;
    ramp_samples_ = static_cast<std::size_t>(count);
    return true;
  }

  G generator_;
  std::size_t ramp_samples_ = ramp_length;
};

/// The kind of class `G`, which `build(rate, material)` constructs.
template <class G, class Build>
Kind<typename G::sample_type> describe(About about, Build /*build*/) {
  using T = typename G::sample_type;
  const auto construct = [](double rate, const Material<T>* material) -> Voice<T>* {
    return new Adapter<G>{Build{}(rate, material)};
  };
  return {about,         G::latency,    G::level,         sizeof(G),    TakesFrequency<G>,
          TakesPhase<G>, TakesWidth<G>, TakesPosition<G>, TakesSync<G>, GivesSync<G>,
          construct};
}

} // namespace kinds
