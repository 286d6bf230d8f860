#pragma once

#include <array>
#include <cstddef>
#include <span>

#include <undula/core/clocked.hpp>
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
  using Controls = detail::Controls<detail::Control<T>>;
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
    frames_ = reader_.frames_at(position_);
    changed();
  }
  void set_table(const WavetableSet<T>&& set) = delete;

private:
  using Base::clock_;
  template <class V> using Column = std::array<V, detail::chunk_length>;

  void rate_changed() noexcept {
    // Up to 56 kHz, harmonics may pass Nyquist as long as they fold back above 20 kHz.
    const double rate = clock_.rate();
    const double hz = detail::greater(detail::lesser(rate - 20000, 28000.0), rate / 2);
    ceiling_ = static_cast<std::int64_t>(hz / rate * 0x1p32);
    speed_.set_rate(rate);
    changed();
  }

  void restarted() noexcept { speed_.restart(); }

  void changed() noexcept {
    const std::uint32_t frequency = detail::PeakSpeed::of(clock_.increment());
    levels_ = reader_.levels_at(frequency, frequency, ceiling_);
  }

  template <class C> void use_position(C position) noexcept {
    position_ = Reader::to_position(position);
    frames_ = reader_.frames_at(position_);
  }

  /// At the frequency's own levels.
  [[nodiscard]] auto shape() const noexcept {
    return [reader = reader_, levels = levels_, frames = frames_](auto phase)
               UNDULA_DETAIL_INLINE_LAMBDA {
                 return reader.read(phase, levels, frames, levels.fade != R{}, frames.morph != R{});
               };
  }

  T tick() noexcept {
    if (speed_.rests(clock_.increment(), clock_.offset())) return Base::tick();
    const auto levels = reader_.levels_at(speed_.next(clock_.increment(), clock_.offset()),
                                          detail::PeakSpeed::of(clock_.increment()), ceiling_);
    const Word phase = detail::top<Word>(clock_.phase());
    clock_.advance();
    return Base::to_samples(reader_.read(phase, levels, frames_, levels.fade != R{}, true));
  }

  /// Passes over `count` samples if they are all at the frequency's own levels.
  UNDULA_DETAIL_INLINE bool keeps_levels(std::size_t count) noexcept {
    return count > 1 && speed_.skip(clock_.increment(), clock_.offset(), count);
  }

  void render(std::span<T> out) noexcept {
    if (out.size() == 1 || keeps_levels(out.size())) return Base::render(out);
    detail::for_chunks(out, [this](std::span<T> part) { modulate(part, {}); });
  }

  void modulate(std::span<T> out, const Controls& in) noexcept {
    if (in.frequency || in.phase || !keeps_levels(out.size())) {
      Base::render_traced(out, in);
      return changed();
    }
    if (!in.position) return Base::render(out);
    const auto last = in.position[out.size() - 1]; // before `out` overwrites it
    detail::with_widest_lanes<R>([&, out](auto lanes) UNDULA_DETAIL_INLINE_LAMBDA {
      detail::sweep_steady<R, lanes>(
          clock_.phase(), clock_.increment(), out.size(),
          [reader = reader_, levels = levels_, from = in.position,
           to = out.data()]<class W>(W phase, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
            const auto positions = detail::load<detail::lane_count<W>>(from + i);
            const auto frames = reader.frames_at(Reader::to_position(positions));
            detail::store(to + i, Base::to_samples(reader.read(phase, levels, frames,
                                                               levels.fade != R{}, true)));
          });
    });
    clock_.advance_steadily(out.size());
    use_position(last);
  }

  /// Levels and positions for each sample, and for the rest of its vector.
  template <class F>
  void with_reader(const detail::Trace& trace, const Controls& in, std::size_t count,
                   F use) noexcept {
    detail::LevelPair<Column<Word>, Column<R>> all;
    Column<typename Reader::Position> positions;
    detail::LevelPair<Word, R> levels = levels_;
    bool fading = false;
    detail::PeakSpeed speed = speed_;
    std::int64_t known = -1; // the peak that `levels` is for
    const std::size_t padded = std::floating_point<R> ? (count + 15) / 16 * 16 : count;
    for (std::size_t i = 0; i < padded; ++i) {
      if (i < count) {
        const std::uint32_t peak = speed.next(trace.increment[i], trace.offset(i));
        if (peak != known || Reader::nears_nyquist(peak)) {
          levels = reader_.levels_at(peak, detail::PeakSpeed::of(trace.increment[i]), ceiling_);
          fading = fading || levels.fade != R{};
          known = peak;
        }
        if (in.position) position_ = Reader::to_position(in.position[i]);
      }
      all.fuller[i] = levels.fuller, all.fuller_bits[i] = levels.fuller_bits;
      all.duller[i] = levels.duller, all.duller_bits[i] = levels.duller_bits;
      all.fade[i] = levels.fade, all.gain[i] = levels.gain, positions[i] = position_;
    }
    speed_ = speed;
    frames_ = reader_.frames_at(position_);
    use([&all, &positions, fading,
         reader = reader_]<class W>(W phase, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
      const auto here = [i](const auto& column) UNDULA_DETAIL_INLINE_LAMBDA {
        return detail::load<detail::lane_count<W>>(&column[i]);
      };
      const detail::LevelPair<W, detail::Like<R, W>> pair{here(all.fuller), here(all.fuller_bits),
                                                          here(all.duller), here(all.duller_bits),
                                                          here(all.fade),   here(all.gain)};
      return reader.read(phase, pair, reader.frames_at(here(positions)), fading, reader.morphs());
    });
  }

  Reader reader_;
  detail::PeakSpeed speed_;
  typename Reader::Position position_ = 0;
  std::int64_t ceiling_ = 0; // of the top harmonic, in cycles a sample times 2^32
  detail::LevelPair<Word, R> levels_{};
  detail::FramePair<Word, R> frames_{};
};

} // namespace undula
