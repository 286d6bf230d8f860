#pragma once

#include <cstddef>
#include <span>

#include <undula/core/clocked.hpp>
#include <undula/core/history.hpp>
#include <undula/edge/jumps.hpp>
#include <undula/edge/line.hpp>
#include <undula/edge/past.hpp>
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
  template <std::size_t N, class R>
  static void finish(R* /*sums*/, std::size_t /*count*/) noexcept {}
};

template <class Osc> class SharedLines;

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
  template <class> friend class SharedLines;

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
    if constexpr (std::same_as<T, R> && !Method::integrates && ahead % N == 0) {
      if (count >= span && count % N == 0 && line_.head() == 0 && starts_plainly()) [[likely]] {
        const auto sums =
            line_.template pass_through<N, ahead>(out.data(), count, steady_bases<N>());
        add_plain_residuals<N>(sums, count);
        return end_steady(count);
      }
    }
    Sums sums;
    auto bases = steady_bases<N>();
    for (std::size_t i = 0; i < count; i += N) store(&sums[ahead + i], bases());
    line_.template lay_under<N, ahead>(sums.data(), count);
    add_chunk_residuals<N>(sums.data(), count);
    deliver<N>(sums.data(), out);
    end_steady(count);
  }

  /// The same onto sums that several voices share, while its own line rests.
  template <std::size_t N, class Shared>
  UNDULA_DETAIL_INLINE void add_steady(Shared shared, std::size_t count) noexcept {
    auto bases = steady_bases<N>();
    for (std::size_t i = 0; i < count; i += N) add_to(shared + (ahead + i), bases());
    if (starts_plainly()) [[likely]] {
      return add_plain_residuals<N>(shared, count);
    }
    Sums sums{};
    add_chunk_residuals<N>(sums.data(), count);
    for (std::size_t i = 0; i < count + span; i += N) add_to(shared + i, load<N>(&sums[i]));
  }

  /// Makes the line again that the latest steady chunk would have left.
  UNDULA_DETAIL_APART void restore_line() noexcept {
    const Phase motion = past_.motion();
    const Phase last = clock_.bare_phase() - past_.drive();
    const auto outline = Outline<S, R>::at(past_.width());
    Sums sums{};
    for (std::size_t k = 0; k < ahead; ++k)
      sums[span + ahead - 1 - k] = outline(top<W>(last - k * motion));
    add_steady_residuals<native_lanes<R>>(last - span * motion, motion, past_.width(), sums.data(),
                                          0, span);
    line_ = {};
    line_.template keep<native_lanes<R>>(&sums[span]);
  }

  /// A chunk under inputs: the clock traces the phase, and vectors search it for edges.
  template <std::size_t N>
  UNDULA_DETAIL_INLINE void render_moving(std::span<T> out,
                                          const Controls<Control<T>>& in) noexcept {
    const std::size_t count = out.size();
    constexpr std::size_t wide = greater<std::size_t>(N * sizeof(W) / sizeof(Phase), 1);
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

  /// Of a steady chunk, whose first steps may remember other settings.
  template <std::size_t N>
  UNDULA_DETAIL_INLINE void add_chunk_residuals(R* sums, std::size_t count) noexcept {
    const Phase motion = clock_.increment();
    std::size_t done = 1;
    if (!starts_plainly()) [[unlikely]] {
      done = add_first_residuals(sums, count);
    } else if ((S == Shape::triangle || Method::integrates) && motion != past_.motion()) {
      add_change_of_speed<N>(sums, past_.motion());
    }
    add_steady_residuals<N>(clock_.phase() + (done - 1) * motion, motion, width_, sums, done,
                            count - done);
  }

  /// The same where it `starts_plainly`, onto any place.
  template <std::size_t N, class Place>
  UNDULA_DETAIL_INLINE void add_plain_residuals(Place sums, std::size_t count) noexcept {
    const Phase motion = clock_.increment();
    if (S == Shape::triangle && motion != past_.motion())
      add_change_of_speed<N>(sums, past_.motion());
    add_steady_residuals<N>(clock_.phase(), motion, width_, sums, 1, count - 1);
  }

  /// Of `count` steady steps from `phase`, in which each edge is always the same size.
  template <std::size_t N, class Place>
  UNDULA_DETAIL_INLINE static void add_steady_residuals(Phase phase, Phase motion, Width width,
                                                        Place sums, std::size_t at,
                                                        std::size_t count) noexcept {
    const Distance travel = distance_of_motion(motion);
    for (int edge = 0; edge < (has_width(S) ? 2 : 1); ++edge) {
      const Phase place = edge == 0 ? 0 : width_as_phase(width);
      for_steady_crossings(
          phase, place, motion, count, [&](std::size_t i, Phase past) UNDULA_DETAIL_INLINE_LAMBDA {
            const Time ago = TimePerDistance{travel}(distance_of_motion(travel < 0 ? ~past : past));
            const int sign = S == Shape::saw || edge == 1 ? 1 : -1;
            const R size = S == Shape::triangle ? corner_size<R>(-sign * magnitude(travel), width)
                                                : jump_size<R>(sign, travel >= 0);
            Method::template add<N>(sums, at + i, {ago, size, S == Shape::triangle ? 1 : 0},
                                    motion);
          });
    }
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

  /// All that is left of those when only the frequency has changed: it bends a triangle.
  template <std::size_t N, class Place>
  UNDULA_DETAIL_INLINE void add_change_of_speed(Place sums, Phase before) const noexcept {
    const Phase motion = clock_.increment();
    if constexpr (Method::integrates) sums[ahead] += steady_base(before) - steady_base(motion);
    if constexpr (S == Shape::triangle) {
      const R kink = kink_between<Method::integrates, R>(before, motion, clock_.phase(), width_);
      if (kink != R{}) Method::template add<N>(sums, 1, {one_sample, kink, 1}, motion);
    }
  }

  // What lies under the residuals, and what becomes of the sums.

  /// Each call gives the next `N`.
  template <std::size_t N> struct SteadyBases {
    SteadyPhase<W, N> words;
    Outline<S, R> outline;
    Phase motion;

    UNDULA_DETAIL_INLINE auto operator()() noexcept {
      return Method::base(outline, words.next(), motion, 0);
    }
  };
  template <std::size_t N> [[nodiscard]] UNDULA_DETAIL_INLINE auto steady_bases() const noexcept {
    return SteadyBases<N>{{clock_.phase(), clock_.increment()}, outline_, clock_.increment()};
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

  [[nodiscard]] R steady_base(Phase motion) const noexcept {
    return Method::base(outline_, W{}, motion, 0);
  }
  [[nodiscard]] R base_after(std::size_t steps) const noexcept {
    return outline_(top<W>(clock_.phase() + steps * clock_.increment()));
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

  /// Whether a steady chunk surely holds no discontinuity, as most short ones do not.
  [[nodiscard]] UNDULA_DETAIL_INLINE bool is_quiet(std::size_t count) const noexcept {
    const Phase motion = clock_.increment();
    const Phase room = room_to_edge(clock_.phase(), motion, edge_width());
    const bool roomy = room >> 8 > (count - 1) * ((speed_of(motion) >> 8) + 1);
    return starts_plainly() && (S != Shape::triangle || motion == past_.motion()) ? roomy : false;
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
