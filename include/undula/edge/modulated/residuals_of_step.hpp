#pragma once

// The closer look at one step: it is drawn as curves once, and each wave that asks is shown them.

#include <cstddef>

#include <undula/edge/modulated/abrupt_step.hpp>
#include <undula/edge/modulated/search.hpp>
#include <undula/edge/modulated/staircase_step.hpp>

namespace undula::detail {

/// Picks one of the three ways to draw a step of a triangle. It may draw over the `curves`.
template <class Wave, Sensitivity S, class R, class Method>
UNDULA_DETAIL_INLINE void add_triangle_step(const StepRecord& step, ModulatedCurves<R>& curves,
                                            StepPieces& pieces, const Method& method) noexcept {
  const bool abrupt = is_abrupt<S>(step);
  if (!Method::integrates && needs_staircase(step, curves, abrupt)) {
    add_staircase_step<Wave>(step, curves, pieces, abrupt, method);
  } else if (abrupt) {
    add_abrupt_step<Wave>(step, curves, pieces, method);
  } else {
    add_along_curves<Wave>(curves, pieces, method);
  }
}

/// Adds the residuals of one step to a list of waves. For wave number k it calls `ask(k, add)`. If
/// that wave may have a discontinuity in the step, `ask` calls `add(method)` with the method that
/// is to take its residuals.
template <class R, Sensitivity S, class... Waves, class Ask>
UNDULA_DETAIL_INLINE void add_residuals_of_step(const StepRecord& step, Ask ask) noexcept {
  auto curves = curves_of<R, any_has_width<Waves...>>(step);
  const Restart& restart = curves.restart_at(step.restart, step.cut); // a copy costs a board stack
  StepPieces pieces;

  for_each_wave_type<Waves...>([&]<class Wave>([[maybe_unused]] std::size_t k)
                                   UNDULA_DETAIL_INLINE_LAMBDA {
                                     if constexpr (!Wave::is_triangle) {
                                       ask(k, [&](const auto& method) UNDULA_DETAIL_INLINE_LAMBDA {
                                         curves.write_pieces(restart, pieces);
                                         add_discontinuities<Wave>(curves, pieces, method);
                                       });
                                     }
                                   });

  // The triangle comes last, since it may spoil the curves.
  static_assert((int{Waves::is_triangle} + ...) <= 1);
  for_each_wave_type<Waves...>([&]<class Wave>([[maybe_unused]] std::size_t k)
                                   UNDULA_DETAIL_INLINE_LAMBDA {
                                     if constexpr (Wave::is_triangle) {
                                       ask(k, [&](const auto& method) UNDULA_DETAIL_INLINE_LAMBDA {
                                         curves.write_pieces(restart, pieces);
                                         add_triangle_step<Wave, S>(step, curves, pieces, method);
                                       });
                                     }
                                   });
}

} // namespace undula::detail
