#pragma once

// How the ensembles deal with the oscillators that they hold, which may be a user's own.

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
template <class G> using BlockOf = std::span<typename G::sample_type>;

/// `takes::width_setter`, if it has one.
template <class G> constexpr unsigned width_setter_of() noexcept {
  return requires(G generator) { generator.set_width(0.5); }
  ? takes::width_setter : takes::nothing;
}

template <class G>
concept Stereo = requires(G generator, BlockOf<G> block) {
  generator.process(block, block);
}
|| requires(G generator, BlockOf<G> block, InputsOf<G> inputs) {
  generator.process(block, block, inputs);
};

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

/// Whether it can be handed a `Ramp`. Any other gets held values, and ramps as inputs.
template <class Osc>
concept TakesRamps = requires(Osc member, Ramp ramp) {
  hand_ramp(member, Frequency{}, ramp);
};

template <class Osc, class S>
UNDULA_DETAIL_INLINE void give(Osc& member, S setting, const Ramp& ramp) noexcept {
  if constexpr (requires { hand_ramp(member, setting, ramp); }) {
    if (ramp.samples != 0) return hand_ramp(member, setting, ramp);
  }
  S::set(member, ramp.to);
}

/// Plays a sample, after which the phase may restart.
template <class Osc>
UNDULA_DETAIL_INLINE auto play_sample(Osc& member, [[maybe_unused]] Moment restart) noexcept {
  if constexpr (requires { member.sync(0.5); }) {
    if (restart != 0) member.sync(scaled_double(as_signed(restart), -32));
  }
  return member.next();
}

/// Resets a slave to where it has come since its master wrapped.
template <class Osc> void reset_slave(Osc& slave, SinceWrap since) noexcept {
  if constexpr (requires { reset_after(slave, since); }) {
    if (since.timed) return reset_after(slave, since);
  }
  slave.reset(since.cycles);
}

/// The multiples of a `.frequency` input that setters would give.
template <class T>
void multiply(const double* hz, double ratio, double* to, std::size_t count) noexcept {
  sweep<is_fixed<T> ? 1 : native_lanes<double>>(
      count, [=](auto n, std::size_t i)
                 UNDULA_DETAIL_INLINE_LAMBDA { store(to + i, times<T>(load<n>(hz + i), ratio)); });
}

/// Plays a chunk, on one side or two. A user's class gets the inputs by their public names.
template <class G, class In, class... Blocks>
UNDULA_DETAIL_INLINE void play_chunk(G& generator, const In& in, BlockOf<G> out,
                                     Blocks... right) noexcept {
  if constexpr (requires { generator.process(out, right..., in); }) {
    generator.process(out, right..., in);
  } else if constexpr (!requires { generator.process(out, right..., InputsOf<G>{}); }) {
    generator.process(out, right...);
  } else {
    using C = Control<typename G::sample_type>;
    InputsOf<G> inputs;
    bool any = false;
    const auto pass = [&](auto& to, auto* from) {
      if constexpr (requires { to.size(); }) {
        if (from) to = {from, out.size()}, any = true;
      }
    };
    Column<C> hz, sync;
    for (std::size_t i = 0; in.restart != 0 && i < out.size(); ++i) {
      sync[i] = i + 1 == out.size() ? from_moment<C>(in.restart) : 0;
    }
    pass(inputs.sync, in.restart != 0 ? sync.data() : nullptr);
    if constexpr (In::present) {
      for (std::size_t i = 0; in.frequency && i < out.size(); ++i)
        hz[i] = narrow<C>(in.frequency[i]);
      pass(inputs.frequency, in.frequency ? hz.data() : nullptr), pass(inputs.phase, in.phase);
      pass(inputs.width, in.width), pass(inputs.position, in.position),
          pass(inputs.sync_out, in.sync_out);
    }
    if constexpr (requires { generator.process(out, right...); }) {
      if (!any) return generator.process(out, right...);
    }
    generator.process(out, right..., inputs);
  }
}

struct Internals {
  template <class O> static auto& clock(O& oscillator) noexcept { return oscillator.clock_; }

  /// Takes a `Shaped` oscillator through `length` samples, with `use(done, track)` for each chunk.
  template <class O, class In, class F>
  static void run(O& oscillator, std::size_t length, In in, F use) noexcept {
    oscillator.play_all(length, in, [&](std::size_t done, std::size_t count, const In& now) {
      oscillator.run_clock(count, now, [&](const auto& track) { use(done, track); });
    });
  }

  template <std::size_t N, class O, class W, class F>
  UNDULA_DETAIL_INLINE static void with_shape(O& oscillator, const Track<W>& track,
                                              F use) noexcept {
    oscillator.template with_shape<N>(track, use);
  }
};

} // namespace undula::detail
