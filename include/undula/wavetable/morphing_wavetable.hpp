#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>

#include <undula/core/accumulator/shaped.hpp>
#include <undula/wavetable/peak_speed.hpp>
#include <undula/wavetable/set_reader.hpp>

namespace undula {

/// Plays a borrowed `WavetableSet` without aliasing, and crossfades between its frames. The
/// position goes from the first frame, at 0, to the last, at 1. Pick it for musicians' wavetables,
/// played across the keyboard.
///
/// It reads the brightest mip level that folds nothing back under 20 kHz, and fades from level to
/// level as the pitch moves (Stilson and Smith 1996, 3.2). It goes by how fast the phase really
/// moves, with FM and PM included. Over the last tenth under Nyquist the note fades to silence. It
/// takes no `.sync`; for that, put it in a `HardSync`.
///
///     const auto set = band_limit(samples, 2048);
///     MorphingWavetable<float> pad{48000.0, set};
///     pad.set_frequency(220.0);
///     pad.set_position(0.5);
///     pad.process(block);
///
/// Its own call is `set_table`. It inherits these, from `PhaseOscillator` and `Playable`:
/// - `set_frequency`, `ramp_frequency`, `frequency`, `set_sample_rate` and `sample_rate`;
/// - `set_position`, `ramp_position`, `reset`, `phase` and `set_phase_offset`;
/// - `next`, and `process` with the inputs `.frequency`, `.phase` and `.position`.
template <Sample T>
class MorphingWavetable : public detail::Shaped<MorphingWavetable<T>, T,
                                                detail::takes::frequency | detail::takes::phase |
                                                    detail::takes::position> {
  using Base = typename MorphingWavetable::Shaped;
  using R = detail::Real<T>;
  using Word = detail::Word<R>;
  using Reader = detail::SetReader<T>;
  friend Base;
  friend typename Base::PhaseOscillator;
  friend typename Base::Playable;
  friend detail::Internals;

public:
  static constexpr double level = detail::set_level<T>;

  /// The oscillator is silent until it has a set.
  MorphingWavetable() noexcept : MorphingWavetable{detail::default_sample_rate} {}
  explicit MorphingWavetable(double sample_rate) noexcept : Base{sample_rate} { rate_changed(); }

  MorphingWavetable(double sample_rate, const WavetableSet<T>& set) noexcept
      : MorphingWavetable{sample_rate} {
    set_table(set);
  }
  MorphingWavetable(double sample_rate, const WavetableSet<T>&& set) = delete;

  /// Changes the set, and keeps pitch, phase and position. The set is borrowed, so it must outlive
  /// its use, and a temporary one does not compile.
  void set_table(const WavetableSet<T>& set) noexcept {
    reader_ = set.frame_count() == 0 ? Reader{} : Reader{set.frames_};
    rate_changed();
  }
  void set_table(const WavetableSet<T>&& set) = delete;

private:
  using Base::accumulator_;
  using PeakSpeed = detail::PeakSpeed;

  /// A harmonic may pass Nyquist, as long as it folds back above this frequency.
  static constexpr double audible_hz = 20000;

  /// No harmonic is let past Nyquist to go higher than it may at 48 kHz. From a rate of 56 kHz up,
  /// Nyquist is higher still, and nothing folds back at all.
  static constexpr double highest_folded_hz = 48000 - audible_hz;

  void rate_changed() noexcept {
    const double rate = accumulator_.rate();
    const double folded_hz = detail::lesser(rate - audible_hz, highest_folded_hz);
    const double ceiling_hz = detail::greater(folded_hz, rate / 2);
    reader_.set_ceiling(ceiling_hz / rate);
    peak_.set_rate(rate);
  }

  /// A new note forgets the modulation of the one before.
  template <class In> void pre_roll(const In& /*inputs*/) noexcept { peak_.restart(); }

  /// Converts lanes of the integers that `PeakSpeed` gives.
  template <class V> UNDULA_DETAIL_INLINE static auto as_real(V value) noexcept {
    return detail::to_real<R, PeakSpeed::fraction_bits>(value);
  }

  T tick() noexcept {
    const auto now =
        peak_.next(accumulator_.increment.value, accumulator_.increment.slope, accumulator_.offset);
    const detail::Speeds<R> speeds{as_real(now.frequency), as_real(now.peak), as_real(now.released),
                                   as_real(now.share)};
    const auto frames = reader_.frames_at(detail::top<Word>(accumulator_.position.value));
    const auto levels =
        reader_.levels_at(speeds.peak, detail::greater(speeds.peak, speeds.released));
    const Word phase = detail::top<Word>(accumulator_.phase + accumulator_.offset);
    this->step_phase();
    const bool morphing = frames.morph != R{};
    return Base::to_samples(reader_.read(phase, speeds, levels, frames, morphing));
  }

  /// The set as it sounds through one chunk: the speeds and positions of its samples, and the mip
  /// levels that those need.
  struct MovingShape {
    const Reader& set;
    detail::Speeds<detail::Column<R>> speeds;
    detail::Column<Word> positions;
    detail::LevelRange levels;
    bool morphing; ///< whether any sample lies between two frames

    template <std::size_t N, class Chunk>
    UNDULA_DETAIL_INLINE MovingShape(detail::Count<N> /*lanes*/, MorphingWavetable& owner,
                                     const Chunk& chunk) noexcept
        : set{owner.reader_} {
      using detail::store;

      // Each sample's peak starts as its own frequency, which is right unless it is modulated.
      detail::Column<Word> increments;
      chunk.template write_increments<N>(increments.data());
      for (std::size_t i = 0; i < chunk.count; i += N) {
        const auto frequency = as_real(PeakSpeed::of_words(detail::load<N>(&increments[i])));
        store(&speeds.frequency[i], frequency);
        store(&speeds.peak[i], frequency);
        store(&speeds.released[i], detail::Lanes<R, N>{});
        store(&speeds.share[i], detail::Lanes<R, N>{});
        detail::keep_as_written();
      }
      levels = owner.follow_peak(chunk, speeds);

      chunk.position().template write_words<N>(positions.data(), chunk.count);
      morphing = set.morphs() && (chunk.position().moves() || is_between_frames(positions[0]));
    }

    [[nodiscard]] UNDULA_DETAIL_INLINE bool is_between_frames(Word position) const noexcept {
      return set.frames_at(position).morph != R{};
    }

    /// Gives `read(phases, i)`, the sound at a vector of phase words from sample i on.
    template <std::size_t N> [[nodiscard]] UNDULA_DETAIL_INLINE auto reader() const noexcept {
      // The lambda takes copies, which the compiler can keep in registers.
      return [this, copy = set, range = levels, morphs = morphing](auto phases, std::size_t i)
                 UNDULA_DETAIL_INLINE_LAMBDA {
                   using detail::load;
                   const detail::Speeds<detail::Lanes<R, N>> here{
                       load<N>(&speeds.frequency[i]), load<N>(&speeds.peak[i]),
                       load<N>(&speeds.released[i]), load<N>(&speeds.share[i])};
                   const auto frames = copy.frames_at(load<N>(&positions[i]));
                   return copy.read(phases, here, range, frames, morphs);
                 };
    }
  };

  template <std::size_t N, class Chunk>
  UNDULA_DETAIL_INLINE MovingShape shape_over(const Chunk& chunk) noexcept {
    return {detail::Count<N>{}, *this, chunk};
  }

  /// Corrects the `speeds` of the samples whose peak is not their own frequency, and gives the mip
  /// levels that the chunk needs.
  template <class Chunk>
  UNDULA_DETAIL_NOINLINE detail::LevelRange
  follow_peak(const Chunk& chunk, detail::Speeds<detail::Column<R>>& speeds) noexcept {
    std::int32_t slowest = std::numeric_limits<std::int32_t>::max();
    std::int32_t fastest = 0;

    // A ramped chunk is followed sample by sample only while an earlier modulation still counts.
    std::size_t i = 0;
    do {
      const auto now = peak_.next(chunk.increment(i), chunk.start.increment.slope, chunk.offset(i));
      if (now.peak != now.frequency) speeds.peak[i] = as_real(now.peak);
      if (now.share != 0) {
        speeds.released[i] = as_real(now.released);
        speeds.share[i] = as_real(now.share);
      }
      slowest = detail::lesser(slowest, now.peak);
      fastest = detail::greater(fastest, detail::greater(now.peak, now.released));
      ++i;
    } while (i < chunk.count && (!Chunk::is_ramped || peak_.is_active()));

    // The rest of the chunk is a plain ramp. Its speeds lie between those at its two ends, unless
    // it passes through 0 Hz.
    if (i < chunk.count) {
      const detail::Phase from = chunk.increment(i);
      const detail::Phase to = chunk.increment(chunk.count - 1);
      const std::int32_t first = PeakSpeed::of_increment(from);
      const std::int32_t last = PeakSpeed::of_increment(to);
      const bool reverses = detail::is_forward(from) != detail::is_forward(to);
      const std::int32_t least = reverses ? 0 : detail::lesser(first, last);
      slowest = detail::lesser(slowest, least);
      fastest = detail::greater(fastest, detail::greater(first, last));
      peak_.skip_ramp(to, chunk.count - i);
    }
    return reader_.levels_at(as_real(slowest), as_real(fastest));
  }

  Reader reader_;
  PeakSpeed peak_;
};

template <class T> inline constexpr bool detail::is_ours<MorphingWavetable<T>> = true;

} // namespace undula
