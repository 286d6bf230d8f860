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

/// A register that shifts right once a sample, its top bit fed by the exclusive or of its taps.
/// Each sample is the register before that shift. A sample narrower than the register takes its top
/// bits; a wider one ends in zeros. For plain noise, pick `WhiteNoise`. Dattorro 2002, section 8.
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

  /// Takes as many low bits as the register has. All zeros would lock it up, and become 1.
  void set_state(std::uint64_t state) noexcept {
    register_ = detail::greater<Bits>(state & detail::low_ones(length), 1);
    if (is<format::Equalized>) {
      const Bits kept = register_ << 1 & detail::low_ones(length);
      register_ = kept | ((feedback(kept) ^ register_ >> (length - 1)) & 1);
    }
  }

  /// Skips `count` samples, in a time that grows with its logarithm.
  void discard(std::uint64_t count) noexcept {
    Bits sum = 0;
    for (Bits terms = detail::Polynomial{length, Taps::mask}.x_to_the(count); terms != 0;
         terms >>= 1) {
      sum ^= (terms & 1) * register_;
      shift<1>(register_);
    }
    register_ = sum;
  }

  T next() noexcept { return samples<1>(history<1>(register_)); }

  void process(std::span<T> out) noexcept {
    // A word must hold a sample's bits and one more for each lane.
    constexpr std::size_t lanes = detail::lesser<std::size_t>(detail::native_lanes<R>, 8);
    constexpr std::size_t batch = std::same_as<T, float> ? 16 : 8;
    Bits bits = register_;
    detail::sweep<batch>(out.size(), [&](auto count, std::size_t i) {
      const Bits past = history<count>(bits);
      detail::sweep<detail::lesser<std::size_t>(lanes, count), count>([&](auto n, std::size_t j) {
        detail::store(&out[i + j], samples<n>(past << (count - n - j)));
      });
    });
    register_ = bits;
  }

private:
  static constexpr int length = Taps::length;

  /// How many shifts pass before a new bit reaches a tap: so many can be made at once.
  static constexpr int reach = length - (63 - std::countl_zero(Taps::mask));

  /// Bit i is the one that enters on shift i.
  UNDULA_DETAIL_INLINE static Bits feedback(Bits bits) noexcept {
    return [bits]<std::size_t... I>(std::index_sequence<I...>) {
      return (((Taps::mask >> I & 1) != 0 ? bits >> I : 0) ^ ...);
    }
    (std::make_index_sequence<std::size_t{length}>{});
  }

  /// Shifts `Count` times, and gives the bits that entered, the latest on top.
  template <int Count> UNDULA_DETAIL_INLINE static Bits shift(Bits& bits) noexcept {
    constexpr int now = detail::lesser(Count, reach);
    const Bits entered = feedback(bits) << (64 - now);
    bits = bits >> now | entered >> (64 - length);
    if constexpr (now < Count) return entered >> (Count - now) | shift<Count - now>(bits);
    return entered;
  }

  /// Shifts `Count` times. The word of each of those samples is a window on what it gives.
  template <std::size_t Count> UNDULA_DETAIL_INLINE static Bits history(Bits& bits) noexcept {
    const Bits before = bits << (64 - length) >> Count;
    return before | shift<Count>(bits);
  }

  /// The register's bits that reach a sample. Equalizing takes one for its sum.
  static constexpr int kept_bits() noexcept {
    if constexpr (is<format::SingleBit>) return 1;
    const int digits = detail::is_fixed<T> ? 33 : std::numeric_limits<T>::digits;
    return detail::lesser(length, digits - (is<format::Equalized> ? 1 : 0));
  }

  template <std::size_t N> UNDULA_DETAIL_INLINE static auto samples(Bits past) noexcept {
    constexpr int width = detail::word_bits<Word>;
    constexpr Word top = Word{1} << (width - 1);
    constexpr auto kept = static_cast<Word>(~Word{0} << (width - kept_bits()));
    const auto window = detail::splat<N>(static_cast<Word>(past >> (64 - width)));
    const auto places = detail::generate<N>([](std::size_t i) { return static_cast<Word>(N - i); });
    const auto word = (window << places) & kept;
    if constexpr (is<format::Cast>) {
      return scaled<width - 1>(word);
    } else if constexpr (is<format::Bipolar>) {
      return scaled<width - 1>(word ^ top);
    } else if constexpr (is<format::Equalized>) {
      const auto later = (window << (places - 1)) & kept;
      return scaled<width - 1>((later >> 1) - word + top / 2);
    } else {
      return scaled < is<format::SingleBit> ? width - 2 : width - 1 > (word >> 1);
    }
  }

  /// Words as two's complement with `Point` bits after the point. Fixed point keeps the top ones.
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
