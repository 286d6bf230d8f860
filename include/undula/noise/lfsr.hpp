#pragma once

#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>

#include <undula/core/real.hpp>
#include <undula/core/seed.hpp>
#include <undula/noise/formats.hpp>
#include <undula/noise/taps.hpp>

namespace undula {

/// A linear-feedback shift register, bit for bit as in Dattorro 2002, section 8. It shifts right
/// once a sample, and its top bit is fed by the exclusive or of its taps. Pick it to match
/// hardware, or for a short period. For plain noise pick `WhiteNoise`, since one shift a sample
/// cannot be both uniform and flat.
///
///     Lfsr<q23, format::Equalized, taps::Maximal<31>> lfsr{Seed{7}};
///     lfsr.discard(48000);
///     lfsr.process(block);
///
/// Each sample is the register before its shift. A sample narrower than the register takes its top
/// bits; a wider one ends in zeros. The calls are `next`, `process`, `state`, `set_state` and
/// `discard`.
template <Sample T, class Format = format::Bipolar, class Taps = taps::Maximal<23>> class Lfsr {
  using Bits = std::uint64_t;
  using R = detail::Real<T>;
  using Word = std::conditional_t<std::same_as<T, float>, std::uint32_t, Bits>;
  template <class F> static constexpr bool is = std::same_as<Format, F>;
  static_assert(is<format::SingleBit> || is<format::Unipolar> || is<format::Bipolar> ||
                    is<format::Equalized> || is<format::Cast>,
                "the second argument of Lfsr is a type from undula::format");

public:
  using sample_type = T;
  static constexpr int latency = 0;
  static constexpr double level = detail::level_for<T>(is<format::SingleBit> ? 2 : 1);

  explicit Lfsr(Seed seed) noexcept { set_state(detail::seed_word(seed, 0)); }

  /// The register, with b_0 as bit 0.
  [[nodiscard]] std::uint64_t state() const noexcept {
    Bits now = register_;
    if (is<format::Equalized>) shift<1>(now);
    return now;
  }

  /// Loads the register from the low bits of `state`. All zeros would lock it up, and become 1.
  void set_state(std::uint64_t state) noexcept {
    register_ = detail::greater<Bits>(state & detail::low_ones(length), 1);
    if (is<format::Equalized>) { // Undo one shift: the feedback tells which bit fell out.
      const Bits kept = register_ << 1 & detail::low_ones(length);
      register_ = kept | ((feedback(kept) ^ register_ >> (length - 1)) & 1);
    }
  }

  /// Skips `count` samples, in a time that grows with its logarithm.
  void discard(std::uint64_t count) noexcept {
    // The register is linear. So `count` shifts give the sum of a few of its next `length` states:
    // those whose terms appear in x^count, modulo the generator's polynomial.
    const Bits x_to_the_count = detail::Polynomial{length, Taps::mask}.x_to_the(count);
    Bits sum = 0;
    for (Bits terms = x_to_the_count; terms != 0; terms >>= 1) {
      sum ^= (terms & 1) * register_;
      shift<1>(register_);
    }
    register_ = sum;
  }

  /// Gives the next sample.
  T next() noexcept { return samples<1>(shift_with_history<1>(register_)); }

  /// Overwrites `out` with the next samples.
  void process(std::span<T> out) noexcept {
    // A `Word` must hold a sample's bits and one more for each lane: 24 + 8 of 32 for `float`. The
    // 64 bits of history must likewise hold one more for each sample of a batch: 53 + 8 for
    // `double`.
    constexpr std::size_t lanes = detail::lesser<std::size_t>(detail::native_lanes<R>, 8);
    constexpr std::size_t batch = std::same_as<T, float> ? 16 : 8;
    Bits bits = register_;
    detail::sweep<batch>(out.size(), [&](auto count, std::size_t i) {
      const Bits past = shift_with_history<count>(bits);
      detail::sweep<detail::lesser<std::size_t>(lanes, count), count>([&](auto n, std::size_t j) {
        detail::store(&out[i + j], samples<n>(past << (count - n - j)));
      });
    });
    register_ = bits;
  }

private:
  static constexpr int length = Taps::length;

  /// How many shifts pass before a new bit reaches a tap. That many can be made in one operation.
  static constexpr int shifts_at_once = length - (63 - std::countl_zero(Taps::mask));

  /// Gives the exclusive or of the taps, for several shifts at once: bit i enters on shift i.
  UNDULA_DETAIL_INLINE static Bits feedback(Bits bits) noexcept {
    return [bits]<std::size_t... I>(std::index_sequence<I...>) {
      return (((Taps::mask >> I & 1) != 0 ? bits >> I : 0) ^ ...);
    }
    (std::make_index_sequence<std::size_t{length}>{});
  }

  /// Shifts `Count` times, and gives the bits that entered, the latest on sign_mask.
  template <int Count> UNDULA_DETAIL_INLINE static Bits shift(Bits& bits) noexcept {
    constexpr int now = detail::lesser(Count, shifts_at_once);
    const Bits entered = feedback(bits) << (64 - now);
    bits = bits >> now | entered >> (64 - length);
    if constexpr (now < Count) return entered >> (Count - now) | shift<Count - now>(bits);
    return entered;
  }

  /// Shifts `Count` times, and gives the bits that entered with the old register below them. The
  /// word of each of those samples is a window on this history, one bit further along than the
  /// last.
  template <std::size_t Count>
  UNDULA_DETAIL_INLINE static Bits shift_with_history(Bits& bits) noexcept {
    const Bits before = bits << (64 - length) >> Count;
    return before | shift<Count>(bits);
  }

  /// How many of the register's bits reach a sample. Equalizing takes one for its sum.
  static constexpr int kept_bits() noexcept {
    if constexpr (is<format::SingleBit>) return 1;
    constexpr int fixed_digits = 32 + 1; // The widest `Fixed` is then full even when equalized.
    const int digits = detail::is_fixed<T> ? fixed_digits : std::numeric_limits<T>::digits;
    return detail::lesser(length, digits - (is<format::Equalized> ? 1 : 0));
  }

  /// Gives the last `N` samples of a history, in the chosen format.
  template <std::size_t N> UNDULA_DETAIL_INLINE static auto samples(Bits past) noexcept {
    constexpr int width = detail::word_bits<Word>;
    constexpr Word sign_mask = Word{1} << (width - 1);
    constexpr auto kept = static_cast<Word>(~Word{0} << (width - kept_bits()));
    const auto window = detail::splat<N>(static_cast<Word>(past >> (64 - width)));
    const auto places = detail::generate<N>([](std::size_t i) { return static_cast<Word>(N - i); });
    const auto word = (window << places) & kept;
    if constexpr (is<format::Cast>) {
      return scaled<width - 1>(word);
    } else if constexpr (is<format::Bipolar>) {
      return scaled<width - 1>(word ^ sign_mask);
    } else if constexpr (is<format::Equalized>) {
      const auto later = (window << (places - 1)) & kept;
      return scaled<width - 1>((later >> 1) - word + sign_mask / 2);
    } else {
      constexpr int point = is<format::SingleBit> ? width - 2 : width - 1;
      return scaled<point>(word >> 1);
    }
  }

  /// Converts words to samples, as two's complement with `Point` bits after the point. Fixed point
  /// keeps the top bits.
  template <int Point, class W> UNDULA_DETAIL_INLINE static auto scaled(W word) noexcept {
    if constexpr (detail::is_fixed<T>) {
      constexpr int dropped = Point + detail::level_shift(level) - T::fraction_bits;
      return T::from_raw(detail::as_signed(word) >> dropped);
    } else {
      return detail::to_real<T, Point>(detail::as_signed(word));
    }
  }

  Bits register_ = 1; // one shift behind for `Equalized`, which needs the word before
};

} // namespace undula
