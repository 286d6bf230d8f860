#pragma once

#include <array>
#include <cstddef>
#include <span>

#include <undula/core/clocked.hpp>
#include <undula/impulse/edge_finder.hpp>
#include <undula/impulse/kernel_table.hpp>

namespace undula::detail {

/// An oscillator that paints a kernel at each edge of a shape. Its clock runs `latency` samples
/// ahead of its output, and a line holds the sums for the samples still to come.
///
/// The `Painter` gives the kernel's reach (`latency`, `span`), a `Brush` for the edges, what lies
/// between them (`between`) and what becomes of the sums (`finish`).
template <Sample T, Shape S, class Painter>
class Edged : public Clocked<Edged<T, S, Painter>, T,
                             inputs_of(S, Painter::taken)> {
  using Base = typename Edged::Clocked;
  using R = typename Painter::Real;
  using Brush = typename Painter::Brush;
  using Finder = EdgeFinder<S, R>;
  friend Base;

public:
  using typename Base::Inputs;
  static constexpr int latency = Painter::latency;
  static constexpr double level = level_for<T>(Painter::peak);

  Edged() noexcept : Edged{default_sample_rate} {}
  explicit Edged(double sample_rate) noexcept : Base{sample_rate} { changed(); }

  /// 0 to 1; a half until set.
  void set_width(double width) noexcept requires(has_width(S)) {
    use_width(to_width<R>(width));
    changed();
  }

  /// The corner frequency of the integrators; 1 Hz until set.
  void set_leak(double hz) noexcept requires requires(Painter p) { p.set_leak(hz); }
  {
    painter_.set_leak(hz);
    changed();
  }

  UNDULA_DETAIL_INLINE T next() noexcept {
    const Phase phase = clock_.phase();
    const Phase motion = clock_.increment();
    if (!calm_ || Finder::crosses(phase, motion, width_)) [[unlikely]] {
      return next_with_edges();
    }
    line_[head_ + ahead] += Painter::between(outline_, top<Word<R>>(phase), motion, 0);
    last_.phase = phase;
    clock_.shift(motion);
    return pop();
  }

  void process(std::span<T> out) noexcept {
    if (out.size() < shortest_block) {
      for (T& sample : out) sample = next();
      return;
    }
    if (!primed_) prime();
    if (clock_.restart() != 0) {
      out[0] = next();
      out = out.subspan(1);
    }
    for_chunks(out, [this](std::span<T> part) { render(part); });
  }

  void process(std::span<T> out, const Inputs& inputs) noexcept {
    Controls controls{inputs, out.size()};
    if (controls.empty() || out.empty()) return process(out);
    if (!primed_) prime(controls);
    for_chunks(out, [&](std::span<T> part) {
      render(part, controls);
      controls.skip(part.size());
    });
  }

private:
  using Base::clock_;
  static constexpr std::size_t lanes = native_lanes<R>;
  static constexpr auto ahead = static_cast<std::size_t>(latency);
  static constexpr std::size_t span = Painter::span;
  static constexpr std::size_t slack = 24; // samples that `next` takes before the line slides
  static constexpr std::size_t shortest_block = 8;

  /// What the next step needs to know of the latest sample.
  struct Last {
    Phase phase = 0;
    Phase drive = 0; // the increment less the offset
    Width width = 0;
    Moment restart = 0;
  };

  /// A chunk's sums. The samples that the clock is at start on a vector boundary.
  class Canvas {
  public:
    R* data() noexcept { return sums_.data() + padding; }

  private:
    static constexpr std::size_t padding = most_lanes - ahead % most_lanes;
    alignas(64) std::array<R, padding + chunk_length + span> sums_;
  };

  void restarted() noexcept { primed_ = false; }

  void changed() noexcept {
    calm_ = false;
    painter_.prepare(clock_.rate(), !primed_, run_up_start(), clock_.increment(), width_);
  }

  void use_width(Width width) noexcept {
    width_ = width;
    outline_ = Outline<S, R>::at(width);
  }

  [[nodiscard]] Phase run_up_start() const noexcept {
    return clock_.phase() - (span - ahead + 1) * clock_.increment();
  }

  /// Plays the kernel's length of the past in silence, so that the first sample is the steady one.
  void prime() noexcept {
    const Clock<T> start = clock_;
    last_ = {run_up_start(), clock_.increment() - clock_.offset(), width_, 0};
    clock_.restart_at(last_.phase + last_.drive);
    line_ = {};
    finder_ = {};
    painter_.clear();
    primed_ = true;
    for (std::size_t i = 0; i < span; ++i) {
      if (i == ahead) painter_.start();
      next();
    }
    clock_ = start;
    clock_.shift(ahead * clock_.increment());
    calm_ = false;
  }

  /// The past is played with the first value of each input.
  void prime(const Controls<Control<T>>& in) noexcept {
    const Phase offset = clock_.offset();
    if (in.frequency) clock_.set_hz(widen(in.frequency[0]));
    if (in.width) use_width(to_width<R>(widen(in.width[0])));
    if (in.phase) clock_.offset_by(offset + to_phase(widen(in.phase[0])));
    changed();
    prime();
    clock_.offset_by(offset);
  }

  /// The step from the latest sample to the clock's.
  [[nodiscard]] Step coming_step() const noexcept {
    return {last_.phase, clock_.phase(), last_.drive + clock_.offset(),
            last_.width, width_,         last_.restart};
  }

  UNDULA_DETAIL_INLINE R between(const Step& step) const noexcept {
    return Painter::between(outline_, top<Word<R>>(step.to), step.motion,
                            step.to_width - step.from_width);
  }

  T next_with_edges() noexcept {
    if (!primed_) prime();
    const Step step = coming_step();
    line_[head_ + ahead] += between(step);
    finder_.arrive(step, Brush{&line_[head_], step.motion});
    calm_ = step.motion == clock_.increment() && step.from_width == width_ &&
            (step.restart | clock_.restart()) == 0 && !Finder::is_narrow(step.motion, width_);
    last_ = {step.to, clock_.increment() - clock_.offset(), width_, clock_.restart()};
    clock_.advance();
    return pop();
  }

  UNDULA_DETAIL_INLINE T pop() noexcept {
    R sum = line_[head_];
    if (++head_ == slack) [[unlikely]] {
      keep(&line_[slack]);
    }
    painter_.finish(&sum, 1);
    return to_sample<T, shift>(sum);
  }

  /// Starts the line anew from the sums at `pending`.
  UNDULA_DETAIL_INLINE void keep(const R* pending) noexcept {
    sweep<lanes, span>([&](auto n, std::size_t i) { store(&line_[i], load<n>(pending + i)); });
    if (head_ == 0) return;
    sweep<lanes, span + slack, span>([&](auto n, std::size_t i) { store(&line_[i], splat<n>(R{})); });
    head_ = 0;
  }

  /// Joins the line to a canvas whose `count` new samples are written.
  UNDULA_DETAIL_INLINE void join(R* sums, std::size_t count) const noexcept {
    const R* pending = &line_[head_];
    sweep<lanes, span, ahead>([&](auto n, std::size_t i) { store(sums + count + i, splat<n>(R{})); });
    sweep<lanes, ahead>([&](auto n, std::size_t i) { store(sums + i, load<n>(pending + i)); });
    sweep<lanes, span, ahead>(
        [&](auto n, std::size_t i) { store(sums + i, load<n>(sums + i) + load<n>(pending + i)); });
  }

  UNDULA_DETAIL_INLINE void deliver(R* sums, std::span<T> out) noexcept {
    painter_.finish(sums, out.size());
    sweep<lanes>(out.size(), [sums, to = out.data()](auto n, std::size_t i) {
      store(to + i, to_sample<T, shift>(load<n>(sums + i)));
    });
    keep(sums + out.size());
  }

  void render(std::span<T> out) noexcept {
    Canvas canvas;
    R* const sums = canvas.data();
    const std::size_t count = out.size();
    const Phase phase = clock_.phase();
    const Phase motion = clock_.increment();
    sweep_ramp<R>(phase, motion, count, [&, outline = outline_](auto words, std::size_t i) {
      store(sums + ahead + i, Painter::between(outline, words, motion, 0));
    });

    // After a setter, the first step still belongs to the old settings.
    const std::size_t first = calm_ ? 0 : 1;
    if (!calm_ && !Painter::follows_outline) sums[ahead] = between(coming_step());
    join(sums, count);
    if (!calm_) arrive(coming_step(), sums);
    if (count > first) {
      finder_.cruise(calm_ ? phase - motion : phase, motion, width_, count - first,
                     [from = sums + first, motion](std::size_t i) { return Brush{from + i, motion}; });
    }
    calm_ = count > first && !Finder::is_narrow(motion, width_);
    last_ = {phase + (count - 1) * motion, motion - clock_.offset(), width_, 0};
    clock_.advance(count);
    deliver(sums, out);
  }

  void arrive(const Step& step, R* line) noexcept { finder_.arrive(step, Brush{line, step.motion}); }

  void render(std::span<T> out, const Controls<Control<T>>& in) noexcept;

  static constexpr int shift = level_shift(level);

  std::array<R, span + slack> line_{}; // all 0 from `span` after the head
  std::size_t head_ = 0;
  Last last_;
  Width width_ = full_width / 2;
  Outline<S, R> outline_ = Outline<S, R>::at(full_width / 2);
  Finder finder_;
  Painter painter_;
  bool primed_ = false;
  bool calm_ = false; // the coming step is like the one before it
};

/// One chunk under inputs. Vectors paint what lies between the edges and mark the steps that may
/// hold one; only those are walked.
template <Sample T, Shape S, class Painter>
void Edged<T, S, Painter>::render(std::span<T> out, const Controls<Control<T>>& in) noexcept {
  using W = Word<R>;
  const std::size_t count = out.size();
  const bool wide = has_width(S) && (in.width || last_.width != width_);
  Widths widths;
  if (in.width) {
    read_widths<R>(in.width, count, widths);
  } else if (wide) {
    widths.fill(as<Phase>(width_));
  }
  widths[0] = as<Phase>(last_.width);
  Trace trace;
  clock_.run(in, count, trace);
  trace.phase[0] = last_.phase;

  const auto width_at = [&](std::size_t i) { return wide ? as_signed(widths[i]) : width_; };
  const auto offset_at = [&](std::size_t i) { return in.phase ? trace.offset[i] : clock_.offset(); };
  const auto last_at = [&](std::size_t i) {
    return i == 0 ? last_
                  : Last{trace.phase[i], trace.increment[i] - offset_at(i), width_at(i),
                         trace.restarts ? trace.restart[i] : 0};
  };
  const auto step_to = [&](std::size_t i) {
    const Last last = last_at(i);
    return Step{last.phase, trace.phase[i + 1], last.drive + offset_at(i + 1),
                last.width, width_at(i + 1),    last.restart};
  };

  Canvas canvas;
  R* const sums = canvas.data();
  std::array<std::uint32_t, chunk_length / 32> marks{};
  const auto outline = outline_;
  sweep<lanes>(count, [&](auto n, std::size_t i) {
    const auto tops = [&](const auto& phases, std::size_t at) { return load_tops<W, n>(&phases[at]); };
    const auto width = [&](std::size_t at) {
      return wide ? tops(widths, at) : splat<n>(top<W>(as<Phase>(width_)));
    };
    const auto from = tops(trace.phase, i);
    const auto to = tops(trace.phase, i + 1);
    if constexpr (Painter::follows_outline) {
      store(sums + ahead + i, wide ? Outline<S, R, Lanes<W, n>>{width(i + 1)}(to) : outline(to));
    }
    // A step is half a cycle at most, so one whose ends are that far apart has wrapped.
    auto marked = as_signed((from >> 2) - (to >> 2));
    marked = as_signed(W{(top<W>(half_cycle) >> 2) - 2}) - greater(marked, -marked);
    if constexpr (has_width(S)) marked |= as_signed(((from >> 2) - width(i)) ^ ((to >> 2) - width(i + 1)));
    marks[i / 32] |= sign_bits(marked) << i % 32;
  });
  for (std::size_t i = 0; !Painter::follows_outline && i < count; ++i) {
    sums[ahead + i] = between(step_to(i));
  }
  if (last_.restart != 0) marks[0] |= 1;
  for (std::size_t i = 1; trace.restarts && i < count; ++i) {
    if (trace.restart[i] != 0) marks[i / 32] |= 1U << i % 32;
  }
  if (S == Shape::triangle) marks.fill(~0U); // its slope may change at any sample

  join(sums, count);
  for (std::size_t base = 0; base < count; base += 32) {
    for (std::uint32_t left = marks[base / 32]; left != 0; left &= left - 1) {
      const std::size_t i = base + static_cast<std::size_t>(std::countr_zero(left));
      if (i < count) arrive(step_to(i), sums + i);
    }
  }
  last_ = last_at(count);
  if (wide) use_width(last_.width);
  calm_ = false;
  deliver(sums, out);
}

/// A painter whose sums are the output, and which needs no start of its own.
struct PlainPainter {
  static void prepare(double /*rate*/, bool /*fresh*/, Phase /*phase*/, Phase /*motion*/,
                      Width /*width*/) noexcept {}
  static void clear() noexcept {}
  static void start() noexcept {}
  template <class R> static void finish(R* /*sums*/, std::size_t /*count*/) noexcept {}
};

} // namespace undula::detail
