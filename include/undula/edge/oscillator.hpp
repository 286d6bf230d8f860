#pragma once

#include <cstddef>

#include <undula/edge/engine.hpp>
#include <undula/edge/residuals.hpp>

namespace undula::detail {

/// The edge engine with a single wave. Beside what a `Wave` needs, the method gives the inputs
/// `taken` and its `peak`. The sums are the output, unless `Derived` hides `finish`.
template <class Derived, Sample T, Shape S, class Method>
class SingleWave
    : public EdgeEngine<Derived, T, inputs_of(S, Method::taken), Method, Wave<S, Method>::edges> {
  using Base = typename SingleWave::EdgeEngine;
  using R = typename Method::Real;
  friend Base;

public:
  using Base::Base;
  static constexpr double level = level_for<T>(Method::peak);

protected:
  template <std::size_t N> static void finish(R* /*sums*/, std::size_t /*count*/) noexcept {}

  UNDULA_DETAIL_INLINE T tick_waves(const Step& step, Doubts doubts) noexcept {
    R sum = wave_.tick(step, doubts);
    this->derived().template finish<1>(&sum, 1);
    return to_sample<T, shift>(sum);
  }

  template <std::size_t N, class P>
  UNDULA_DETAIL_INLINE void render_waves(const P& path, T* out) noexcept {
    const std::size_t count = path.track.count;
    typename Wave<S, Method>::Sums sums;
    auto draft = wave_.draft(path.track, sums);
    path.template for_words<N>([&](auto... words)
                                   UNDULA_DETAIL_INLINE_LAMBDA { draft.draw(words...); });
    wave_.template finish<N>(draft, path);
    this->derived().template finish<N>(sums.data(), count);
    write_out<N>(out, count, [&](std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      return to_sample<T, shift>(load<N>(&sums[i]));
    });
  }

  Wave<S, Method> wave_;

private:
  static constexpr int shift = level_shift(level);
};

template <Sample T, Shape S, class Method>
class EdgeOscillator : public SingleWave<EdgeOscillator<T, S, Method>, T, S, Method> {
public:
  using EdgeOscillator::SingleWave::SingleWave;
};

} // namespace undula::detail
