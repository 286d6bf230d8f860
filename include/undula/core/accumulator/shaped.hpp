#pragma once

#include <cstddef>
#include <span>

#include <undula/core/accumulator/phase_oscillator.hpp>

namespace undula::detail {

/// A shape that is the same all through a chunk, in the form of one that is not.
template <class Shape> struct StillShape {
  Shape shape;

  /// Gives `read(phases, i)`, the shape at a vector of phase words from sample i on.
  template <std::size_t N> [[nodiscard]] UNDULA_DETAIL_INLINE auto reader() const noexcept {
    return [still = shape](auto phases, std::size_t /*i*/)
               UNDULA_DETAIL_INLINE_LAMBDA { return still(phases); };
  }
};

/// An oscillator whose sample is a function of the phase. `Derived::shape()` gives that function,
/// from lanes of phase words to lanes of `Real<T>`.
///
/// A class whose shape follows a width or a position also hides `shape_over`.
template <class Derived, Sample T, unsigned Taken = takes::motion, int Bits = phase_bits>
class Shaped : public PhaseOscillator<Derived, T, Taken, Bits> {
  using Base = PhaseOscillator<Derived, T, Taken, Bits>;
  using R = Real<T>;
  using W = Word<R>;
  friend Base;
  friend typename Base::Playable;
  friend Internals;

  static constexpr bool shape_moves = (Taken & (takes::width | takes::position)) != 0;

public:
  using Base::Base;
  static constexpr int latency = 0;

protected:
  using Base::accumulator_;
  using Base::derived;

  /// A still shape needs no arrays, and so takes a block of any usual length at once.
  static constexpr std::size_t longest_ramped_chunk = shape_moves ? chunk_length : 4096;

  template <class V> UNDULA_DETAIL_INLINE static auto to_samples(V x) noexcept {
    constexpr int shift = level_shift(Derived::level);
    return to_sample<T, shift>(x);
  }

  UNDULA_DETAIL_INLINE T tick(SyncTime restart = no_restart) noexcept {
    const W phase = top<W>(accumulator_.phase + accumulator_.offset);
    const T sample = to_samples(derived().shape()(phase));
    this->step_phase(restart);
    return sample;
  }

  template <class In> UNDULA_DETAIL_NOINLINE void render(std::span<T> out, In in) noexcept {
    this->run_phase(out.size(), in,
                    [&]<class Chunk>(const Chunk& chunk) UNDULA_DETAIL_INLINE_LAMBDA {
                      if constexpr (Chunk::is_ramped && !shape_moves) {
                        draw_parabola(out);
                      } else {
                        draw_chunk(chunk, out.data());
                      }
                    });
  }

  /// The shape as it is through a chunk, for vectors of `N`. It has a `reader`, as `StillShape`
  /// has.
  template <std::size_t N, class Chunk>
  UNDULA_DETAIL_INLINE auto shape_over(const Chunk& /*chunk*/) noexcept {
    return StillShape<decltype(derived().shape())>{derived().shape()};
  }

private:
  /// The phases go from the parabola through the shape to the output, and never into memory.
  UNDULA_DETAIL_INLINE void draw_parabola(std::span<T> out) noexcept {
    with_widest_lanes<R>(
        [](auto n, Derived* self, T* to, std::size_t count) UNDULA_DETAIL_INLINE_LAMBDA {
          constexpr std::size_t lanes = decltype(n)::value;
          const auto shape = self->shape();
          ParabolaWords<W, lanes> phases{self->accumulator_.parabola_with_offset()};
          std::size_t i = 0;
          for (; i + lanes <= count; i += lanes) store(to + i, to_samples(shape(phases.next())));
          if constexpr (lanes > 1) {
            if (i < count) store_first(count - i, to + i, to_samples(shape(phases.next())));
          }
        },
        &derived(), out.data(), out.size());
  }

  template <class Chunk> UNDULA_DETAIL_INLINE void draw_chunk(const Chunk& chunk, T* out) noexcept {
    with_widest_lanes<R>(
        [](auto n, Derived* self, const Chunk* given, T* to) UNDULA_DETAIL_INLINE_LAMBDA {
          Column<W> phases;
          given->template write_words<n>(phases.data());
          const auto shape = self->template shape_over<n>(*given);
          draw_words<n>(shape, phases.data(), to, given->count);
        },
        &derived(), &chunk, out);
  }

  /// This loop may be long, and so both kinds of chunk share one copy of it.
  template <std::size_t N, class Shape>
  UNDULA_DETAIL_INLINE static void draw_words(const Shape& shape, const W* phases, T* out,
                                              std::size_t count) noexcept {
    with_lanes<R, N>(
        [](auto /*lanes*/, const Shape* over_chunk, const W* words, T* to, std::size_t length)
            UNDULA_DETAIL_INLINE_LAMBDA {
              const auto read = over_chunk->template reader<N>();
              write_out<N>(to, length, [&](std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
                return to_samples(read(load<N>(words + i), i));
              });
            },
        &shape, phases, out, count);
  }
};

} // namespace undula::detail
