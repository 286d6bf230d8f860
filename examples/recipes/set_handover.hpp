#pragma once

// Hands a new wavetable set to the audio thread, and frees the old one, without a lock or a click.
//
// There are three slots for sets. The audio thread owns one and the loading thread owns another.
// The third is a mailbox, and each thread can swap its own slot for it in one atomic step. So
// neither thread ever waits, and only the loading thread allocates or frees.

#include <array>
#include <atomic>
#include <utility>

#include <undula/undula.hpp>

namespace recipes {

class SetHandover {
public:
  using Set = undula::WavetableSet<float>;

  /// For the loading thread: offers a set, in place of any that has not been taken yet.
  void offer(Set set) {
    slots_[loading_] = std::move(set);
    loading_ = mailbox_.exchange(loading_ | is_new) & ~is_new;
    slots_[loading_] = {};
  }

  /// For the loading thread, now and then: frees the set that the audio thread has finished with.
  /// Gives false while the latest offer still waits. After true, no earlier set is in use.
  bool free_old_set() {
    const unsigned mailbox = mailbox_.load();
    if ((mailbox & is_new) != 0) return false;
    slots_[mailbox] = {}; // the audio thread leaves the mailbox alone until the next offer
    return true;
  }

  /// For the audio thread, before each block: fades all the voices over to a new set, if there is
  /// one. Each voice is a `WithCrossfade`. Idle voices must be among them, since the old set goes.
  template <class Voices> void update(Voices& voices) noexcept {
    if ((mailbox_.load() & is_new) == 0) return;
    for (auto& voice : voices) voice.crossfade(); // reads the old set for the last time
    playing_ = mailbox_.exchange(playing_) & ~is_new;
    for (auto& voice : voices) voice.set_table(slots_[playing_]);
  }

private:
  static constexpr unsigned is_new = 4; // a flag above the slot's number: the set awaits its turn
  static_assert(std::atomic<unsigned>::is_always_lock_free);

  std::array<Set, 3> slots_;
  unsigned playing_ = 0;
  std::atomic<unsigned> mailbox_ = 1;
  unsigned loading_ = 2;
};

} // namespace recipes
