#pragma once

#include <cstddef>
#include <span>

#include <undula/core/clocked.hpp>
#include <undula/core/history.hpp>
#include <undula/edge/jumps.hpp>
#include <undula/edge/line.hpp>
#include <undula/edge/path.hpp>
#include <undula/edge/residuals.hpp>

namespace undula::detail {

/// A method whose sums are its output. Each method also gives its `Real`, the inputs `taken`, its
/// `peak`, the kernel's reach (`latency`, `span`), and what is summed:
///
///     base(outline, phase, motion, widening)       at each sample
///     add<N>(sums, at, discontinuity, motion)      for each discontinuity
struct DirectMethod {
  static constexpr bool integrates = false;
  static void prepare(double /*rate*/, bool /*fresh*/, Phase /*phase*/, Phase /*motion*/,
                      Width /*width*/) noexcept {}
  static void clear() noexcept {}
  static void start() noexcept {}
  template <std::size_t N, class R> static void finish(R* /*sums*/, std::size_t /*count*/) noexcept {}
};

/// An oscillator that band-limits a shape at its discontinuities, in three stages: advance the
/// phase, find the discontinuities, add their residuals to the exact waveform. A residual starts
/// before its discontinuity, so the clock runs `latency` samples ahead of the output.
template <Sample T, Shape S, class Method>
class EdgeOscillator
    : public Clocked<EdgeOscillator<T, S, Method>, T, inputs_of(S, Method::taken)> {
  using Base = typename EdgeOscillator::Clocked;
  using R = typename Method::Real;
  using W = Word<R>;
  friend Base;
  friend typename Base::Playable;
  friend Internals;

public:
  static constexpr int latency = Method::latency;
  static constexpr double level = level_for<T>(Method::peak);

  EdgeOscillator() noexcept : EdgeOscillator{default_sample_rate} {}
  explicit EdgeOscillator(double sample_rate) noexcept : Base{sample_rate} { changed(); }

  /// In [0, 1), of the sample that `next` will give, as `reset` takes it: without any offset.
  [[nodiscard]] double phase() const noexcept {
    return to_fraction(primed_ ? history_.ago(ahead) : clock_.bare_phase());
  }

  /// The corner frequency of the integrators; 1 Hz until set.
  void set_leak(double hz) noexcept requires(Method::integrates) {
    method_.set_leak(hz);
    changed();
  }

private:
  using Base::clock_;
  using Sums = ChunkSums<R, Method::span>;
  static constexpr auto ahead = static_cast<std::size_t>(latency);
  static constexpr std::size_t span = Method::span;
  static constexpr int shift = level_shift(level);
  static constexpr std::size_t shortest_run = 8; // outlasts the past that a `Step` holds

  // The three ways in: a steady block, a chunk under inputs, and one sample.

  UNDULA_DETAIL_INLINE void render(std::span<T> out) noexcept {
    if (!runs_steadily(out.size())) [[unlikely]] {
      return render_in_parts(out);
    }
    with_widest_lanes<R>(
        [](auto n, EdgeOscillator* self, std::span<T> chunk) UNDULA_DETAIL_INLINE_LAMBDA {
          Sums sums;
          self->template sum_steady<n>(sums.data(), chunk.size());
          self->template deliver<n>(sums.data(), chunk);
        },
        this, out);
  }

  void modulate(std::span<T> out, const Controls<Control<T>>& in) noexcept {
    if (!primed_) prime(in);
    if (clock_.stays_steady(in, out.size())) return render(out);
    const std::size_t count = out.size();
    Path path;
    if (has_width(S) && in.width) read_widths<R>(in.width, count, path.widths);
    clock_.run(in, count, path.trace);
    path.first = step_to(path.trace.phase[0], path.trace.offset(0),
                         has_width(S) && in.width ? as_signed(path.widths[0]) : width_);
    with_widest_lanes<R>([&, count](auto n) UNDULA_DETAIL_INLINE_LAMBDA {
      history_.add(path.trace, count);
      path.join<greater<std::size_t>(n * sizeof(W) / sizeof(Phase), 1)>(count, in.width);
      Sums sums;
      write_base<n>(path, &sums[ahead], count);
      line_.template lay_under<n, ahead>(sums.data(), count);
      if constexpr (S == Shape::triangle && Method::integrates) {
        for (std::size_t i = 0; i < count; ++i) add_residuals(path[i], sums.data(), i);
      } else {
        find_breaks<S, W, n>(path, count).each(count, [&](std::size_t i) {
          add_residuals(path[i], sums.data(), i);
        });
      }
      deliver<n>(sums.data(), out);
    });
    leave(path[count - 1], path.trace.offset(count - 1), path.trace.restart(count - 1));
    if (has_width(S) && in.width) keep_width(last_.widths[0]);
  }

  UNDULA_DETAIL_INLINE T tick() noexcept {
    if (line_.head() >= quiet_until_) [[unlikely]] {
      return tick_in_full();
    }
    const Phase motion = clock_.increment();
    line_[ahead] += Method::base(outline_, top<W>(clock_.phase()), motion, 0);
    clock_.shift(motion);
    history_.extend_run(1);
    return pop();
  }

  // Stage 1: advance the phase.

  /// The step from the latest sample to the next.
  [[nodiscard]] UNDULA_DETAIL_INLINE Step step_to(Phase phase, Phase offset,
                                                  Width width) const noexcept {
    const Phase motion = drive_ + offset;
    const auto& m = last_.motions;
    const auto& w = last_.widths;
    return {restart_ != 0 ? last_.to : phase - motion, phase,    {motion, m[0], m[1], m[2], m[3]},
            {width, w[0], w[1], w[2], w[3], w[4]},     restart_, last_.restart};
  }

  /// Remembers a step, and what the clock will do after it.
  UNDULA_DETAIL_INLINE void leave(const Step& step, Phase offset, Moment restart) noexcept {
    last_ = step;
    drive_ = clock_.increment() - offset;
    restart_ = restart;
    quiet_until_ = 0;
  }

  /// Whether the coming step is like all of those that it remembers.
  [[nodiscard]] UNDULA_DETAIL_INLINE bool is_settled() const noexcept {
    const Phase motion = drive_ + clock_.offset();
    Phase unlike = restart_ | last_.restart;
    UNDULA_DETAIL_UNROLL
    for (std::size_t k = 0; k < 4; ++k) unlike |= last_.motions[k] ^ motion;
    UNDULA_DETAIL_UNROLL
    for (std::size_t k = 0; k < 5; ++k) unlike |= has_width(S) ? as<Phase>(last_.widths[k] ^ width_) : 0;
    return unlike == 0;
  }

  /// How far `phase` can move on before it crosses an edge.
  [[nodiscard]] UNDULA_DETAIL_INLINE Phase room_from(Phase phase, Phase motion) const noexcept {
    return ~greater(beyond(phase, 0, motion),
                    has_width(S) ? beyond(phase, width_as_phase(width_), motion) : 0);
  }

  // Stages 2 and 3: find the discontinuities, and add their residuals.

  /// Of any one step, which arrives at sum `at + ahead`.
  UNDULA_DETAIL_APART static void add_residuals(const Step& step, R* sums, std::size_t at) noexcept {
    Discontinuities<R> found;
    if constexpr (S == Shape::triangle) {
      find_corners<Method::integrates>(step, found);
    } else {
      find_jumps<S>(step, found);
    }
    if (found.empty()) return;
    with_widest_lanes<R>([&found, sums, at, motion = step.motion()](auto n)
                             UNDULA_DETAIL_INLINE_LAMBDA {
      for (const Discontinuity<R>& each : found) Method::template add<n>(sums, at, each, motion);
    });
  }

  /// Of `count` steady steps from `phase`, in which each edge is always the same size.
  template <std::size_t N>
  UNDULA_DETAIL_INLINE void add_steady_residuals(Phase phase, R* sums, std::size_t at,
                                                 std::size_t count) const noexcept {
    const Phase motion = clock_.increment();
    const Distance travel = distance_of_motion(motion);
    for (int edge = 0; edge < (has_width(S) ? 2 : 1); ++edge) {
      const Phase place = edge == 0 ? 0 : width_as_phase(width_);
      for_steady_crossings(phase, place, motion, count, [&](std::size_t i, Phase past)
                                                            UNDULA_DETAIL_INLINE_LAMBDA {
        const Time ago = TimePerDistance{travel}(distance_of_motion(travel < 0 ? ~past : past));
        const int sign = S == Shape::saw || edge == 1 ? 1 : -1;
        const R size = S == Shape::triangle ? corner_size<R>(-sign * magnitude(travel), width_)
                                            : jump_size<R>(sign, travel >= 0);
        Method::template add<N>(sums, at + i, {ago, size, S == Shape::triangle ? 1 : 0}, motion);
      });
    }
  }

  /// The first steps of a block, for as long as they remember other settings. Gives their number.
  UNDULA_DETAIL_APART std::size_t add_first_residuals(R* sums, std::size_t count) noexcept {
    const Phase motion = clock_.increment();
    const bool upright = S == Shape::triangle && has_upright_side<R>(width_, motion);
    const std::size_t unsettled = lesser<std::size_t>(is_settled() ? 2 : 6, count);
    std::size_t i = 0;
    for (Phase phase = clock_.phase(); i < (upright ? count : unsettled); ++i, phase += motion) {
      if (i >= 6 && room_from(phase - motion, motion) >= speed_of(motion)) continue;
      const Step step = step_to(phase, clock_.offset(), width_);
      if (Method::integrates) {
        sums[ahead + i] += base_at(step) - Method::base(outline_, W{}, motion, 0);
      }
      add_residuals(step, sums, i);
      leave(step, clock_.offset(), 0);
    }
    return i;
  }

  /// All three stages for a chunk in which nothing moves.
  template <std::size_t N> UNDULA_DETAIL_INLINE void sum_steady(R* sums, std::size_t count) noexcept {
    const Phase phase = clock_.phase();
    const Phase motion = clock_.increment();
    const auto outline = outline_;
    SteadyPhase<W, N> words{phase, motion};
    for (std::size_t i = 0; i < count; i += N) {
      store(sums + ahead + i, Method::base(outline, words.next(), motion, 0));
    }
    line_.template lay_under<N, ahead>(sums, count);

    // The step into the first sample still has the frequency from before. A new one bends a
    // triangle, and is no discontinuity in the other shapes.
    const Phase before = last_.motion();
    const bool plain = is_settled() && room_from(phase - before, before) >= speed_of(before) &&
                       (before == motion || (S != Shape::triangle && !Method::integrates)) &&
                       (S != Shape::triangle || !has_upright_side<R>(width_, motion));
    const std::size_t done = plain ? 1 : add_first_residuals(sums, count);
    add_steady_residuals<N>(phase + (done - 1) * motion, sums, done, count - done);

    for (Phase& each : last_.motions) each = motion;
    for (std::size_t k = 0; has_width(S) && !plain && k < 6; ++k) last_.widths[k] = width_;
    drive_ = motion - clock_.offset();
    quiet_until_ = 0;
    history_.add_run(clock_.bare_phase(), motion, count);
    clock_.advance(count);
  }

  template <std::size_t N>
  UNDULA_DETAIL_INLINE void write_base(const Path& path, R* to, std::size_t count) const noexcept {
    const auto outline = outline_;
    for (std::size_t i = 0; i < count; i += Method::integrates ? 1 : N) {
      if constexpr (Method::integrates) {
        const Width widening = path.widens ? as_signed(path.widths[i] - *(&path.widths[i] - 1)) : 0;
        to[i] = Method::base(outline, W{}, path.motions()[i], widening);
      } else if (const auto phase = load_tops<W, N>(&path.trace.phase[i]);
                 has_width(S) && path.widens) {
        const Outline<S, R, Lanes<W, N>> moving{load_tops<W, N>(&path.widths[i])};
        store(to + i, Method::base(moving, phase, 0, 0));
      } else {
        store(to + i, Method::base(outline, phase, 0, 0));
      }
    }
  }

  [[nodiscard]] R base_at(const Step& step) const noexcept {
    return Method::base(outline_, top<W>(step.to), step.motion(), step.widening());
  }

  template <std::size_t N> UNDULA_DETAIL_INLINE void deliver(R* sums, std::span<T> out) noexcept {
    line_.template keep<N>(sums + out.size());
    method_.template finish<N>(sums, out.size());
    sweep<N>(out.size(), [sums, to = out.data()](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      store(to + i, to_sample<T, shift>(load<n>(sums + i)));
    });
  }

  UNDULA_DETAIL_INLINE T pop() noexcept {
    R sum = line_.pop();
    method_.template finish<1>(&sum, 1);
    return to_sample<T, shift>(sum);
  }

  /// One sample of any kind. It also counts the quiet ones that follow, for `tick`.
  UNDULA_DETAIL_APART T tick_in_full() noexcept {
    if (!primed_) prime();
    if (line_.head() == line_.slack) line_.rewind();
    const Phase motion = clock_.increment();
    const Step step = step_to(clock_.phase(), clock_.offset(), width_);
    line_[ahead] += base_at(step);
    if (!is_settled() || room_from(step.from, step.motion()) < speed_of(step.motion())) {
      add_residuals(step, line_.data(), line_.head());
    }
    leave(step, clock_.offset(), clock_.restart());
    history_.add_run(clock_.bare_phase(), motion, 1);
    clock_.advance();
    if (is_settled()) {
      const Phase quiet = room_from(step.to, motion) / greater<Phase>(speed_of(motion), 1);
      const std::size_t head = line_.head() + 1;
      quiet_until_ = head + static_cast<std::size_t>(lesser<Phase>(quiet, line_.slack - head));
    }
    return pop();
  }

  // Starting, and changes of the settings.

  [[nodiscard]] bool runs_steadily(std::size_t count) const noexcept {
    return count - shortest_run <= chunk_length - shortest_run && primed_ && clock_.restart() == 0;
  }

  UNDULA_DETAIL_APART void render_in_parts(std::span<T> out) noexcept {
    while (!out.empty()) {
      if (!primed_) prime();
      const std::size_t count = lesser(out.size(), chunk_length);
      const bool steady = runs_steadily(count);
      steady ? render(out.first(count)) : void(out[0] = tick());
      out = out.subspan(steady ? count : 1);
    }
  }

  void restarted() noexcept { primed_ = false; }

  UNDULA_DETAIL_INLINE void changed() noexcept {
    quiet_until_ = 0;
    method_.prepare(clock_.rate(), !primed_, run_up_start(), clock_.increment(), width_);
  }

  void use_width(double width) noexcept {
    keep_width(to_width<R>(width));
    changed();
  }

  void keep_width(Width width) noexcept {
    width_ = width;
    outline_ = Outline<S, R>::at(width);
  }

  [[nodiscard]] Phase run_up_start() const noexcept {
    return clock_.phase() - (span - ahead + 1) * clock_.increment();
  }

  /// Plays the kernel's length of the past in silence, so that the first sample is the steady one.
  UNDULA_DETAIL_APART void prime() noexcept {
    const Clock<T> start = clock_;
    leave({}, clock_.offset(), 0);
    last_.widths.fill(width_);
    clock_.restart_at(run_up_start() + drive_);
    line_ = {};
    method_.clear();
    primed_ = true;
    for (std::size_t i = 0; i < span; ++i) {
      if (i == ahead) method_.start();
      tick();
    }
    clock_ = start;
    clock_.shift(ahead * clock_.increment());
    quiet_until_ = 0;
  }

  /// The past is played with the first value of each input.
  UNDULA_DETAIL_APART void prime(const Controls<Control<T>>& in) noexcept {
    const Phase offset = clock_.offset();
    if (in.frequency) clock_.set_hz(widen(in.frequency[0]));
    if (in.width) keep_width(to_width<R>(widen(in.width[0])));
    if (in.phase) clock_.offset_by(offset + to_phase(widen(in.phase[0])));
    changed();
    prime();
    clock_.offset_by(offset);
  }

  Step last_;
  Phase drive_ = 0;             // the increment after it, less its offset
  Moment restart_ = 0;          // and the restart after it
  std::size_t quiet_until_ = 0; // the line's head, up to which no step holds an edge or a change
  bool primed_ = false;
  Width width_ = full_width / 2;
  Outline<S, R> outline_ = Outline<S, R>::at(full_width / 2);
  Method method_;
  PhaseHistory<ahead> history_;
  Line<R, span> line_;
};

} // namespace undula::detail
