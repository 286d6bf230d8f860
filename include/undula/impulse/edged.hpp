#pragma once

#include <cstddef>
#include <span>

#include <undula/core/clocked.hpp>
#include <undula/impulse/edge_finder.hpp>
#include <undula/impulse/edge_line.hpp>
#include <undula/impulse/painter.hpp>
#include <undula/impulse/traced_steps.hpp>

namespace undula::detail {

/// An oscillator that paints a kernel at each edge of a shape. Its clock runs `latency` samples
/// ahead of its output, and a line holds the sums for the samples still to come.
template <Sample T, Shape S, class Painter>
class Edged : public Clocked<Edged<T, S, Painter>, T, inputs_of(S, Painter::taken)> {
  using Base = typename Edged::Clocked;
  using R = typename Painter::Real;
  using Line = EdgeLine<R, Painter::span>;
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
  void set_leak(double hz) noexcept requires(!std::derived_from<Painter, PlainPainter>) {
    painter_.set_leak(hz);
    changed();
  }

  UNDULA_DETAIL_INLINE T next() noexcept {
    if (line_.head() >= quiet_until_) [[unlikely]] {
      return next_with_edges();
    }
    const Phase motion = clock_.increment();
    line_[ahead] += Painter::between(outline_, top<Word<R>>(clock_.phase()), motion, 0);
    clock_.shift(motion);
    return pop();
  }

  void process(std::span<T> out) noexcept {
    // A start or a restart takes single steps: a vector's worth, to keep the rest aligned.
    if (out.size() < 8 || !primed_ || clock_.restart() != 0) [[unlikely]] {
      const std::size_t singly = out.size() < most_lanes ? out.size() : lanes;
      for (T& sample : out.first(singly)) sample = next();
      out = out.subspan(singly);
    }
    if constexpr (paints_in_place) {
      if (out.size() >= span) return render_in_place(out);
    }
    if (!out.empty()) render_in_line(out);
  }

  void process(std::span<T> out, const Inputs& inputs) noexcept {
    Controls controls{inputs, out.size()};
    if (controls.empty() || out.empty()) return process(out);
    if constexpr (Inputs::taken != takes::nothing) {
      if (!primed_) prime(controls);
      for_chunks<Line::slack>(out, [&](std::span<T> part) {
        render(part, controls);
        controls.skip(part.size());
      });
    }
  }

private:
  using Base::clock_;
  static constexpr std::size_t lanes = native_lanes<R>;
  static constexpr auto ahead = static_cast<std::size_t>(latency);
  static constexpr std::size_t span = Painter::span;
  static constexpr int shift = level_shift(level);
  static constexpr bool paints_in_place =
      std::same_as<T, R> && lanes > 1 && ahead % lanes == 0 && span % lanes == 0;

  void restarted() noexcept { primed_ = false; }

  void changed() noexcept {
    calm_ = false;
    quiet_until_ = 0;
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
  UNDULA_DETAIL_APART void prime() noexcept {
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
    quiet_until_ = 0;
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

  /// Quiet steps do not keep `last_.phase`, which follows from the register unless it restarted.
  [[nodiscard]] Departure departure() const noexcept {
    const Phase phase = clock_.phase() - clock_.offset() - last_.drive;
    return {last_.restart == 0 ? phase : last_.phase, last_.drive, last_.width, last_.restart};
  }

  [[nodiscard]] Step coming_step() const noexcept {
    return departure().to(clock_.phase(), clock_.offset(), width_);
  }

  UNDULA_DETAIL_INLINE R between(const Step& step) const noexcept {
    return Painter::between(outline_, top<Word<R>>(step.to), step.motion,
                            step.to_width - step.from_width);
  }

  template <class Place>
  UNDULA_DETAIL_INLINE static auto brush(Place place, std::size_t at, Phase motion) noexcept {
    return typename Painter::template Brush<Place>{place, at, motion};
  }

  UNDULA_DETAIL_INLINE void arrive(const Step& step, std::size_t at) noexcept {
    finder_.arrive(step, brush(Sheet<R>{line_.data()}, line_.head() + at, step.motion));
  }

  UNDULA_DETAIL_APART T next_with_edges() noexcept {
    if (!primed_) prime();
    line_.reserve(1);
    const Step step = coming_step();
    line_[ahead] += between(step);
    arrive(step, 0);
    calm_ = step.motion == clock_.increment() && step.from_width == width_ &&
            (step.restart | clock_.restart()) == 0 && !Finder::is_narrow(step.motion, width_);
    last_ = {step.to, clock_.increment() - clock_.offset(), width_, clock_.restart()};
    clock_.advance();
    const Phase quiet = calm_ ? Finder::quiet_steps(step.to, step.motion, width_) : 0;
    const std::size_t head = line_.head() + 1;
    quiet_until_ = head + static_cast<std::size_t>(lesser<Phase>(quiet, Line::slack - head));
    return pop();
  }

  UNDULA_DETAIL_INLINE T pop() noexcept {
    R sum = *line_.take(1);
    painter_.finish(&sum, 1);
    return to_sample<T, shift>(sum);
  }

  UNDULA_DETAIL_INLINE void deliver(std::span<T> out) noexcept {
    R* const sums = line_.take(out.size());
    painter_.finish(sums, out.size());
    sweep<lanes>(out.size(), [sums, to = out.data()](auto n, std::size_t i) {
      store(to + i, to_sample<T, shift>(load<n>(sums + i)));
    });
  }

  /// After a setter, the first step still belongs to the old settings.
  template <class Place>
  UNDULA_DETAIL_APART void paint_change(Place place, std::size_t at) noexcept {
    const Step step = coming_step();
    if (!Painter::follows_outline) {
      *place(at + ahead) += between(step) - between({0, 0, clock_.increment(), 0, 0, 0});
    }
    if (S == Shape::triangle || !Finder::is_quiet(step))
      finder_.arrive(step, brush(place, at, step.motion));
  }

  /// Paints the edges of `count` steady samples, from sum `at` on, and moves the clock.
  template <class Place>
  UNDULA_DETAIL_INLINE void paint_edges(Place place, std::size_t at, std::size_t count) noexcept {
    const Phase phase = clock_.phase();
    const Phase motion = clock_.increment();
    const std::size_t first = calm_ ? 0 : 1;
    if (!calm_) paint_change(place, at);
    finder_.cruise(calm_ ? phase - motion : phase, motion, width_, count - first,
                   [=](std::size_t i) { return brush(place, at + first + i, motion); });
    calm_ = !Finder::is_narrow(motion, width_);
    quiet_until_ = 0;
    last_ = {0, motion - clock_.offset(), width_, 0};
    clock_.advance(count);
  }

  UNDULA_DETAIL_APART void render_in_line(std::span<T> out) noexcept {
    for_chunks<Line::slack>(out, [this](std::span<T> part) UNDULA_DETAIL_INLINE_LAMBDA {
      line_.reserve(part.size());
      const Phase motion = clock_.increment();
      sweep_ramp<R>(clock_.phase(), motion, part.size(),
                    [&, to = &line_[ahead], outline = outline_]<class W>(W words, std::size_t i) {
                      store(to + i, load<lane_count<W>>(to + i) +
                                        Painter::between(outline, words, motion, 0));
                    });
      paint_edges(Sheet<R>{line_.data()}, line_.head(), part.size());
      deliver(part);
    });
  }

  /// Whole vectors, straight into the caller's block: copying would cost as much as the saw does.
  UNDULA_DETAIL_APART void render_in_place(std::span<T> all) noexcept requires paints_in_place {
    const std::span<T> out = all.first(all.size() - all.size() % lanes);
    line_.reserve(Line::slack);
    R* const block = out.data();
    R* const line = line_.data();
    const Phase motion = clock_.increment();
    const auto outline = outline_;
    Ramp<Word<R>, lanes> ramp{clock_.phase(), motion};
    const auto exact = [&] { return Painter::between(outline, ramp.next(), motion, 0); };

    sweep<lanes, span>([&](auto n, std::size_t i) {
      store(block + i, i < ahead ? load<n>(line + i) : load<n>(line + i) + exact());
    });
    std::size_t done = span;
    for (; done + 4 * lanes <= out.size(); done += 4 * lanes) {
      sweep<lanes, 4 * lanes>([&](auto /*n*/, std::size_t i) { store(block + done + i, exact()); });
    }
    for (; done < out.size(); done += lanes) store(block + done, exact());
    sweep<lanes, span>(
        [&](auto n, std::size_t i) { store(line + i, i < ahead ? exact() : splat<n>(R{})); });
    paint_edges(SplitSheet<R>{block, out.size(), line}, 0, out.size());
    painter_.finish(block, out.size());
    if (out.size() < all.size()) render_in_line(all.subspan(out.size()));
  }

  /// One chunk under inputs.
  void render(std::span<T> out, const Controls<Control<T>>& in) noexcept {
    const TracedSteps<S, R> steps{clock_, in, out.size(), departure(), width_};
    line_.reserve(out.size());
    R* const sums = &line_[ahead];
    const auto outline = outline_;
    const EdgeMarks marks =
        steps.mark([&]<class W>([[maybe_unused]] W phase, [[maybe_unused]] W width,
                                [[maybe_unused]] std::size_t i) {
          if constexpr (Painter::follows_outline) {
            const auto exact = steps.widens() ? Outline<S, R, W>{width}(phase) : outline(phase);
            store(sums + i, load<lane_count<W>>(sums + i) + exact);
          }
        });
    if constexpr (!Painter::follows_outline) {
      for (std::size_t i = 0; i < out.size(); ++i) sums[i] += between(steps[i]);
    }
    marks.each(out.size(), [&](std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA { arrive(steps[i], i); });
    last_ = steps.departure(out.size());
    if (steps.widens()) use_width(last_.width);
    calm_ = false;
    quiet_until_ = 0;
    deliver(out);
  }

  Line line_;
  std::size_t quiet_until_ = 0; // the head, up to which no step holds an edge or a change
  Departure last_;
  Width width_ = full_width / 2;
  Outline<S, R> outline_ = Outline<S, R>::at(full_width / 2);
  Finder finder_;
  Painter painter_;
  bool primed_ = false;
  bool calm_ = false; // the coming step is like the one before it
};

} // namespace undula::detail
