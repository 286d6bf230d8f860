#pragma once

// What the ensembles need to know of the oscillators that they hold, which may be a user's own.

#include <array>
#include <concepts>
#include <cstddef>
#include <span>
#include <utility>

#include <undula/core/clocked.hpp>

namespace undula::detail {

template <class G> constexpr unsigned taken_by() noexcept {
  if constexpr (requires { G::Inputs::taken; }) return G::Inputs::taken;
  return takes::nothing;
}

template <class G> constexpr int latency_of() noexcept {
  if constexpr (requires { int{G::latency}; }) return G::latency;
  return 0;
}

template <class G> constexpr double level_of() noexcept {
  if constexpr (requires { double{G::level}; }) return G::level;
  return 1;
}

template <class G> using InputsOf = Inputs<Control<typename G::sample_type>, taken_by<G>()>;

/// `takes::width_setter`, if it has one.
template <class G> constexpr unsigned width_setter_of() noexcept {
  return requires(G generator) { generator.set_width(0.5); }
  ? takes::width_setter : takes::nothing;
}

/// The first member of a plain struct need not be its rate.
template <class Osc, class... Arguments>
concept TakesRate = std::constructible_from<Osc, double, Arguments...> && !std::is_aggregate_v<Osc>;

/// From the rate and further arguments; or without the rate, which is then set.
template <class Osc, class... Arguments>
concept BuildsFrom = TakesRate<Osc, Arguments...> ||
    (sizeof...(Arguments) == 0 && std::default_initializable<Osc>);

template <class Osc, class... Arguments>
Osc build(double sample_rate, Arguments&&... arguments) noexcept {
  if constexpr (TakesRate<Osc, Arguments...>) {
    return Osc(sample_rate, std::forward<Arguments>(arguments)...);
  } else {
    Osc built{};
    built.set_sample_rate(checked_rate(sample_rate));
    return built;
  }
}

/// Plays a chunk under those of the controls that `generator` takes.
template <class G>
UNDULA_DETAIL_INLINE void play(G& generator, std::span<typename G::sample_type> out,
                               const Controls<Control<typename G::sample_type>>& in) noexcept {
  if constexpr (taken_by<G>() != takes::nothing) {
    if (!in.empty()) return generator.process(out, in.template as<G>(out.size()));
  }
  generator.process(out);
}

/// A multiple of a frequency, as an input would hold it: so setters and inputs tune alike.
template <class T> UNDULA_DETAIL_INLINE double tuned_by(double finite, double ratio) noexcept {
  if constexpr (is_fixed<T>) {
    return widen(float_product(finite, ratio));
  } else {
    return static_cast<double>(static_cast<T>(finite * ratio));
  }
}

/// The same for an input.
template <class T>
void tune_by(const Control<T>* hz, double ratio, Control<T>* to, std::size_t count) noexcept {
  if constexpr (is_fixed<T>) {
    for (std::size_t i = 0; i < count; ++i) to[i] = float_product(widen(finite_hz(hz[i])), ratio);
  } else {
    with_widest_lanes<double>([=](auto lanes) UNDULA_DETAIL_INLINE_LAMBDA {
      sweep<lanes>(count, [=](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
        store(to + i, convert<T>(convert<double>(finite_hz(load<n>(hz + i))) * ratio));
      });
    });
  }
}

/// The first value of each input but sync, held: what a start takes the past to have been.
template <class C> class HeldInputs {
public:
  explicit HeldInputs(const Controls<C>& in) noexcept {
    const auto hold = [](const C* input, Values& values) -> const C* {
      if (input) values.fill(*input);
      return input ? values.data() : nullptr;
    };
    controls.frequency = hold(in.frequency, values_[0]);
    controls.phase = hold(in.phase, values_[1]);
    controls.width = hold(in.width, values_[2]);
    controls.position = hold(in.position, values_[3]);
  }
  HeldInputs(const HeldInputs&) = delete;

  static constexpr std::size_t length = 32;
  Controls<C> controls;

private:
  using Values = std::array<C, length>;
  std::array<Values, 4> values_;
};

template <class T> struct alignas(vector_alignment<T>) Scratch : std::array<T, chunk_length> {};

struct Internals {
  template <class O> static auto& clock(O& oscillator) noexcept { return oscillator.clock_; }

  /// Of a `Shaped` oscillator.
  template <class O, class C, class F>
  static void with_reader(O& oscillator, const Trace& trace, const Controls<C>& in,
                          std::size_t count, F use) noexcept {
    oscillator.with_reader(trace, in, count, use);
  }
};

} // namespace undula::detail
