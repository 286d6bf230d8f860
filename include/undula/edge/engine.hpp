#pragma once

#include <cstddef>
#include <span>

#include <undula/core/clocked.hpp>
#include <undula/core/history.hpp>
#include <undula/edge/wave.hpp>

namespace undula::detail {

/// Takes a clock through its steps, for the waves of `Derived`. A residual starts before its
/// discontinuity, so the clock runs `latency` samples ahead of the output. `Derived` gives:
///
///     tick_waves(step, doubts)    one sample
///     render_waves<N>(path, out)  a chunk
template <class Derived, Sample T, unsigned Taken, class Method, Edges E>
class EdgeEngine : public Clocked<Derived, T, Taken, 64, Word<typename Method::Real>> {
  using Base = typename EdgeEngine::Clocked;
  using R = typename Method::Real;
  using W = Word<R>;
  friend Base;
  friend typename Base::Playable;

public:
  static constexpr int latency = Method::latency;

  using Base::Base;

  /// In [0, 1), of the sample that `next` will give, as `reset` takes it: without any offset.
  [[nodiscard]] double phase() const noexcept {
    return to_fraction(this->is_fresh() ? clock_.phase : history_.ago(ahead));
  }

protected:
  using Base::clock_;
  using Base::derived;
  static constexpr auto ahead = static_cast<std::size_t>(latency);

  UNDULA_DETAIL_INLINE T tick(Moment restart = 0) noexcept {
    step_.go_on(clock_.phase + clock_.offset, clock_.latest);
    if constexpr (E != Edges::wraps) step_.widen(as_signed(clock_.width.value), clock_.width.slope);
    const T sample = derived().tick_waves(step_, doubts_of<E>(step_));
    history_.add(clock_.phase);
    this->step_clock(restart);
    return sample;
  }

  template <class In> UNDULA_DETAIL_INLINE void render(std::span<T> out, const In& in) noexcept {
    this->run_clock(out.size(), in, [&](const Track<W>& track) UNDULA_DETAIL_INLINE_LAMBDA {
      Path<R, E> path{track, step_, {}};
      if constexpr (In::present) {
        track.phases ? path.search_trace() : path.search_glide();
      } else {
        path.search_glide();
      }
      history_.add(track);
      draw(path, out.data());
      path.write_last_step(step_);
    });
  }

  /// The phase from which the past is played.
  [[nodiscard]] Phase pre_roll_start() const noexcept {
    return clock_.phase - (Method::span - ahead + 1) * clock_.increment.value;
  }

  /// Plays the kernel's length of the past in silence, so that the first sample is the steady one.
  /// That also empties the waves of an earlier note. A class may hide `before_past(sample)`.
  template <class In> void pre_roll([[maybe_unused]] const In& in) noexcept {
    const Phase offset = clock_.offset;
    if constexpr (In::present) {
      if (in.phase) clock_.offset += clock_.offset_for(to_double<T>(in.phase[0]));
    }
    play_past();
    clock_.offset = offset;
  }
  static void before_past(std::size_t /*sample*/) noexcept {}

private:
  UNDULA_DETAIL_NOINLINE void play_past() noexcept {
    step_ = {};
    step_.to = pre_roll_start() + clock_.offset, step_.last_width = as_signed(clock_.width.value);
    clock_.reset_to(pre_roll_start() + clock_.increment.value);
    for (std::size_t i = 0; i < Method::span; ++i) derived().before_past(i), tick();
  }

  UNDULA_DETAIL_INLINE void draw(const Path<R, E>& path, T* out) noexcept {
    with_widest_lanes<R, brief_loop>(
        [](auto n, Derived* self, const Path<R, E>* chunk, T* to)
            UNDULA_DETAIL_INLINE_LAMBDA { self->template render_waves<n>(*chunk, to); },
        &derived(), &path, out);
  }

  Step step_{}; // the latest
  PhaseHistory<ahead> history_;
};

} // namespace undula::detail
