#pragma once

#include <cstddef>
#include <span>

#include <undula/core/clocked.hpp>

namespace undula::detail {

/// An oscillator whose sample depends on the phase alone. `Derived::shape()` gives a function from
/// lanes of phase words to lanes of `Real<T>`.
template <class Derived, Sample T, unsigned Taken = takes::motion, int Bits = 64>
class Shaped : public Clocked<Derived, T, Taken, Bits> {
  using Base = Clocked<Derived, T, Taken, Bits>;
  using R = Real<T>;
  using W = Word<R>;
  friend Base;
  friend typename Base::Playable;
  friend Internals;

public:
  using Base::Base;
  static constexpr int latency = 0;

protected:
  using Base::clock_;
  using Base::derived;

  template <class V> UNDULA_DETAIL_INLINE static auto to_samples(V x) noexcept {
    constexpr int shift = level_shift(Derived::level);
    return to_sample<T, shift>(x);
  }

  UNDULA_DETAIL_INLINE T tick(Moment restart = 0) noexcept {
    const T sample = to_samples(derived().shape()(top<W>(clock_.phase + clock_.offset)));
    this->step_clock(restart);
    return sample;
  }

  template <class In> UNDULA_DETAIL_INLINE void render(std::span<T> out, const In& in) noexcept {
    this->run_clock(out.size(), in, [&](const Track<W>& track) { draw(track, out.data()); });
  }

  /// Calls `use(read)`, where `read(phase, i)` is the shape as it is from sample i of a chunk on.
  /// A class whose shape moves hides this, and `tick`.
  template <std::size_t N, class F>
  UNDULA_DETAIL_INLINE void with_shape(const Track<W>& /*track*/, F use) noexcept {
    use([shape = derived().shape()](auto phase, std::size_t /*i*/)
            UNDULA_DETAIL_INLINE_LAMBDA { return shape(phase); });
  }

private:
  UNDULA_DETAIL_INLINE void draw(const Track<W>& track, T* out) noexcept {
    with_widest_lanes<R>(
        [](auto n, Derived* self, const Track<W>* chunk, T* to) UNDULA_DETAIL_INLINE_LAMBDA {
          Column<W> phases;
          chunk->template words<n>().write(phases.data(), chunk->count);
          self->template with_shape<n>(*chunk, [&](auto read) UNDULA_DETAIL_INLINE_LAMBDA {
            constexpr std::size_t lanes = decltype(n)::value;
            write_out<lanes>(to, chunk->count, [&](std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
              return to_samples(read(load<lanes>(&phases[i]), i));
            });
          });
        },
        &derived(), &track, out);
  }
};

} // namespace undula::detail
