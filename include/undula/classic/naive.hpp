#pragma once

#include <undula/core/clocked.hpp>
#include <undula/edge/outline.hpp>

namespace undula::detail {

/// The exact shape, sampled.
template <Sample T, Shape S>
class Exact : public Shaped<Exact<T, S>, T, inputs_of(S, takes::motion)> {
  using Base = typename Exact::Shaped;
  using R = Real<T>;
  using W = Word<R>;
  friend Base;
  friend typename Base::Playable;

public:
  using Base::Base;
  static constexpr double level = 1;

private:
  void use_width(double width) noexcept { outline_ = Outline<S, R>::at(to_width<R>(width)); }

  [[nodiscard]] auto shape() const noexcept {
    return [outline = outline_](auto phase)
               UNDULA_DETAIL_INLINE_LAMBDA { return outline.with_mean(phase); };
  }

  void modulate(std::span<T> out, const Controls<Control<T>>& in) noexcept {
    if (!has_width(S) || !in.width) return Base::modulate(out, in);
    Column widths;
    read_widths<R>(in.width, out.size(), widths);
    Trace trace;
    this->clock_.run(in, out.size(), trace);
    sweep<native_lanes<R>>(out.size(), [&](auto n, std::size_t i) {
      const Outline<S, R, Lanes<W, n>> outline{load_tops<W, n>(&widths[i])};
      store(&out[i], to_sample<T>(outline.with_mean(load_tops<W, n>(&trace.phase[i]))));
    });
    outline_ = Outline<S, R>::at(as_signed(widths[out.size() - 1]));
  }

  Outline<S, R> outline_ = Outline<S, R>::at(full_width / 2);
};

} // namespace undula::detail
