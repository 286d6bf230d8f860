#pragma once

#include <cstddef>
#include <span>

#include <undula/core/clocked.hpp>
#include <undula/core/history.hpp>
#include <undula/edge/line.hpp>
#include <undula/edge/past.hpp>
#include <undula/edge/path.hpp>
#include <undula/edge/residuals.hpp>
#include <undula/edge/steady.hpp>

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
  template <std::size_t N, class R>
  static void finish(R* /*sums*/, std::size_t /*count*/) noexcept {}
};

template <class Osc, std::size_t Voices> class SharedLines;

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
  template <class, std::size_t> friend class SharedLines;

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
  using Residuals = Method;
  static constexpr Shape shape = S;
  static constexpr auto ahead = static_cast<std::size_t>(latency);
  static constexpr std::size_t span = Method::span;
  static constexpr int shift = level_shift(level);
  static constexpr std::size_t shortest_run = 8; // outlasts the past that a `Step` holds

  /// No more lanes than divide `ahead`, since a load that straddles two recent stores stalls.
  static constexpr std::size_t on_grid(std::size_t lanes) noexcept {
    return ahead % 4 == 0 && !Method::integrates ? lesser(lanes, ahead & ~(ahead - 1)) : lanes;
  }

  // The three ways in: a steady block, a chunk under inputs, and one sample.

  UNDULA_DETAIL_INLINE void render(std::span<T> out) noexcept {
    if (!runs_steadily(out.size())) [[unlikely]] {
      return render_in_parts(out);
    }
    with_widest_lanes<R>(
        [](auto n, EdgeOscillator* self, std::span<T> chunk)
            UNDULA_DETAIL_INLINE_LAMBDA { self->template render_steady<on_grid(n)>(chunk); },
        this, out);
  }

  UNDULA_DETAIL_INLINE void modulate(std::span<T> out, const Controls<Control<T>>& in) noexcept {
    if (!primed_) prime(in);
    if (clock_.stays_steady(in, out.size())) return render(out);
    with_widest_lanes<R>(
        [](auto n, EdgeOscillator* self, std::span<T> chunk, const Controls<Control<T>>* controls)
            UNDULA_DETAIL_INLINE_LAMBDA { self->template render_moving<n>(chunk, *controls); },
        this, out, &in);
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

  // Each takes its samples through the three stages.

  /// A chunk in which nothing moves: the phase is a straight line, and the edges can be counted.
  template <std::size_t N> UNDULA_DETAIL_INLINE void render_steady(std::span<T> out) noexcept {
    const std::size_t count = out.size();
    const SteadyRun run{clock_.phase(), clock_.increment(), edge_width()};
    SteadyBases<S, Method, N> bases{run, outline_};
    if constexpr (std::same_as<T, R> && !Method::integrates && ahead % N == 0) {
      if (count >= span && count % N == 0 && line_.head() == 0 && starts_plainly()) [[likely]] {
        const auto sums = line_.template pass_through<N, ahead>(out.data(), count, bases);
        add_change_of_speed<S, Method, N>(run, past_.motion(), sums);
        add_steady_residuals<S, Method, N>(run, sums, 1, count - 1);
        return end_steady(count);
      }
    }
    Sums sums;
    for (std::size_t i = 0; i < count; i += N) store(&sums[ahead + i], bases());
    line_.template lay_under<N, ahead>(sums.data(), count);
    std::size_t done = 1;
    if (starts_plainly()) [[likely]] {
      if (Method::integrates) sums[ahead] += steady_base(past_.motion()) - steady_base(run.motion);
      add_change_of_speed<S, Method, N>(run, past_.motion(), sums.data());
    } else {
      done = add_first_residuals(sums.data(), count);
    }
    add_steady_residuals<S, Method, N>({run.after(done - 1), run.motion, run.width}, sums.data(),
                                       done, count - done);
    deliver<N>(sums.data(), out);
    end_steady(count);
  }

  /// A chunk under inputs: the clock traces the phase, and vectors search it for edges.
  template <std::size_t N>
  UNDULA_DETAIL_INLINE void render_moving(std::span<T> out,
                                          const Controls<Control<T>>& in) noexcept {
    const std::size_t count = out.size();
    constexpr std::size_t wide = phase_lanes<W, N>;
    const bool widths_given = has_width(S) && in.width;
    Path path;
    if (widths_given) read_widths<R>(in.width, count, path.widths);
    clock_.run(in, count, path.trace);
    history_.template add<wide>(path.trace, count);
    const Width first_width = widths_given ? as_signed(path.widths[0]) : width_;
    path.join<wide, has_width(S)>(
        past_.step_to(path.trace.phase[0], path.trace.offset(0), first_width), count, widths_given);

    Sums chunk;
    R* const sums = chunk.data();
    write_base<N>(path, sums + ahead, count);
    line_.template lay_under<N, ahead>(sums, count);
    if constexpr (S == Shape::triangle && Method::integrates) {
      for (std::size_t i = 0; i < count; ++i) add_residuals(path[i], sums, i);
    } else {
      find_breaks<S, W, N>(path, count).each(count, [&](std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
        add_residuals(path[i], sums, i);
      });
    }
    deliver<N>(sums, out);

    past_.arrive(path[count - 1]);
    leave(path.trace.offset(count - 1), path.trace.restart(count - 1));
    if (widths_given) keep_width(as_signed(path.widths[count - 1]));
  }

  /// One sample of any kind. It also counts the quiet ones that follow, for `tick`.
  UNDULA_DETAIL_APART T tick_in_full() noexcept {
    if (!primed_) prime();
    if (line_.head() == line_.slack) line_.rewind();
    const Phase motion = clock_.increment();
    const bool settled = is_settled();
    const Step step = past_.step_to(clock_.phase(), clock_.offset(), width_);
    line_[ahead] += base_at(step);
    if (!settled || crosses_edge(step.from, step.motion(), edge_width())) {
      add_residuals(step, line_.data(), line_.head());
    }
    leave(clock_.offset(), clock_.restart());
    history_.add_run(clock_.bare_phase(), motion, 1);
    clock_.advance();
    if (is_settled()) {
      const Phase room = room_to_edge(step.to, motion, edge_width());
      const std::size_t head = line_.head() + 1;
      const Phase quiet =
          lesser<Phase>(room / greater<Phase>(speed_of(motion), 1), line_.slack - head);
      quiet_until_ = head + static_cast<std::size_t>(quiet);
    }
    return pop();
  }

  // Finding the discontinuities, and adding their residuals.

  /// Of any one step, which arrives at sum `at + ahead`.
  UNDULA_DETAIL_APART static void add_residuals(const Step& step, R* sums,
                                                std::size_t at) noexcept {
    Discontinuities<R> found;
    if constexpr (S == Shape::triangle) {
      find_corners<Method::integrates>(step, found);
    } else {
      find_jumps<S>(step, found);
    }
    if (found.empty()) return;
    with_widest_lanes<R>([&found, sums, at, motion = step.motion()](auto n)
                             UNDULA_DETAIL_INLINE_LAMBDA {
                               for (const Discontinuity<R>& each : found)
                                 Method::template add<n>(sums, at, each, motion);
                             });
  }

  /// Of the first steps of a chunk, while they remember other settings. Gives their number.
  UNDULA_DETAIL_APART std::size_t add_first_residuals(R* sums, std::size_t count) noexcept {
    const Phase motion = clock_.increment();
    const std::size_t unsettled = past_.is_steady() ? 2 : Step::memory + 1;
    const std::size_t steps = is_upright() ? count : unsettled;
    Phase phase = clock_.phase();
    for (std::size_t i = 0; i < steps; ++i, phase += motion) {
      if (i > Step::memory && !crosses_edge(phase - motion, motion, width_)) continue;
      const Step step = past_.step_to(phase, clock_.offset(), width_);
      if (Method::integrates) sums[ahead + i] += base_at(step) - steady_base(motion);
      add_residuals(step, sums, i);
      leave(clock_.offset(), 0);
    }
    return steps;
  }

  // What lies under the residuals, and what becomes of the sums.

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

  [[nodiscard]] R steady_base(Phase motion) const noexcept {
    return Method::base(outline_, W{}, motion, 0);
  }
  [[nodiscard]] R base_at(const Step& step) const noexcept {
    return Method::base(outline_, top<W>(step.to), step.motion(), step.widening());
  }

  template <std::size_t N> UNDULA_DETAIL_INLINE void deliver(R* sums, std::span<T> out) noexcept {
    line_.template keep<N>(sums + out.size());
    method_.template finish<N>(sums, out.size());
    sweep<N>(out.size(),
             [sums, to = out.data()](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
               store(to + i, to_sample<T, shift>(load<n>(sums + i)));
             });
  }

  UNDULA_DETAIL_INLINE T pop() noexcept {
    R sum = line_.pop();
    method_.template finish<1>(&sum, 1);
    return to_sample<T, shift>(sum);
  }

  // Starting, and changes of the settings.

  /// The saw has its only edge at 0.
  [[nodiscard]] Width edge_width() const noexcept { return has_width(S) ? width_ : 0; }

  [[nodiscard]] bool is_settled() const noexcept {
    return past_.is_settled(clock_.offset(), width_);
  }

  [[nodiscard]] bool is_upright() const noexcept {
    return S == Shape::triangle && has_upright_side<R>(width_, clock_.increment());
  }

  UNDULA_DETAIL_INLINE void leave(Phase offset, Moment restart) noexcept {
    past_.leave(clock_.increment(), offset, restart);
    quiet_until_ = 0;
  }

  /// Whether the step into the next sample, which has the frequency from before, holds nothing.
  [[nodiscard]] UNDULA_DETAIL_INLINE bool starts_plainly() const noexcept {
    const Phase before = past_.motion();
    return is_settled() && !crosses_edge(clock_.phase() - before, before, edge_width()) &&
           !is_upright();
  }

  UNDULA_DETAIL_INLINE void end_steady(std::size_t count) noexcept {
    past_.settle(clock_.increment());
    leave(clock_.offset(), 0);
    history_.add_run(clock_.bare_phase(), clock_.increment(), count);
    clock_.advance_steadily(count);
  }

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

  /// Takes up a run that was played on its behalf, for the kernel's length or more.
  UNDULA_DETAIL_APART void resume(SteadyRun run) noexcept {
    const Phase offset = past_.motion() - past_.drive(); // of that run, whatever has been set since
    past_.settle(run.motion);
    past_.leave(run.motion, offset, 0);
    quiet_until_ = 0;
    clock_.arrive(run.phase - offset, run.motion);
    run.phase -= (span + 1) * run.motion;
    history_.add_run(run.after(1) - offset, run.motion, span);

    const auto outline = Outline<S, R>::at(run.width);
    Sums sums{};
    for (std::size_t i = span; i < span + ahead; ++i)
      sums[i] = outline(top<W>(run.after(i - ahead + 1)));
    add_steady_residuals<S, Method, native_lanes<R>>(run, sums.data(), 0, span);
    line_ = {};
    line_.template keep<native_lanes<R>>(&sums[span]);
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
    past_ = Past<has_width(S)>{width_};
    leave(clock_.offset(), 0);
    clock_.restart_at(run_up_start() + clock_.increment() - clock_.offset());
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

  Past<has_width(S)> past_;
  std::size_t quiet_until_ = 0; // the line's head, up to which no step holds an edge or a change
  bool primed_ = false;
  Width width_ = full_width / 2;
  Outline<S, R> outline_ = Outline<S, R>::at(full_width / 2);
  Method method_;
  PhaseHistory<ahead> history_;
  Line<R, span> line_;
};

} // namespace undula::detail
