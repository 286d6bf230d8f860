#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>

#include <undula/core/accumulator/shaped.hpp>
#include <undula/wavetable/peak_speed.hpp>
#include <undula/wavetable/set_reader.hpp>

namespace undula {

/// Plays a borrowed `WavetableSet` without aliasing, and moves between its frames: `set_position`
/// goes from the first (0) to the last (1). It reads the fullest mip level that folds nothing back
/// under 20 kHz at the speed that the phase really has, FM and PM included, and fades into the next
/// before that changes. Over the last tenth under Nyquist it fades out. Stilson and Smith
/// 1996, 3.2.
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

  /// Silent until it has a set.
  MorphingWavetable() noexcept : MorphingWavetable{detail::default_sample_rate} {}
  explicit MorphingWavetable(double sample_rate) noexcept : Base{sample_rate} { rate_changed(); }

  MorphingWavetable(double sample_rate, const WavetableSet<T>& set) noexcept
      : MorphingWavetable{sample_rate} {
    set_table(set);
  }
  MorphingWavetable(double sample_rate, const WavetableSet<T>&& set) = delete;

  /// Keeps pitch, phase and position. The set must outlive its use.
  void set_table(const WavetableSet<T>& set) noexcept {
    reader_ = set.frame_count() == 0 ? Reader{} : Reader{set.frames_};
    rate_changed();
  }
  void set_table(const WavetableSet<T>&& set) = delete;

private:
  using Base::accumulator_;
  using PeakSpeed = detail::PeakSpeed;

  void rate_changed() noexcept {
    // Up to 56 kHz, harmonics may pass Nyquist as long as they fold back above 20 kHz.
    const double rate = accumulator_.rate();
    reader_.set_ceiling(detail::greater(detail::lesser(rate - 20000, 28000.0), rate / 2) / rate);
    peak_.set_rate(rate);
  }

  template <class In> void pre_roll(const In& /*inputs*/) noexcept { peak_.restart(); }

  template <class V> UNDULA_DETAIL_INLINE static auto cycles(V speed) noexcept {
    return detail::to_real<R, PeakSpeed::point>(speed);
  }

  T tick() noexcept {
    const auto now =
        peak_.next(accumulator_.increment.value, accumulator_.increment.slope, accumulator_.offset);
    const detail::Speeds<R> speeds{cycles(now.frequency), cycles(now.peak), cycles(now.released),
                                   cycles(now.share)};
    const auto frames = reader_.frames_at(detail::top<Word>(accumulator_.position.value));
    const auto levels =
        reader_.levels_at(speeds.peak, detail::greater(speeds.peak, speeds.released));
    const Word phase = detail::top<Word>(accumulator_.phase + accumulator_.offset);
    this->step_phase();
    return Base::to_samples(reader_.read(phase, speeds, levels, frames, frames.morph != R{}));
  }

  /// The set as it sounds through one chunk: the speeds and positions of its samples, and the mip
  /// levels that those need.
  struct MovingShape {
    const Reader& set;
    detail::Speeds<detail::Column<R>> speeds;
    detail::Column<Word> positions;
    detail::LevelRange levels;
    bool morphing;

    template <std::size_t N, class Chunk>
    UNDULA_DETAIL_INLINE MovingShape(detail::Count<N> /*lanes*/, MorphingWavetable& owner,
                                     const Chunk& chunk) noexcept
        : set{owner.reader_} {
      using detail::store;
      detail::Column<Word> increments;
      chunk.template write_increments<N>(increments.data());
      for (std::size_t i = 0; i < chunk.count; i += N) {
        const auto frequency = cycles(PeakSpeed::of_words(detail::load<N>(&increments[i])));
        store(&speeds.frequency[i], frequency);
        store(&speeds.peak[i], frequency);
        store(&speeds.released[i], detail::Lanes<R, N>{});
        store(&speeds.share[i], detail::Lanes<R, N>{});
        detail::keep_as_written();
      }
      levels = owner.follow_peak(chunk, speeds);

      chunk.position().template write_words<N>(positions.data(), chunk.count);
      morphing =
          set.morphs() && (chunk.position().moves() || set.frames_at(positions[0]).morph != R{});
    }

    template <std::size_t N> [[nodiscard]] UNDULA_DETAIL_INLINE auto reader() const noexcept {
      // The copies stay in registers.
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

    // A ramped chunk is followed sample by sample only until the peak has let go.
    std::size_t i = 0;
    do {
      const auto now = peak_.next(chunk.increment(i), chunk.start.increment.slope, chunk.offset(i));
      if (now.peak != now.frequency) speeds.peak[i] = cycles(now.peak);
      if (now.share != 0) {
        speeds.released[i] = cycles(now.released);
        speeds.share[i] = cycles(now.share);
      }
      slowest = detail::lesser(slowest, now.peak);
      fastest = detail::greater(fastest, detail::greater(now.peak, now.released));
      ++i;
    } while (i < chunk.count && (!Chunk::is_ramped || peak_.holds()));

    // The speeds of the rest lie between those at its two ends, unless it passes through 0.
    if (i < chunk.count) {
      const detail::Phase from = chunk.increment(i);
      const detail::Phase to = chunk.increment(chunk.count - 1);
      const std::int32_t first = PeakSpeed::of(from);
      const std::int32_t last = PeakSpeed::of(to);
      const bool turns = detail::is_forward(from) != detail::is_forward(to);
      slowest = turns ? 0 : detail::lesser(slowest, detail::lesser(first, last));
      fastest = detail::greater(fastest, detail::greater(first, last));
      peak_.ramp_to(to, chunk.count - i);
    }
    return reader_.levels_at(cycles(slowest), cycles(fastest));
  }

  Reader reader_;
  PeakSpeed peak_;
};

template <class T> inline constexpr bool detail::is_ours<MorphingWavetable<T>> = true;

} // namespace undula
