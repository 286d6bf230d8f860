#pragma once

// The lists of waves that the engine can play. `visit(play)` calls `play(waves...)` with those that
// are heard now.

#include <cstddef>

#include <undula/edge/wave.hpp>

namespace undula::detail {

/// Waves that all sound at once, each into a BLEP buffer of its own.
template <class... Waves> struct AllWaves : Waves... {
  static constexpr std::size_t buffer_count = sizeof...(Waves);
  static constexpr bool has_width = any_has_width<Waves...>;

  template <class F> UNDULA_DETAIL_INLINE auto visit(F play) noexcept {
    return play(static_cast<Waves&>(*this)...);
  }
};

/// Waves of which one sounds at a time. They share a buffer, so that the residuals of the one
/// before a switch ring out.
template <class... Waves> struct OneOfWaves : Waves... {
  static constexpr std::size_t buffer_count = 1;
  static constexpr bool has_width = any_has_width<Waves...>;

  std::size_t chosen = 0; ///< the number in the list of the wave that sounds

  template <class F> UNDULA_DETAIL_INLINE auto visit(F play) noexcept {
    return visit_from<0, Waves...>(play);
  }

private:
  template <std::size_t Number, class Wave, class... Later, class F>
  UNDULA_DETAIL_INLINE auto visit_from(F play) noexcept {
    if constexpr (sizeof...(Later) > 0) {
      if (chosen != Number) return visit_from<Number + 1, Later...>(play);
    }
    return play(static_cast<Wave&>(*this));
  }
};

} // namespace undula::detail
