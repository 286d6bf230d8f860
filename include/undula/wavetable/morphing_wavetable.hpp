#pragma once

#include <array>
#include <cstddef>
#include <span>

#include <undula/core/clocked.hpp>
#include <undula/wavetable/read.hpp>
#include <undula/wavetable/wavetable_set.hpp>

namespace undula {

/// Plays a borrowed `WavetableSet` without aliasing, and moves between its frames. At each pitch it
/// reads the fullest level that folds nothing back under 20 kHz, and fades into the next before
/// that changes. The level follows the frequency alone, so deep phase modulation can still alias.
/// Stilson and Smith 1996, 3.2.
template <Sample T>
class MorphingWavetable : public detail::Shaped<MorphingWavetable<T>, T,
                                                detail::takes::frequency | detail::takes::phase |
                                                    detail::takes::position> {
  using Base = typename MorphingWavetable::Shaped;
  using R = detail::Real<T>;
  using Word = detail::Word<R>;
  friend Base;
  friend typename Base::Clocked;

public:
  static constexpr double level = detail::set_level<T>;

  /// Silent until it has a set.
  MorphingWavetable() noexcept : MorphingWavetable{detail::default_sample_rate} {}
  explicit MorphingWavetable(double sample_rate) noexcept : Base{sample_rate} { changed(); }

  MorphingWavetable(double sample_rate, const WavetableSet<T>& set) noexcept : Base{sample_rate} {
    set_table(set);
  }
  MorphingWavetable(double sample_rate, const WavetableSet<T>&& set) = delete;

  /// Keeps pitch, phase and position. The set must outlive its use.
  void set_table(const WavetableSet<T>& set) noexcept {
    const bool empty = set.frame_count() == 0;
    levels_ = empty ? std::span<const detail::Level>{detail::silent_levels} : set.frames_.levels;
    coefficients_ = empty ? detail::silence<T>.data() : set.frames_.coefficients.data();
    gaps_ = empty ? 0 : static_cast<Word>(set.frame_count() - 1);
    stride_ = gaps_ == 0 ? 0 : static_cast<Word>(set.frames_.coefficients.size() / (gaps_ + 1));
    level_ = 0;
    changed();
  }
  void set_table(const WavetableSet<T>&& set) = delete;

  /// 0 is the first frame and 1 the last.
  void set_position(double position) noexcept {
    position_ = to_position(position);
    cursor_ = cursor_at(this->clock_.increment());
  }

private:
  /// Where a sample is read. Each member is one value, or lanes of them.
  template <class W, class V> struct Cursor {
    W fuller; // offset of the level, in the earlier frame
    W fuller_bits;
    W duller;
    W duller_bits;
    V fade;  // toward the duller level
    V morph; // toward the later frame
  };

  static std::uint64_t to_position(double position) noexcept {
    return detail::fixed_point(detail::limit_to_unit(position), 30);
  }

  void changed() noexcept {
    // Up to 56 kHz, harmonics may pass Nyquist as long as they fold back above 20 kHz.
    const double rate = this->clock_.rate();
    const double hz = detail::greater(detail::lesser(rate - 20000, 28000.0), rate / 2);
    ceiling_ = static_cast<std::int64_t>(hz / rate * 0x1p32);
    cursor_ = cursor_at(this->clock_.increment());
  }

  Cursor<Word, R> cursor_at(detail::Phase increment) noexcept {
    const auto top_of = [&](std::size_t i) {
      return detail::as_signed(detail::speed_of(increment) >> 32) * levels_[i].harmonics;
    };
    const std::size_t last = levels_.size() - 1;
    while (level_ > 0 && top_of(level_ - 1) <= ceiling_) --level_;
    while (level_ < last && top_of(level_) > ceiling_) ++level_;
    const detail::Level& fuller = levels_[level_];
    const detail::Level& duller = levels_[detail::lesser(level_ + 1, last)];
    const std::int64_t zone = ceiling_ / 16;
    const std::int64_t into_zone = level_ < last ? top_of(level_) - (ceiling_ - zone) : 0;

    const std::uint64_t place = position_ * gaps_;
    const auto frame =
        static_cast<Word>(detail::lesser<std::uint64_t>(place >> 30, gaps_ > 0 ? gaps_ - 1 : 0));
    return {frame * stride_ + fuller.offset,
            fuller.bits,
            frame * stride_ + duller.offset,
            duller.bits,
            into_zone > 0 ? detail::quotient<R>(into_zone, zone) : R{},
            detail::to_real<R, 30>(detail::as_signed(place - (std::uint64_t{frame} << 30)))};
  }

  /// One level of two frames. The spline's droop was undone when the set was built.
  template <class P, class W, class V>
  UNDULA_DETAIL_INLINE auto read(P phase, W offset, W bits, V morph, bool morphing) const noexcept {
    using detail::constant;
    const detail::Address<P> at{(phase >> 1 >> (Word{detail::word_bits<P> - 1} - bits)) + offset,
                                phase << bits};
    const auto t = at.template between<R>();
    const auto s = -t + constant<R>(1);
    const auto t3 = t * t * t * constant<R>(1.0 / 6);
    const auto s3 = s * s * s * constant<R>(1.0 / 6);
    const detail::Indices index{at.whole};
    const auto earlier = detail::bowed_line(coefficients_, index, t, s3, t3);
    return morphing
               ? mix(earlier, detail::bowed_line(coefficients_ + stride_, index, t, s3, t3), morph)
               : earlier;
  }

  /// Exact at both ends.
  template <class A, class V> UNDULA_DETAIL_INLINE static A mix(A a, A b, V share) noexcept {
    const A part = detail::splat<detail::lane_count<A>>(share);
    return detail::wide_times(a, -part + detail::constant<R>(1)) + detail::wide_times(b, part);
  }

  template <class P, class W, class V>
  UNDULA_DETAIL_INLINE auto read(P phase, const Cursor<W, V>& at, bool fading,
                                 bool morphing) const noexcept {
    constexpr int shift = detail::level_shift(level);
    auto x = read(phase, at.fuller, at.fuller_bits, at.morph, morphing);
    if (fading) x = mix(x, read(phase, at.duller, at.duller_bits, at.morph, morphing), at.fade);
    if constexpr (shift > 0) x.raw <<= shift; // the set holds the level already
    return x;
  }

  [[nodiscard]] auto shape() const noexcept {
    return [this, at = cursor_](auto phase) {
      return this->read(phase, at, at.fade != R{}, at.morph != R{});
    };
  }

  void render(std::span<T> out, const detail::Controls<detail::Control<T>>& in) noexcept {
    if (!in.frequency && !in.position) return Base::render(out, in);
    detail::Trace trace;
    this->clock_.run(in, out.size(), trace);
    Cursor<std::array<Word, detail::chunk_length>, std::array<R, detail::chunk_length>> all;
    bool fading = false;
    for (std::size_t i = 0; i < out.size(); ++i) {
      if (in.position) position_ = to_position(detail::widen(in.position[i]));
      const auto at = cursor_at(trace.increment[i + 1]);
      all.fuller[i] = at.fuller, all.fuller_bits[i] = at.fuller_bits, all.fade[i] = at.fade;
      all.duller[i] = at.duller, all.duller_bits[i] = at.duller_bits, all.morph[i] = at.morph;
      fading = fading || at.fade != R{};
    }
    cursor_ = cursor_at(this->clock_.increment());
    detail::sweep<detail::native_lanes<R>>(out.size(), [&](auto n, std::size_t i) {
      const auto here = [&](const auto& column) { return detail::load<n>(&column[i]); };
      const Cursor<detail::Lanes<Word, n>, detail::Lanes<R, n>> at{
          here(all.fuller),      here(all.fuller_bits), here(all.duller),
          here(all.duller_bits), here(all.fade),        here(all.morph)};
      const auto phase = detail::load_tops<Word, n>(&trace.phase[i + 1]);
      detail::store(&out[i], Base::to_samples(read(phase, at, fading, gaps_ > 0)));
    });
  }

  std::span<const detail::Level> levels_ = detail::silent_levels;
  const T* coefficients_ = detail::silence<T>.data();
  Word gaps_ = 0;   // between frames
  Word stride_ = 0; // from a frame to the next
  std::size_t level_ = 0;
  std::uint64_t position_ = 0; // times 2^30
  std::int64_t ceiling_ = 0;   // of the top harmonic, in cycles a sample times 2^32
  Cursor<Word, R> cursor_{};
};

} // namespace undula
