#pragma once

#include <undula/sine/recursion.hpp>

namespace undula {

/// What `DirectForm` does with the bits that storing its sum drops. Dattorro 2002, 7.1.
namespace feedback {

/// They are lost.
struct None {};

/// They join the next two sums, by adds alone, with zeros that nearly cancel the poles.
/// A `double` has no wider sum, and so nothing to feed back.
struct Error {};

} // namespace feedback

namespace detail {

template <class T> class DirectStep {
public:
  Ellipse tune(double radians) noexcept {
    gamma_ = nearest_sample<Coefficient<T>>(-2 * std::cos(radians));
    const double cosine = -static_cast<double>(gamma_) / 2;
    const double played = angle_of(cosine, radians);
    return {played, cosine, -std::sin(played)};
  }

  void step(T& y1, T& y2) const noexcept {
    const T next = stored<T>(-times(gamma_, y1) - y2);
    y2 = y1;
    y1 = next;
  }

protected:
  Coefficient<T> gamma_{};
};

template <class T> class FedBackStep : DirectStep<T> {
public:
  Ellipse tune(double radians) noexcept {
    multiple_ = static_cast<int>(std::lround(2 * std::cos(radians)));
    return DirectStep<T>::tune(radians);
  }

  void step(T& y1, T& y2) noexcept {
    const Sum fed = multiple_ == 0 ? Sum{} : multiple_ % 2 == 0 ? error1_ + error1_ : error1_;
    const Sum sum =
        (multiple_ < 0 ? -fed : fed) - error2_ - times(wide(this->gamma_), wide(y1)) - wide(y2);
    y2 = y1;
    y1 = stored<T>(sum);
    error2_ = error1_;
    error1_ = saturated(y1) ? Sum{} : sum - wide(y1);
  }

private:
  template <class X> static auto wide(X x) noexcept {
    return static_cast<std::conditional_t<is_fixed<X>, X, double>>(x);
  }

  static bool saturated(T y) noexcept {
    if constexpr (is_fixed<T>) return y == T::highest() || y == T::lowest();
    return false;
  }

  using Sum = decltype(times(wide(Coefficient<T>{}), wide(T{})));
  Sum error1_{};
  Sum error2_{};
  int multiple_ = 0; // the whole number nearest to -gamma
};

} // namespace detail

/// A sine from one multiply a sample: the cheapest recursion, and the noisiest without error
/// feedback. Low notes tune coarsely, since the coefficient is 2 cos(w). Its second output is the
/// sample before. Dattorro 2002, Fig. 54.
template <Sample T, class Retune = retune::Compensated, class Feedback = feedback::None>
class DirectForm
    : public detail::Recursion<T,
                               std::conditional_t<std::same_as<Feedback, feedback::Error>,
                                                  detail::FedBackStep<T>, detail::DirectStep<T>>,
                               Retune> {
  static_assert(detail::OneOf<Feedback, feedback::None, feedback::Error>,
                "the third argument of DirectForm is a type from undula::feedback");

public:
  using DirectForm::Recursion::Recursion;
};

} // namespace undula
