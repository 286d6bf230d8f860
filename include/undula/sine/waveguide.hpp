#pragma once

#include <undula/sine/recursion.hpp>

namespace undula {

namespace detail {

template <class T> class WaveguideStep {
public:
  Ellipse tune(double radians) noexcept {
    const double highest = 2 * std::atan(node_limit<T>(4096));
    k_ = nearest_sample<UnitCoefficient<T>>(std::cos(lesser(magnitude(radians), highest)));
    const double played = angle_of(k_, radians);
    return {played, 0, std::tan(played / 2)};
  }

  void step(T& y1, T& y2) const noexcept {
    const auto shared = junction(y1, y2);
    const T next_y1 = stored<T>(shared + y2);
    y2 = stored<T>(shared - y1);
    y1 = next_y1;
  }

private:
  /// k * (y1 + y2). No `Fixed` is wider than 32 bits, so there the same sum is formed after the
  /// multiplier.
  [[nodiscard]] auto junction(T y1, T y2) const noexcept {
    if constexpr (is_fixed<T>) {
      return times(k_, y1) + times(k_, y2);
    } else {
      return k_ * (y1 + y2);
    }
  }

  UnitCoefficient<T> k_{};
};

} // namespace detail

/// A sine from one multiply a sample, with its second output, tan(w / 2) times the cosine, in
/// quadrature. Retuning scales that state by the amplitude coefficient G. The frequency stops where
/// the state fills its format: a quarter of the rate in `q23`. Low notes tune coarsely.
/// Smith and Cook, from Dattorro 2002, Fig. 58.
template <Sample T, class Retune = retune::Compensated>
class Waveguide : public detail::Recursion<T, detail::WaveguideStep<T>, Retune> {
public:
  using Waveguide::Recursion::Recursion;
};

} // namespace undula
