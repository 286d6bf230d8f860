#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>

#include <undula/core/shaped.hpp>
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
  friend typename Base::Clocked;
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
  using Base::clock_;
  using PeakSpeed = detail::PeakSpeed;

  void rate_changed() noexcept {
    // Up to 56 kHz, harmonics may pass Nyquist as long as they fold back above 20 kHz.
    const double rate = clock_.rate();
    reader_.set_ceiling(detail::greater(detail::lesser(rate - 20000, 28000.0), rate / 2) / rate);
    peak_.set_rate(rate);
  }

  template <class In> void pre_roll(const In& /*inputs*/) noexcept { peak_.restart(); }

  template <class V> UNDULA_DETAIL_INLINE static auto cycles(V speed) noexcept {
    return detail::to_real<R, PeakSpeed::point>(speed);
  }

  T tick() noexcept {
    const auto now = peak_.next(clock_.increment.value, clock_.increment.slope, clock_.offset);
    const detail::Speeds<R> speeds{cycles(now.frequency), cycles(now.peak), cycles(now.released),
                                   cycles(now.share)};
    const auto frames = reader_.frames_at(detail::top<Word>(clock_.position.value));
    const auto levels =
        reader_.levels_at(speeds.peak, detail::greater(speeds.peak, speeds.released));
    const Word phase = detail::top<Word>(clock_.phase + clock_.offset);
    this->step_clock();
    return Base::to_samples(reader_.read(phase, speeds, levels, frames, frames.morph != R{}));
  }

  template <std::size_t N, class F>
  UNDULA_DETAIL_INLINE void with_shape(const detail::Track<Word>& track, F use) noexcept {
    using detail::load;
    detail::Column<Word> increments, positions;
    track.template write_increments<N>(increments.data());
    track.position().template words<N>().write(positions.data(), track.count);
    detail::Speeds<detail::Column<R>> speeds;
    for (std::size_t i = 0; i < track.count; i += N) {
      const auto frequency = cycles(PeakSpeed::of_words(load<N>(&increments[i])));
      detail::store(&speeds.frequency[i], frequency), detail::store(&speeds.peak[i], frequency);
      detail::store(&speeds.released[i], detail::Lanes<R, N>{}),
          detail::store(&speeds.share[i], detail::Lanes<R, N>{});
      detail::keep_as_written();
    }
    const detail::LevelRange levels = follow_peak(track, speeds);
    const bool morphing = reader_.morphs() && (track.position().moves() ||
                                               reader_.frames_at(positions[0]).morph != R{});
    use([&, levels, morphing, reader = reader_](auto phase,
                                                std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      const detail::Speeds<detail::Lanes<R, N>> here{
          load<N>(&speeds.frequency[i]), load<N>(&speeds.peak[i]), load<N>(&speeds.released[i]),
          load<N>(&speeds.share[i])};
      return reader.read(phase, here, levels, reader.frames_at(load<N>(&positions[i])), morphing);
    });
  }

  /// Corrects the peaks of the samples that are not at their frequency's own, and gives the levels
  /// that the chunk needs.
  UNDULA_DETAIL_NOINLINE detail::LevelRange
  follow_peak(const detail::Track<Word>& track,
              detail::Speeds<detail::Column<R>>& speeds) noexcept {
    const std::size_t last = track.count - 1;
    std::int32_t slowest = std::numeric_limits<std::int32_t>::max(), fastest = 0;
    std::size_t i = 0;
    for (; i <= last && (i == 0 || track.phases || peak_.holds()); ++i) {
      const auto now = peak_.next(track.increment(i), track.start.increment.slope, track.offset(i));
      if (now.peak != now.frequency) speeds.peak[i] = cycles(now.peak);
      if (now.share != 0)
        speeds.released[i] = cycles(now.released), speeds.share[i] = cycles(now.share);
      slowest = detail::lesser(slowest, now.peak);
      fastest = detail::greater(fastest, detail::greater(now.peak, now.released));
    }
    if (i <= last) { // the rest is a glide
      const detail::Phase from = track.increment(i), to = track.increment(last);
      const std::int32_t a = PeakSpeed::of(from), b = PeakSpeed::of(to);
      slowest =
          (from ^ to) >= detail::half_cycle ? 0 : detail::lesser(slowest, detail::lesser(a, b));
      fastest = detail::greater(fastest, detail::greater(a, b));
      peak_.glide_to(to, track.count - i);
    }
    return reader_.levels_at(cycles(slowest), cycles(fastest));
  }

  Reader reader_;
  PeakSpeed peak_;
};

template <class T> inline constexpr bool detail::is_ours<MorphingWavetable<T>> = true;

} // namespace undula
