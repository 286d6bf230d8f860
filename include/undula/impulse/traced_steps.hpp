#pragma once

#include <cstddef>
#include <utility>

#include <undula/impulse/edge_marks.hpp>
#include <undula/impulse/step.hpp>

namespace undula::detail {

/// The steps that a clock takes through one chunk of inputs. Step i arrives at sample i.
template <Shape S, class R> class TracedSteps {
public:
  template <class Clock, class C>
  UNDULA_DETAIL_INLINE TracedSteps(Clock& clock, const Controls<C>& in, std::size_t count,
                                   const Departure& first, Width width) noexcept
      : first_{first}, count_{count}, offset_{clock.offset()}, width_{width},
        glides_{in.frequency != nullptr}, offsets_{in.phase != nullptr}, widens_{in.width ||
                                                                                 first.width !=
                                                                                     width} {
    if (in.width) read_widths<R>(in.width, count, widths_);
    for (std::size_t i = 1; widens() && !in.width && i <= count; ++i) widths_[i] = as<Phase>(width);
    widths_[0] = as<Phase>(first.width);
    clock.run(in, count, trace_);
    trace_.phase[0] = first.phase;
  }

  /// Whether the width moves at all.
  [[nodiscard]] bool widens() const noexcept { return has_width(S) && widens_; }

  [[nodiscard]] Departure departure(std::size_t i) const noexcept {
    if (i == 0) return first_;
    return {trace_.phase[i], trace_.increment[i] - offset(i), width(i),
            trace_.restarts ? trace_.restart[i] : 0};
  }

  UNDULA_DETAIL_INLINE Step operator[](std::size_t i) const noexcept {
    return departure(i).to(trace_.phase[i + 1], offset(i + 1), width(i + 1));
  }

  /// Finds in vectors the steps that may hold an edge, so that only those need be walked. On the
  /// way it calls `visit(phase, width, index)` with the samples' words.
  template <class F> UNDULA_DETAIL_INLINE EdgeMarks mark(F visit) const noexcept {
    using W = Word<R>;
    EdgeMarks marks;
    auto earlier = splat<native_lanes<R>>(top<W>(first_.phase));
    sweep<native_lanes<R>>(count_, [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      const auto widths = [&](std::size_t at) {
        return widens() ? load_tops<W, n>(&widths_[at]) : splat<n>(top<W>(as<Phase>(width_)));
      };
      const auto to = load_tops<W, n>(&trace_.phase[i + 1]);
      auto from = to;
      if constexpr (n > 1) {
        from = delayed<1>(std::exchange(earlier, to), to);
      } else {
        from = top<W>(trace_.phase[i]);
      }
      visit(to, widths(i + 1), i);
      marks.mark_wraps(i, from, to);
      if constexpr (has_width(S)) marks.mark_meetings(i, from, widths(i), to, widths(i + 1));
    });
    if (first_.restart != 0) marks.mark(0);
    for (std::size_t i = 1; trace_.restarts && i < count_; ++i) {
      if (trace_.restart[i] != 0) marks.mark(i);
    }
    if (S == Shape::triangle) { // a change of slope is painted too
      glides_ || offsets_ || widens() ? marks.mark_all() : marks.mark_followers();
    }
    return marks;
  }

private:
  [[nodiscard]] Phase offset(std::size_t i) const noexcept {
    return offsets_ ? trace_.offset[i] : offset_;
  }
  [[nodiscard]] Width width(std::size_t i) const noexcept {
    return widens() ? as_signed(widths_[i]) : width_;
  }

  Trace trace_;
  Column widths_;
  Departure first_;
  std::size_t count_;
  Phase offset_;
  Width width_;
  bool glides_;
  bool offsets_;
  bool widens_;
};

} // namespace undula::detail
