#pragma once

// A triangle's corners in one piece of a step, as a list. The search along a curve is long code,
// and every way of drawing a triangle's step shares this one copy of it.

#include <array>
#include <cstddef>
#include <cstdint>

#include <undula/edge/modulated/curve.hpp>

namespace undula::detail {

class Corners {
public:
  /// Makes the list that of a `piece`.
  template <class R>
  UNDULA_DETAIL_RARE void find(const ModulatedCurves<R>& curves, const StepPiece& piece) noexcept {
    count_ = 0;
    add(Edge::at_zero, curves.phase, piece);
    add(Edge::at_width, curves.lead(), {curves.on_lead(piece.begin), curves.on_lead(piece.end)});
  }

  [[nodiscard]] bool empty() const noexcept { return count_ == 0; }

  /// Calls `visit(edge, crossing)` for the troughs, and then for the apexes.
  template <class F> UNDULA_DETAIL_INLINE void operator()(F visit) const noexcept {
    for (std::size_t k = 0; k < count_; ++k) {
      const Corner& corner = list_[k];
      visit(corner.edge, Crossing{SampleTime::from_raw(corner.raw_ago), corner.forward});
    }
  }

private:
  /// An edge and its `Crossing` in eight bytes, which spares a board's stack.
  struct Corner {
    std::int32_t raw_ago;
    Edge edge;
    bool forward;
  };

  template <class R>
  UNDULA_DETAIL_RARE void add(Edge edge, const ModulatedCurve<R>& curve,
                              const StepPiece& piece) noexcept {
    curve.for_each_wrap(piece, [&](Crossing crossing) UNDULA_DETAIL_INLINE_LAMBDA {
      if (count_ == list_.size()) return;
      list_[count_++] = {static_cast<std::int32_t>(crossing.ago.raw), edge, crossing.forward};
    });
  }

  /// A curve that turns back passes its edge at most twice each way, and there are two edges.
  std::array<Corner, 8> list_;
  std::size_t count_ = 0;
};

} // namespace undula::detail
