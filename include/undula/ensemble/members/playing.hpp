#pragma once

// How an ensemble plays a member. A class that `is_ours` takes the ensemble's chunks as they are,
// through its friend `pass_chunk`. Any other gets only its public calls, so that each call which a
// user has replaced is heard.
//
// In each function here, `right` is the second block of a stereo member, or nothing.

#include <cassert>
#include <cstddef>
#include <span>
#include <type_traits>

#include <undula/ensemble/members/traits.hpp>

namespace undula::detail {

/// A scratch array for the longest chunk that can come with inputs of the type `In`.
template <class V, class In>
using ColumnFor = std::conditional_t<In::present, Column<V>, LongColumn<V>>;

/// The length of a stereo block. Should its sides differ, only what both hold is played.
template <class T> std::size_t stereo_length(std::span<T> left, std::span<T> right) noexcept {
  assert(left.size() == right.size() && "left and right differ in length");
  return lesser(left.size(), right.size());
}

template <HasSyncCall G> UNDULA_DETAIL_INLINE void call_sync(G& member, SyncTime restart) noexcept {
  member.sync(scaled_double(as_signed(restart), -sync_time_bits));
}

/// Plays a chunk of a user's class through the `process` that has no inputs. A restart follows the
/// chunk's last sample, so `sync` is called just before that sample.
template <class G, class... Blocks>
void play_without_inputs(G& member, [[maybe_unused]] SyncTime restart, BlockOf<G> out,
                         Blocks... right) noexcept {
  if constexpr (HasSyncCall<G>) {
    if (restart != no_restart) {
      const std::size_t all_but_last = out.size() - 1;
      if (all_but_last > 0) member.process(out.first(all_but_last), right.first(all_but_last)...);
      call_sync(member, restart);
      member.process(out.last(1), right.last(1)...);
      return;
    }
  }
  member.process(out, right...);
}

/// Plays a chunk of a user's class that takes inputs, which it gets by their public names.
template <class G, class In, class... Blocks>
void play_with_inputs(G& member, const In& in, BlockOf<G> out, Blocks... right) noexcept {
  using C = Control<typename G::sample_type>;
  const std::size_t count = out.size();

  InputsOf<G> inputs;
  bool has_inputs = false;
  const auto connect = [&](auto& input, auto* values) {
    constexpr bool is_taken = requires { input.size(); };
    if constexpr (is_taken) {
      if (!values) return;
      input = {values, count};
      has_inputs = true;
    }
  };

  [[maybe_unused]] Column<C> hz;
  if constexpr (In::present) {
    if (in.frequency) {
      for (std::size_t i = 0; i < count; ++i) hz[i] = narrow<C>(in.frequency[i]);
      connect(inputs.frequency, hz.data());
    }
    connect(inputs.phase, in.phase);
    connect(inputs.width, in.width);
    connect(inputs.position, in.position);
    connect(inputs.sync_out, in.sync_out);
  }

  if constexpr (requires { member.process(out, right...); }) {
    const bool needs_sync_input = in.restart != no_restart && !HasSyncCall<G>;
    if (!has_inputs && !needs_sync_input) {
      play_without_inputs(member, in.restart, out, right...);
      return;
    }
  }

  ColumnFor<C, In> events;
  if (in.restart != no_restart) {
    for (std::size_t i = 0; i + 1 < count; ++i) events[i] = 0;
    events[count - 1] = from_sync_time<C>(in.restart);
    connect(inputs.sync, events.data());
  }
  member.process(out, right..., inputs);
}

/// Plays a chunk of any member.
template <class G, class In, class... Blocks>
UNDULA_DETAIL_INLINE void play_chunk(G& member, const In& in, BlockOf<G> out,
                                     Blocks... right) noexcept {
  if constexpr (is_ours<G>) {
    pass_chunk(member, in, out, right...);
  } else if constexpr (taken_by<G>() == takes::nothing &&
                       requires { member.process(out, right...); }) {
    member.process(out, right...);
  } else if constexpr (requires { member.process(out, right..., InputsOf<G>{}); }) {
    play_with_inputs(member, in, out, right...);
  } else {
    play_without_inputs(member, in.restart, out, right...);
  }
}

/// Plays one sample of any member, with a `restart` in the step that follows it or none.
template <class Osc>
UNDULA_DETAIL_INLINE auto play_sample(Osc& member, [[maybe_unused]] SyncTime restart) noexcept {
  if constexpr (HasSyncCall<Osc>) {
    if (restart != no_restart) call_sync(member, restart);
  } else if constexpr (takes_input<Osc>(takes::sync)) {
    if (restart != no_restart) {
      typename Osc::sample_type sample{};
      play_chunk(member, NoInputs{restart}, {&sample, 1});
      return sample;
    }
  }
  return member.next();
}

} // namespace undula::detail
