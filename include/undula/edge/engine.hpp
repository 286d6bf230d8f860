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
///     start_waves(run_up)                      empties them, and calls run_up(tick) for their past
///     tick_waves(step, doubts)                 one sample
///     render_waves<N>(path, phases, widths, out)  a chunk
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
    return to_fraction(fresh_ ? clock_.bare_phase() : history_.ago(ahead));
  }

protected:
  using Base::clock_;
  using Base::derived;
  static constexpr auto ahead = static_cast<std::size_t>(latency);

  [[nodiscard]] bool is_fresh() const noexcept { return fresh_; }
  void restarted() noexcept { fresh_ = true; }

  /// That of the coming sample.
  [[nodiscard]] Share coming_width() const noexcept {
    if constexpr (E != Edges::wraps) return as_signed(this->width_.ahead().first);
    return 0;
  }

  /// The phase from which the past is played.
  [[nodiscard]] Phase run_up_start() const noexcept {
    return clock_.bare_phase() - (Method::span - ahead + 1) * clock_.increment();
  }

  // The two ways in.

  UNDULA_DETAIL_INLINE T tick() noexcept {
    if (fresh_) [[unlikely]] {
      start(NoInputs{});
    }
    Segment width{};
    if constexpr (E != Edges::wraps) width = this->width_.take(1);
    const Step step = step_to(clock_.phase(), clock_.entry(), width);
    history_.add(clock_.bare_phase());
    clock_.advance();
    return derived().tick_waves(step, doubts_of<E>(step));
  }

  template <class In> UNDULA_DETAIL_INLINE void render(std::span<T> out, const In& in) noexcept {
    if (fresh_) [[unlikely]] {
      start(in);
    }
    this->with_track(out.size(), in, [&](const Track<W>& track) UNDULA_DETAIL_INLINE_LAMBDA {
      Path<R, E> path{track, past_, {}};
      if constexpr (In::present) {
        track.trace ? path.search_trace() : path.search_glide();
      } else {
        path.search_glide();
      }
      history_.add(track);
      draw(path, out.data());
      path.leave(past_);
    });
  }

private:
  UNDULA_DETAIL_INLINE Step step_to(Phase phase, const Move& move, const Segment& width) noexcept {
    const Step step{move.motion,
                    move.acceleration,
                    move.restart,
                    move.cut,
                    phase,
                    past_.motion,
                    E != Edges::wraps ? past_.width : 0,
                    as_signed(width.first),
                    &past_};
    past_.add_motion(move.motion, move.acceleration);
    if constexpr (E != Edges::wraps) past_.add_width(step.last_width, width.slope);
    return step;
  }

  UNDULA_DETAIL_INLINE void draw(const Path<R, E>& path, T* out) noexcept {
    with_widest_lanes<R>(
        [](auto n, Derived* self, const Path<R, E>* chunk, T* to) UNDULA_DETAIL_INLINE_LAMBDA {
          Column<W> phases, room;
          const Track<W>& track = chunk->track;
          track.template write<n>(phases.data());
          const W* const widths =
              E != Edges::wraps ? track.width.template words<n>(room.data(), track.count) : nullptr;
          self->template render_waves<n>(*chunk, phases.data(), widths, to);
        },
        &derived(), &path, out);
  }

  /// Plays the kernel's length of the past in silence, so that the first sample is the steady one.
  /// Each ramp and input has had its first value there.
  template <class In> UNDULA_DETAIL_APART void start(const In& in) noexcept {
    this->start_inputs(in);
    const Phase increment = clock_.increment(), offset = clock_.offset_under(in);
    past_ = {0, {}, coming_width(), 0, {}};
    derived().start_waves([&](auto tick_each) {
      Phase phase = run_up_start() + offset;
      for (std::size_t i = 0; i < Method::span; ++i) {
        const Step step =
            step_to(phase += increment, {increment, 0, 0, 0}, {as<Phase>(past_.width), 0, 1});
        tick_each(i, step, doubts_of<E>(step));
      }
    });
    history_.add(Glide{clock_.bare_phase(), increment, 0}, ahead);
    clock_.run_ahead(ahead, offset);
    fresh_ = false;
  }

  bool fresh_ = true; // nothing has played since the reset
  Past past_{};
  PhaseHistory<ahead> history_;
};

} // namespace undula::detail
