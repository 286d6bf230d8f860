#pragma once

#include <array>
#include <cassert>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>

#include <undula/core/inputs.hpp>
#include <undula/core/phase.hpp>
#include <undula/core/seed.hpp>

namespace undula {

namespace detail {
template <class Osc>
concept HasWidth = requires(Osc voice) {
  voice.set_width(0.5);
};
} // namespace detail

/// Detuned copies of an oscillator, spread in stereo, each from a start phase of the seed's
/// choosing. The power of the sum is one voice's, however many there are, so its peak can be
/// sqrt(Voices) times as high. It passes on every input but `.sync_out`.
template <Oscillator Osc, std::size_t Voices> class Unison {
  static_assert(Voices >= 1 && Voices <= 64, "Unison has 1 to 64 voices");
  using T = typename Osc::sample_type;
  using R = detail::Real<T>;
  using C = detail::Control<T>;
  static constexpr unsigned passed =
      Osc::Inputs::taken & ~detail::takes::sync_out &
      (~detail::takes::frequency | detail::if_floating<T>(detail::takes::frequency));

  /// What fixed point needs to hold every voice at full scale at once: 1 / sqrt(Voices) or less.
  static constexpr double headroom =
      detail::is_fixed<T>
          ? detail::power_of_two(-(64 - std::countl_zero(std::uint64_t{Voices - 1}) + 1) / 2)
          : 1;

public:
  using sample_type = T;
  using Inputs = detail::Inputs<C, passed>;
  static constexpr int latency = Osc::latency;
  static constexpr double level = Osc::level * headroom;

  /// Further arguments, such as a table, go to each voice after the rate.
  template <class... Arguments>
  requires std::constructible_from<Osc, double, Arguments...> Unison(double sample_rate, Seed seed,
                                                                     Arguments&&... arguments)
  noexcept
      : voices_{copies(Osc{sample_rate, std::forward<Arguments>(arguments)...},
                       std::make_index_sequence<Voices>{})},
        seed_{seed} {
    set_detune(0);
    set_spread(0);
    reset();
  }

  void set_sample_rate(double hz) noexcept {
    for (Osc& voice : voices_) voice.set_sample_rate(hz);
  }
  [[nodiscard]] double sample_rate() const noexcept { return voices_[0].sample_rate(); }

  void set_frequency(double hz) noexcept {
    hz_ = detail::finite_hz(hz);
    for (std::size_t v = 0; v < Voices; ++v) {
      voices_[v].set_frequency(detail::widen(static_cast<C>(hz_ * ratios_[v])));
    }
  }

  /// The centre, as the middle voice plays it.
  [[nodiscard]] double frequency() const noexcept {
    return voices_[(Voices - 1) / 2].frequency() / ratios_[(Voices - 1) / 2];
  }

  /// The voices lie evenly from `cents` below the frequency to `cents` above; 0 until set.
  void set_detune(double cents) noexcept {
    const double octaves = detail::limit(cents, 4800.0) / 1200;
    for (std::size_t v = 0; v < Voices; ++v) ratios_[v] = std::exp2(octaves * place(v));
    set_frequency(hz_);
  }

  /// From all in the middle (0, until set) to the outer voices at either side (1).
  void set_spread(double spread) noexcept {
    const double gain = headroom / std::sqrt(static_cast<double>(Voices));
    mono_ = static_cast<R>(gain);
    for (std::size_t v = 0; v < pairs; ++v) {
      // Pairs change sides in turn, so that neither side is all flat or all sharp.
      const double turn = detail::limit_to_unit(spread) * place(v) / (v % 2 == 0 ? 8 : -8);
      mid_[v] = static_cast<R>(gain * detail::cos_cycles(turn));
      side_[v] = static_cast<R>(gain * detail::sin_cycles(turn));
    }
  }

  /// Puts each voice at its own start phase plus this one. A single voice has none of its own.
  void reset(double phase_cycles = 0) noexcept {
    for (std::size_t v = 0; v < Voices; ++v) {
      const detail::Phase own = Voices > 1 ? detail::seed_word(seed_, v) : 0;
      voices_[v].reset(detail::to_cycles(own + detail::to_phase(phase_cycles)));
    }
  }

  // The setters that stand for inputs, where the voices have them.
  void set_width(double width) noexcept requires detail::HasWidth<Osc> {
    for (Osc& voice : voices_) voice.set_width(width);
  }
  void set_position(double position) noexcept requires((passed & detail::takes::position) != 0) {
    for (Osc& voice : voices_) voice.set_position(position);
  }
  void set_phase_offset(double cycles) noexcept requires((passed & detail::takes::phase) != 0) {
    for (Osc& voice : voices_) voice.set_phase_offset(cycles);
  }
  void sync(double fraction) noexcept requires((passed & detail::takes::sync) != 0) {
    for (Osc& voice : voices_) voice.sync(fraction);
  }

  /// For any other: `for (auto& voice : unison.voices()) voice.set_rolloff(a);`
  std::span<Osc, Voices> voices() noexcept { return voices_; }

  /// In mono, whatever the spread.
  T next() noexcept {
    R sum{};
    for (Osc& voice : voices_) sum += detail::from_sample(voice.next());
    return detail::to_sample<T>(detail::wide_times(sum, mono_));
  }

  void process(std::span<T> out, const Inputs& inputs = {}) noexcept {
    mix(out, inputs, [out, mono = mono_](auto n, std::size_t i, auto voice) {
      auto sum = voice(0);
      UNDULA_DETAIL_UNROLL
      for (std::size_t v = 1; v < Voices; ++v) sum += voice(v);
      detail::store(&out[i], detail::to_sample<T>(detail::wide_times(sum, detail::splat<n>(mono))));
    });
  }

  /// In stereo, with equal-power panning. The two spans are equally long.
  void process(std::span<T> left, std::span<T> right, const Inputs& inputs = {}) noexcept {
    assert(left.size() == right.size() && "left and right differ in length");
    mix(left.first(detail::lesser(left.size(), right.size())), inputs,
        [=, mono = mono_, mids = mid_, sides = side_](auto n, std::size_t i, auto voice) {
          const auto times = [&](auto x, R gain) {
            return detail::wide_times(x, detail::splat<n>(gain));
          };
          auto mid = Voices % 2 == 1 ? times(voice(pairs), mono) : detail::splat<n>(R{});
          auto side = detail::splat<n>(R{});
          UNDULA_DETAIL_UNROLL
          for (std::size_t v = 0; v != pairs; ++v) {
            mid += times(voice(v) + voice(Voices - 1 - v), mids[v]);
            side += times(voice(v) - voice(Voices - 1 - v), sides[v]);
          }
          detail::store(&left[i], detail::to_sample<T>(mid - side));
          detail::store(&right[i], detail::to_sample<T>(mid + side));
        });
  }

private:
  static constexpr std::size_t pairs = Voices / 2;
  using Chunks = std::array<std::array<T, detail::chunk_length>, Voices>;

  template <std::size_t... V>
  static std::array<Osc, Voices> copies(const Osc& voice,
                                        std::index_sequence<V...> /*voices*/) noexcept {
    return {(static_cast<void>(V), voice)...};
  }

  /// From -1 to 1.
  static double place(std::size_t v) noexcept {
    return Voices > 1 ? 2 * static_cast<double>(v) / (Voices - 1) - 1 : 0;
  }

  /// Renders every voice, then calls `combine(lanes, index, voice)`, where `voice(v)` loads one.
  template <class F> void mix(std::span<T> out, const Inputs& inputs, F combine) noexcept {
    detail::Controls controls{inputs, out.size()};
    std::size_t done = 0;
    detail::for_chunks(out, [&](std::span<T> part) UNDULA_DETAIL_INLINE_LAMBDA {
      alignas(detail::vector_alignment<T>) Chunks rendered;
      if (controls.empty()) {
        UNDULA_DETAIL_UNROLL
        for (std::size_t v = 0; v < Voices; ++v)
          voices_[v].process({rendered[v].data(), part.size()});
      } else {
        modulate(rendered, part.size(), controls);
      }
      detail::sweep<detail::native_lanes<R>>(part.size(), [&](auto n, std::size_t i) {
        combine(n, done + i, [&](std::size_t v) {
          return detail::from_sample(detail::load<n>(&rendered[v][i]));
        });
      });
      done += part.size();
    });
  }

  UNDULA_DETAIL_APART void modulate(Chunks& chunks, std::size_t count,
                                    detail::Controls<C>& in) noexcept {
    for (std::size_t v = 0; v < Voices; ++v) modulate(v, {chunks[v].data(), count}, in);
    if (in.frequency) hz_ = detail::finite_hz(detail::widen(in.frequency[count - 1]));
    in.skip(count);
  }

  void modulate(std::size_t v, std::span<T> out, const detail::Controls<C>& in) noexcept {
    const auto part = [&](const C* input) { return std::span{input, input ? out.size() : 0}; };
    typename Osc::Inputs inputs;
    if constexpr ((passed & detail::takes::frequency) != 0) {
      for (std::size_t i = 0; in.frequency && i < out.size(); ++i) {
        out[i] = static_cast<C>(detail::finite_hz(detail::widen(in.frequency[i])) * ratios_[v]);
      }
      inputs.frequency = part(in.frequency ? out.data() : nullptr);
    }
    if constexpr ((passed & detail::takes::phase) != 0) inputs.phase = part(in.phase);
    if constexpr ((passed & detail::takes::width) != 0) inputs.width = part(in.width);
    if constexpr ((passed & detail::takes::position) != 0) inputs.position = part(in.position);
    if constexpr ((passed & detail::takes::sync) != 0) inputs.sync = part(in.sync);
    voices_[v].process(out, inputs);
  }

  std::array<Osc, Voices> voices_;
  std::array<double, Voices> ratios_{};
  std::array<R, pairs> mid_{};
  std::array<R, pairs> side_{};
  R mono_{};
  double hz_ = 0;
  Seed seed_;
};

} // namespace undula
