#pragma once

#include <cstddef>

#include <undula/edge/engine.hpp>
#include <undula/edge/residuals.hpp>

namespace undula::detail {

/// A method whose sums are its output. Beside what a `Wave` needs, each method gives the inputs
/// `taken` and its `peak`.
struct DirectMethod {
  static constexpr bool integrates = false;
  static void prepare(double /*rate*/, bool /*fresh*/, Phase /*phase*/, Phase /*motion*/,
                      Share /*width*/) noexcept {}
  static void run_up(std::size_t /*sample*/) noexcept {}
  template <std::size_t N, class R>
  static void finish(R* /*sums*/, std::size_t /*count*/) noexcept {}
};

/// The edge engine with a single wave.
template <Sample T, Shape S, class Method>
class EdgeOscillator
    : public EdgeEngine<EdgeOscillator<T, S, Method>, T, inputs_of(S, Method::taken), Method,
                        Wave<S, Method>::edges> {
  using Base = typename EdgeOscillator::EdgeEngine;
  using R = typename Method::Real;
  friend Base;
  friend typename Base::Clocked;

public:
  static constexpr double level = level_for<T>(Method::peak);

  EdgeOscillator() noexcept : EdgeOscillator{default_sample_rate} {}
  explicit EdgeOscillator(double sample_rate) noexcept : Base{sample_rate} { changed(); }

  /// The corner frequency of the integrators; 1 Hz until set.
  void set_leak(double hz) noexcept requires(Method::integrates) {
    method_.set_leak(hz);
    changed();
  }

private:
  static constexpr int shift = level_shift(level);

  UNDULA_DETAIL_INLINE void changed() noexcept {
    method_.prepare(this->clock_.rate(), this->is_fresh(), this->run_up_start(),
                    this->clock_.increment(), this->coming_width());
  }

  template <class F> void start_waves(F run_up) noexcept {
    wave_.clear();
    run_up([this](std::size_t sample, const auto&... step) {
      method_.run_up(sample);
      tick_waves(step...);
    });
  }

  UNDULA_DETAIL_INLINE T tick_waves(const Step& step, Doubts doubts) noexcept {
    R sum = wave_.tick(step, doubts);
    method_.template finish<1>(&sum, 1);
    return to_sample<T, shift>(sum);
  }

  template <std::size_t N, class P>
  UNDULA_DETAIL_INLINE void render_waves(const P& path, const Word<R>* phases,
                                         const Word<R>* widths, T* out) noexcept {
    typename Wave<S, Method>::Sums sums;
    wave_.template render<N>(path, phases, widths, sums.data());
    method_.template finish<N>(sums.data(), path.track.count);
    write_out<N>(out, path.track.count, [&](std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      return to_sample<T, shift>(load<N>(&sums[i]));
    });
  }

  Method method_;
  Wave<S, Method> wave_;
};

} // namespace undula::detail
