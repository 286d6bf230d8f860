#pragma once

// Steady `Blep` voices summed onto one line a channel, which spares each its own line and its mix.
// In a short chunk most have no edge, and those cost only a lane.

#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>

#include <undula/classic/saw.hpp>
#include <undula/classic/square.hpp>
#include <undula/classic/triangle.hpp>
#include <undula/ensemble/members.hpp>

namespace undula::detail {

template <class Osc> inline constexpr bool shares_lines = false;
template <template <class, class> class Wave, std::floating_point T, class K>
inline constexpr bool shares_lines<Wave<T, method::Blep<K>>> =
    OneOf<Wave<T, method::Blep<K>>, Saw<T, method::Blep<K>>, Square<T, method::Blep<K>>,
          Triangle<T, method::Blep<K>>>;

/// Stands for a pointer to sums: what is added goes to each channel, times its gain.
template <class T, std::size_t Channels> struct Panned {
  T* left;
  T* right;
  T left_gain;
  T right_gain;

  UNDULA_DETAIL_INLINE Panned operator+(std::size_t i) const noexcept {
    return {left + i, right + i, left_gain, right_gain};
  }
  template <class V> UNDULA_DETAIL_INLINE friend void add_to(Panned sums, V lanes) noexcept {
    add_to(sums.left, lanes * sums.left_gain);
    if constexpr (Channels == 2) add_to(sums.right, lanes * sums.right_gain);
  }
};

/// A value for each voice, in whole vectors.
template <class V, std::size_t Voices>
using ForVoices = std::array<V, (Voices + most_lanes - 1) / most_lanes * most_lanes>;

/// For other voices it plays nothing.
template <class Osc, std::size_t Voices> class SharedLines {
public:
  static bool in_use() noexcept { return false; }
  static void hand_back(std::span<Osc> /*voices*/) noexcept {}
};

/// Plays on behalf of voices that differ only in phase and pitch. Meanwhile they rest, and only
/// their phases go on, here. Each can work the rest out again from its phase and its latest motion,
/// so sharing can end after any chunk without a trace.
template <class Osc, std::size_t Voices>
requires shares_lines<Osc>
class SharedLines<Osc, Voices> {
  using T = typename Osc::sample_type;
  using Method = typename Osc::Residuals;
  using Phases = ForVoices<Phase, Voices>;
  static constexpr Shape shape = Osc::shape;
  static constexpr std::size_t span = Osc::span;
  static constexpr std::size_t ahead = Osc::ahead;

public:
  using Gains = std::array<T, 2>; ///< left and right; or mono

  struct Chunk {
    double hz;            ///< finite
    const double* ratios; ///< to `hz`: rising, and `ForVoices`
    const Gains* gains;   ///< of each voice
    std::span<T> left;
    T* right; ///< null in mono

    [[nodiscard]] std::size_t channels() const noexcept { return right ? 2 : 1; }
  };

  [[nodiscard]] bool in_use() const noexcept { return channels_ != 0; }

  /// Plays the chunk, or else gives false and has done nothing.
  UNDULA_DETAIL_INLINE bool play(std::span<Osc> voices, const Chunk& chunk) noexcept {
    if (!suits(voices, chunk) || (chunk.channels() != channels_ && !take_over(voices, chunk))) {
      return false;
    }
    with_widest_lanes<T>(
        [](auto n, SharedLines* self, std::span<const Osc> all, const Chunk* given)
            UNDULA_DETAIL_INLINE_LAMBDA {
              given->right ? self->template mix<n, 2>(all, *given)
                           : self->template mix<n, 1>(all, *given);
            },
        this, std::span<const Osc>{voices}, &chunk);
    return true;
  }

  /// While `in_use`: before the voices play by themselves, start afresh or get other gains.
  void hand_back(std::span<Osc> voices) noexcept {
    channels_ = 0;
    for (std::size_t v = 0; v < voices.size(); ++v)
      voices[v].resume({phases_[v], motions_[v], width_});
  }

private:
  /// A setter reaches all voices alike, so the first speaks for them.
  UNDULA_DETAIL_INLINE static bool suits(std::span<const Osc> voices, const Chunk& chunk) noexcept {
    const Osc& first = voices[0];
    const std::size_t count = chunk.left.size();
    if (count < span || count % (most_lanes * sizeof(float) / sizeof(T)) != 0) return false;
    // Where most voices have an edge in a long chunk, panning each residual no longer pays.
    const bool may_crowd = chunk.right && count > 2 * span;
    if (shape == Shape::triangle || may_crowd) {
      const double hz = tuned_by<T>(chunk.hz, chunk.ratios[voices.size() - 1]);
      const Phase fastest = first.clock_.tuning()(hz);
      if (shape == Shape::triangle && has_upright_side<T>(first.width_, fastest)) return false;
      if (may_crowd && speed_of(fastest) >= half_cycle / chunk_length) return false;
    }
    return first.runs_steadily(chunk_length) && first.is_settled();
  }

  UNDULA_DETAIL_APART bool take_over(std::span<Osc> voices, const Chunk& chunk) noexcept {
    if (in_use()) return false; // in another number of channels
    for (const Osc& voice : voices) {
      if (!voice.runs_steadily(chunk_length) || !voice.is_settled()) return false;
    }
    channels_ = chunk.channels();
    width_ = voices[0].edge_width();
    lines_ = {};
    gains_ = {};
    for (std::size_t v = 0; v < voices.size(); ++v) {
      phases_[v] = voices[v].clock_.phase();
      motions_[v] = voices[v].past_.motion();
      for (std::size_t c = 0; c < channels_; ++c) {
        gains_[c][v] = chunk.gains[v][c];
        for (std::size_t i = 0; i < span; ++i) lines_[c][i] += gains_[c][v] * voices[v].line_[i];
      }
    }
    return true;
  }

  /// Negative for each voice that may have a discontinuity in the chunk, or in the step to it. It
  /// judges by the top words, less the 8 bits that `count` needs, and errs toward yes.
  template <class W>
  UNDULA_DETAIL_INLINE auto may_break(W phase, W motion, W before,
                                      std::size_t count) const noexcept {
    const auto backward = as<Word<T>>(as_signed(motion) >> (word_bits<W> - 1));
    const W behind = ((before ^ backward) >> 8) + 2;
    const W reach = (((motion ^ backward) >> 8) + 2) * static_cast<Word<T>>(count - 1);
    const auto nears = [&](Phase edge) UNDULA_DETAIL_INLINE_LAMBDA {
      const W past = (phase - top<Word<T>>(edge)) ^ backward;
      return ((past >> 8) - behind) | ((~past >> 8) - reach);
    };
    W signs = nears(0) | (motion ^ before);
    if constexpr (has_width(shape)) signs = signs | nears(width_as_phase(width_));
    if constexpr (shape == Shape::triangle) signs = signs | (motion - before) | (before - motion);
    return as_signed(signs);
  }

  template <std::size_t N, std::size_t Channels>
  UNDULA_DETAIL_INLINE void mix(std::span<const Osc> voices, const Chunk& chunk) noexcept {
    constexpr std::size_t wide = phase_lanes<T, N>;
    const std::size_t count = chunk.left.size();
    const auto outline = voices[0].outline_;
    const auto tuning = voices[0].clock_.tuning();

    // A voice in each lane. Without an edge it is a straight line, and so is the sum of all such.
    alignas(vector_alignment<Phase>) Phases phases, motions, before;
    std::array<Lanes<T, N>, Channels> firsts{}, lasts{};
    std::uint64_t busy = 0;
    for (std::size_t v = 0; v < voices.size(); v += N) {
      sweep<wide, N>([&](auto n, std::size_t k) UNDULA_DETAIL_INLINE_LAMBDA {
        const auto hz = convert<double>(convert<T>(load<n>(chunk.ratios + v + k) * chunk.hz));
        const auto phase = load<n>(&phases_[v + k]), motion = tuning(hz);
        store(&phases[v + k], phase), store(&phases_[v + k], phase + motion * Phase{count});
        store(&before[v + k], load<n>(&motions_[v + k]));
        store(&motions[v + k], motion), store(&motions_[v + k], motion);
      });
      const auto phase = load_tops<Word<T>, N>(&phases[v]);
      const auto motion = load_tops<Word<T>, N>(&motions[v]);
      const auto breaks = may_break(phase, motion, load_tops<Word<T>, N>(&before[v]), count);
      const auto first = outline(phase);
      const auto last = outline(phase + motion * static_cast<Word<T>>(count - 1));
      busy |= std::uint64_t{sign_bits(breaks)} << v;
      UNDULA_DETAIL_UNROLL
      for (std::size_t c = 0; c < Channels; ++c) {
        const auto gain = select(breaks < 0, Lanes<T, N>{}, load<N>(&gains_[c][v]));
        firsts[c] += gain * first, lasts[c] += gain * last;
      }
    }

    std::array<ChunkSums<T, span>, Channels> sums;
    const T per_step = 1 / static_cast<T>(static_cast<int>(count) - 1);
    UNDULA_DETAIL_UNROLL
    for (std::size_t c = 0; c < Channels; ++c) {
      const T first = sum(firsts[c]), slope = sum(lasts[c] - firsts[c]) * per_step;
      auto place = generate<N>([](std::size_t i) { return static_cast<T>(i); });
      for (std::size_t i = 0; i < count; i += N, place += static_cast<T>(N))
        store(&sums[c][ahead + i], place * slope + first);
      lines_[c].template lay_under<N, ahead>(sums[c].data(), count);
    }

    for (busy &= ~std::uint64_t{0} >> (64 - voices.size()); busy != 0; busy &= busy - 1) {
      const auto v = static_cast<std::size_t>(std::countr_zero(busy));
      add_voice<N>(
          {phases[v], motions[v], has_width(shape) ? width_ : 0}, before[v], outline,
          Panned<T, Channels>{sums.front().data(), sums.back().data(), gains_[0][v], gains_[1][v]},
          count);
    }

    UNDULA_DETAIL_UNROLL
    for (std::size_t c = 0; c < Channels; ++c) {
      copy<N>(sums[c].data(), c == 0 ? chunk.left.data() : chunk.right, count);
      lines_[c].template keep<N>(&sums[c][count]);
    }
  }

  /// One with edges. The step to its first sample has the motion from `before`.
  template <std::size_t N, class Sums>
  UNDULA_DETAIL_INLINE static void add_voice(SteadyRun run, Phase before, Outline<shape, T> outline,
                                             Sums sums, std::size_t count) noexcept {
    SteadyBases<shape, Method, N> bases{run, outline};
    for (std::size_t i = 0; i < count; i += N) add_to(sums + (ahead + i), bases());
    if (crosses_edge(run.phase - before, before, run.width)) [[unlikely]] {
      add_steady_residuals<shape, Method, N>({run.phase - before, before, run.width}, sums, 0, 1);
    }
    add_change_of_speed<shape, Method, N>(run, before, sums);
    add_steady_residuals<shape, Method, N>(run, sums, 1, count - 1);
  }

  std::size_t channels_ = 0; // none while the voices play by themselves
  Width width_ = 0;
  Phases phases_{};  // of the coming sample
  Phases motions_{}; // of the step to it
  std::array<ForVoices<T, Voices>, 2> gains_{};
  std::array<Line<T, span>, 2> lines_{};
};

} // namespace undula::detail
