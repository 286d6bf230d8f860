#pragma once

#include <undula/sine/recursion.hpp>

namespace undula {

namespace detail {

template <class T> class CoupledStep : public PlainForm {
public:
  using Factor = UnitCoefficient<T>;
  static constexpr bool needs_sine = true;

  Ellipse tune(Angle w) noexcept {
    const double cosine = cosine_.set(w.cosine());
    const double sine = epsilon_.set(w.sine());
    return {sine * (3 - cosine)};
  }

  [[nodiscard]] double radians() const noexcept {
    return std::atan2(epsilon_.exact(), cosine_.exact());
  }

  [[nodiscard]] Centre centre() const noexcept {
    const double a = 1 - cosine_.exact(), b = epsilon_.exact();
    return {(a + b) / (a * a + b * b), (a - b) / (a * a + b * b)};
  }

  void step(T& y, T& yq) const noexcept {
    const auto next_yq = times(cosine_, yq) - times(epsilon_, y);
    put(y, times(epsilon_, yq) + times(cosine_, y));
    put(yq, next_yq);
  }

private:
  Factor cosine_;
  Factor epsilon_;
};

} // namespace detail

/// A rotation, from four multiplies a sample. It tunes finely and its second output is the exact
/// cosine, but rounded coefficients make it grow or decay: `theory::recursion` tells how fast.
/// Dattorro 2002, Fig. 55(a).
template <Sample T, class Retune = retune::Compensated>
class CoupledForm : public detail::Recursion<T, detail::CoupledStep<T>, Retune> {
public:
  using CoupledForm::Recursion::Recursion;
};

template <class T, class Retune>
inline constexpr bool detail::is_ours<CoupledForm<T, Retune>> = true;

} // namespace undula
