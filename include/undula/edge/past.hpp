#pragma once

#include <array>
#include <cstddef>

#include <undula/edge/step.hpp>

namespace undula::detail {

/// What an oscillator remembers of its latest steps, from which it makes the next `Step`.
template <bool HasWidth> class Past {
public:
  /// As if it had stood still.
  explicit Past(Width width = 0) noexcept { widths_.back() = as<Phase>(width); }

  [[nodiscard]] Phase motion() const noexcept { return motions_.back(); }
  [[nodiscard]] Phase drive() const noexcept { return drive_; }
  [[nodiscard]] Width width() const noexcept { return as_signed(widths_.back()); }

  /// Whether all the steps that it remembers are alike.
  [[nodiscard]] bool is_steady() const noexcept { return alike_ == enough; }

  /// Whether the coming step, to this offset and width, is like all of those that it remembers.
  [[nodiscard]] UNDULA_DETAIL_INLINE bool is_settled(Phase offset, Width width) const noexcept {
    return is_steady() && repeats(offset, width);
  }

  /// Takes the step to a sample. It stays valid until the next call.
  UNDULA_DETAIL_INLINE Step step_to(Phase phase, Phase offset, Width width) noexcept {
    if (is_steady()) motions_.fill(motions_.back()), widths_.fill(widths_.back());
    alike_ = repeats(offset, width) ? lesser(alike_ + 1, enough) : 0;
    const Phase motion = drive_ + offset;
    push(motions_, motion);
    if (HasWidth) push(widths_, as<Phase>(width));
    const Step step{coming_restart_ != 0 ? phase_ : phase - motion,
                    phase,
                    &motions_.back(),
                    &widths_.back(),
                    coming_restart_,
                    restart_};
    phase_ = phase;
    restart_ = coming_restart_;
    return step;
  }

  /// Takes over the last step of a chunk.
  UNDULA_DETAIL_INLINE void arrive(const Step& step) noexcept {
    bool alike = step.restart == 0;
    UNDULA_DETAIL_UNROLL
    for (std::size_t k = 0; k < Step::memory; ++k) {
      motions_[Step::memory - 1 - k] = step.motion(k);
      if (HasWidth) widths_[Step::memory - k] = as<Phase>(step.width(k));
      alike &= step.motion(k) == step.motion() && (!HasWidth || step.width(k) == step.width());
    }
    alike_ = alike ? enough : 0;
    phase_ = step.to;
    restart_ = step.restart;
  }

  /// After a steady run that outlasts its memory.
  UNDULA_DETAIL_INLINE void settle(Phase motion) noexcept {
    motions_.back() = motion;
    alike_ = enough;
  }

  /// What the clock does after the latest sample, which had this offset.
  UNDULA_DETAIL_INLINE void leave(Phase increment, Phase offset, Moment restart) noexcept {
    drive_ = increment - offset;
    coming_restart_ = restart;
  }

private:
  static constexpr std::size_t enough = Step::memory - 1;

  [[nodiscard]] UNDULA_DETAIL_INLINE bool repeats(Phase offset, Width width) const noexcept {
    return drive_ + offset == motions_.back() && coming_restart_ == 0 &&
           (!HasWidth || as<Phase>(width) == widths_.back());
  }

  template <std::size_t Size>
  UNDULA_DETAIL_INLINE static void push(std::array<Phase, Size>& values, Phase value) noexcept {
    UNDULA_DETAIL_UNROLL
    for (std::size_t k = 1; k < Size; ++k) values[k - 1] = values[k];
    values.back() = value;
  }

  std::size_t alike_ =
      enough;       // steps that repeated the one before; if enough, only the latest count
  Phase drive_ = 0; // the increment after the latest sample, less its offset
  Moment coming_restart_ = 0;
  std::array<Phase, Step::memory> motions_{};
  std::array<Phase, Step::memory + 1> widths_{};
  Phase phase_ = 0;
  Moment restart_ = 0;
};

} // namespace undula::detail
