#pragma once

#include <array>
#include <cstddef>

#include <undula/core/accumulator/chunks.hpp>

namespace undula::detail {

/// The phase at the latest `Length` samples. An oscillator with a latency runs ahead of its output,
/// and looks here to tell where that output stands.
///
/// Older phases stand in a ring. The latest ramped chunk is kept after them as its parabola, since
/// it would cost more to write its phases out than to play it.
template <std::size_t Length> class PhaseHistory {
public:
  /// The phase so many `samples` before the coming one, from 1 to `Length`.
  [[nodiscard]] Phase ago(std::size_t samples) const noexcept {
    if (samples <= parabola_length_) return parabola_.phase_at(parabola_length_ - samples);
    return ring_[(oldest_ + Length - (samples - parabola_length_)) % Length];
  }

  UNDULA_DETAIL_INLINE void add(Phase phase) noexcept {
    if (parabola_length_ != 0) [[unlikely]] {
      write_out_parabola(Length);
    }
    push(1, 1, [phase](std::size_t /*i*/) { return phase; });
  }

  template <class W> UNDULA_DETAIL_INLINE void add(const RampedChunk<W>& chunk) noexcept {
    if (chunk.count < Length) write_out_parabola(Length - chunk.count);
    parabola_ = chunk.start.parabola();
    parabola_length_ = chunk.count;
  }

  template <class W> UNDULA_DETAIL_INLINE void add(const ModulatedChunk<W>& chunk) noexcept {
    if (chunk.count < Length) {
      write_out_parabola(Length - chunk.count);
      push(chunk.count, Length, [&chunk](std::size_t i) { return chunk.phases[i]; });
      return;
    }
    const Phase* const latest = chunk.phases + chunk.count - Length;
    sweep<native_lanes<Phase>, Length>(
        [&](auto n, std::size_t i) { store(&ring_[i], load<n>(latest + i)); });
    oldest_ = 0;
    parabola_length_ = 0;
  }

private:
  /// Puts `count` phases into the ring, or only the last of them if fewer are `needed`.
  template <class F>
  UNDULA_DETAIL_INLINE void push(std::size_t count, std::size_t needed, F phase_at) noexcept {
    std::size_t place = oldest_;
    for (std::size_t i = greater(count, needed) - needed; i < count; ++i) {
      ring_[place] = phase_at(i);
      place = (place + 1) % Length;
    }
    oldest_ = place;
  }

  UNDULA_DETAIL_NOINLINE void write_out_parabola(std::size_t needed) noexcept {
    const PhaseParabola parabola = parabola_;
    push(parabola_length_, needed, [parabola](std::size_t i) { return parabola.phase_at(i); });
    parabola_length_ = 0;
  }

  PhaseParabola parabola_{};
  std::size_t parabola_length_ = 0; // in samples
  std::size_t oldest_ = 0;
  std::array<Phase, Length> ring_{};
};

} // namespace undula::detail
