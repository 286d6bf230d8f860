#pragma once

// How the ensembles deal with the oscillators that they hold, which may be a user's own. Only
// a class that `is_ours` is handed chunks and ramps. Any other gets nothing but its public calls.

#include <concepts>
#include <cstddef>
#include <span>
#include <utility>

#include <undula/classic/switching_classic.hpp>
#include <undula/core/accumulator/phase_oscillator.hpp>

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

/// Whether it has `template <class In> process(out, const In&)`, which would take a second block
/// too. Braces tell them apart, since no type is deduced from those.
template <class G>
concept HasGenericInputs = requires(G generator, BlockOf<G> block) {
  generator.process({block.data(), block.size()}, block);
}
&&!requires(G generator, BlockOf<G> block) {
  generator.process(block, {block.data(), block.size()});
};

template <class G>
concept Stereo = (!HasGenericInputs<G> &&
                  requires(G generator, BlockOf<G> block) { generator.process(block, block); }) ||
                 requires(G generator, BlockOf<G> block, InputsOf<G> inputs) {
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

template <class Osc>
concept RampsFrequency = requires(Osc member) {
  member.ramp_frequency(1.0, std::size_t{1});
};
template <class Osc>
concept RampsWidth = requires(Osc member) {
  member.ramp_width(1.0, std::size_t{1});
};
template <class Osc>
concept RampsPosition = requires(Osc member) {
  member.ramp_position(1.0, std::size_t{1});
};
template <class Osc>
concept RampsRatio = requires(Osc member) {
  member.set_ratio(1.0);
  member.ramp_ratio(1.0, std::size_t{1});
};

template <class Osc>
concept HasShapeSwitch = requires(Osc member) {
  member.set_shape(ClassicShape::saw);
};

/// Whether it can be given a `Ramp` of each setting that it has. Any other gets held values, and
/// ramps as inputs.
template <class Osc>
concept TakesRamps = is_ours<Osc> ||
    (RampsFrequency<Osc> && (RampsWidth<Osc> || (taken_by<Osc>() & takes::width) == 0) &&
     (RampsPosition<Osc> || (taken_by<Osc>() & takes::position) == 0));

template <class Osc, class S>
concept HasRampOf = (std::same_as<S, Frequency> && RampsFrequency<Osc>) ||
                    (std::same_as<S, Width> && RampsWidth<Osc>) ||
                    (std::same_as<S, Position> && RampsPosition<Osc>) ||
                    (std::same_as<S, Ratio> && RampsRatio<Osc>);

/// `takes::ratio`, if it has a ramp for one.
template <class Osc> constexpr unsigned ratio_of() noexcept {
  return RampsRatio<Osc> ? takes::ratio : takes::nothing;
}

template <class Osc, class S>
UNDULA_DETAIL_INLINE void give(Osc& member, S setting, const Ramp& ramp) noexcept {
  if constexpr (is_ours<Osc>) {
    if constexpr (requires { pass_ramp(member, setting, ramp); }) {
      if (ramp.samples != 0) return pass_ramp(member, setting, ramp);
    }
  } else if constexpr (HasRampOf<Osc, S>) {
    if (ramp.samples != 0) {
      S::set(member, ramp.from);
      return S::ramp(member, ramp.to, ramp.samples);
    }
  }
  S::set(member, ramp.to);
}

/// Resets a slave to where it has come since its master wrapped.
template <class Osc> void reset_slave(Osc& slave, SinceWrap since) noexcept {
  if constexpr (is_ours<Osc>) {
    if constexpr (requires { reset_after(slave, since); }) {
      if (since.timed) return reset_after(slave, since);
    }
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

template <class G>
concept HasSync = requires(G generator) {
  generator.sync(0.5);
};

template <HasSync G> UNDULA_DETAIL_INLINE void call_sync(G& generator, SyncTime restart) noexcept {
  generator.sync(scaled_double(as_signed(restart), -32));
}

/// Plays a chunk of a user's class through the `process` that has no inputs.
template <class G, class... Blocks>
void play_plainly(G& generator, [[maybe_unused]] SyncTime restart, BlockOf<G> out,
                  Blocks... right) noexcept {
  if constexpr (HasSync<G>) {
    if (restart != 0) {
      const std::size_t before = out.size() - 1;
      if (before > 0) generator.process(out.first(before), right.first(before)...);
      call_sync(generator, restart);
      generator.process(out.last(1), right.last(1)...);
      return;
    }
  }
  generator.process(out, right...);
}

/// Plays a chunk of a user's class that takes inputs. It gets them by their public names.
template <class G, class In, class... Blocks>
void play_with_inputs(G& generator, const In& in, BlockOf<G> out, Blocks... right) noexcept {
  using C = Control<typename G::sample_type>;
  InputsOf<G> inputs;
  bool any = false;
  const auto pass = [&](auto& to, auto* from) {
    if constexpr (requires { to.size(); }) {
      if (!from) return;
      to = {from, out.size()};
      any = true;
    }
  };
  Column<C> hz, sync;
  if constexpr (In::present) {
    for (std::size_t i = 0; in.frequency && i < out.size(); ++i) hz[i] = narrow<C>(in.frequency[i]);
    pass(inputs.frequency, in.frequency ? hz.data() : nullptr);
    pass(inputs.phase, in.phase);
    pass(inputs.width, in.width);
    pass(inputs.position, in.position);
    pass(inputs.sync_out, in.sync_out);
  }
  if constexpr (requires { generator.process(out, right...); }) {
    if (!any && (in.restart == 0 || HasSync<G>))
      return play_plainly(generator, in.restart, out, right...);
  }
  for (std::size_t i = 0; in.restart != 0 && i < out.size(); ++i) {
    sync[i] = i + 1 == out.size() ? from_sync_time<C>(in.restart) : 0;
  }
  pass(inputs.sync, in.restart != 0 ? sync.data() : nullptr);
  generator.process(out, right..., inputs);
}

/// Plays a chunk, on one side or two.
template <class G, class In, class... Blocks>
UNDULA_DETAIL_INLINE void play_chunk(G& generator, const In& in, BlockOf<G> out,
                                     Blocks... right) noexcept {
  if constexpr (is_ours<G>) {
    pass_chunk(generator, in, out, right...);
  } else if constexpr (taken_by<G>() == takes::nothing &&
                       requires { generator.process(out, right...); }) {
    generator.process(out, right...);
  } else if constexpr (requires { generator.process(out, right..., InputsOf<G>{}); }) {
    play_with_inputs(generator, in, out, right...);
  } else {
    play_plainly(generator, in.restart, out, right...);
  }
}

/// Plays a sample, after which the phase may restart.
template <class Osc>
UNDULA_DETAIL_INLINE auto play_sample(Osc& member, [[maybe_unused]] SyncTime restart) noexcept {
  if constexpr (HasSync<Osc>) {
    if (restart != 0) call_sync(member, restart);
  } else if constexpr ((taken_by<Osc>() & takes::sync) != 0) {
    if (restart != 0) {
      typename Osc::sample_type sample{};
      play_chunk(member, NoInputs{restart}, {&sample, 1});
      return sample;
    }
  }
  return member.next();
}

struct Internals {
  template <class O> static auto& accumulator(O& oscillator) noexcept {
    return oscillator.accumulator_;
  }

  /// Takes a `Shaped` oscillator through `length` samples, with `use(done, chunk)` for each chunk.
  template <class O, class In, class F>
  static void run(O& oscillator, std::size_t length, In in, F use) noexcept {
    oscillator.for_each_chunk(length, in, [&](std::size_t done, std::size_t count, const In& now) {
      oscillator.run_phase(count, now, [&](const auto& chunk) { use(done, chunk); });
    });
  }

  template <std::size_t N, class O, class Chunk>
  UNDULA_DETAIL_INLINE static auto shape_over(O& oscillator, const Chunk& chunk) noexcept {
    return oscillator.template shape_over<N>(chunk);
  }
};

} // namespace undula::detail
