#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <undula/noise/polynomial.hpp>

namespace undula {

namespace detail {

/// Gives a mask with the named bits set, and bit 0, which is a tap of every generator.
template <class... Int> constexpr std::uint64_t bits(Int... index) noexcept {
  return (std::uint64_t{1} | ... | (std::uint64_t{1} << index));
}

/// The taps of a maximal generator for each length from 1 to 64 bits. Dattorro 2002, Table 9.
inline constexpr std::array<std::uint64_t, 64> maximal_taps = {
    bits(),
    bits(1),
    bits(1),
    bits(1), // 1 to 4 bits
    bits(2),
    bits(1),
    bits(1),
    bits(6, 5, 1), // 5 to 8 bits
    bits(4),
    bits(3),
    bits(2),
    bits(7, 4, 3), // 9 to 12 bits
    bits(4, 3, 1),
    bits(12, 11, 1),
    bits(1),
    bits(5, 3, 2), // 13 to 16 bits
    bits(3),
    bits(7),
    bits(6, 5, 1),
    bits(3), // 17 to 20 bits
    bits(2),
    bits(1),
    bits(5),
    bits(4, 3, 1), // 21 to 24 bits
    bits(3),
    bits(8, 7, 1),
    bits(5, 2, 1),
    bits(3), // 25 to 28 bits
    bits(2),
    bits(16, 15, 1),
    bits(3),
    bits(28, 27, 1), // 29 to 32 bits
    bits(13),
    bits(15, 14, 1),
    bits(2),
    bits(11), // 33 to 36 bits
    bits(12, 10, 2),
    bits(6, 5, 1),
    bits(4),
    bits(21, 19, 2), // 37 to 40 bits
    bits(3),
    bits(5, 4, 3, 2, 1),
    bits(6, 4, 3),
    bits(6, 5, 2), // 41 to 44 bits
    bits(4, 3, 1),
    bits(8, 5, 3, 2, 1),
    bits(5),
    bits(7, 5, 4, 2, 1), // 45 to 48 bits
    bits(6, 5, 4),
    bits(4, 3, 2),
    bits(6, 3, 1),
    bits(3), // 49 to 52 bits
    bits(6, 2, 1),
    bits(6, 5, 4, 3, 2),
    bits(6, 2, 1),
    bits(7, 4, 2), // 53 to 56 bits
    bits(5, 3, 2),
    bits(6, 5, 1),
    bits(6, 5, 4, 3, 1),
    bits(1), // 57 to 60 bits
    bits(5, 2, 1),
    bits(6, 5, 3),
    bits(1),
    bits(4, 3, 1), // 61 to 64 bits
};

} // namespace detail

/// Which bits of an `Lfsr` feed its top bit. Each type has the register's `length`, and a `mask`
/// with bit i set for each b_i in the generator equation. Dattorro 2002, 8.2.
namespace taps {

/// The generator of Table 9, which runs through every word but 0.
template <int Length> struct Maximal {
  static_assert(Length >= 1 && Length <= 64, "a register has 1 to 64 bits");
  static constexpr int length = Length;
  static constexpr std::uint64_t mask = detail::maximal_taps[Length - 1];
};

/// A generator of your own, with taps at bit 0 and the named bits. `Custom<23, 5>` is Fig. 60(a).
/// Nothing checks its period unless you ask `is_maximal`.
template <int Length, int... Bits> struct Custom {
  static_assert(Length >= 1 && Length <= 64, "a register has 1 to 64 bits");
  static_assert(((Bits >= 0 && Bits < Length) && ...), "a tap lies outside the register");
  static constexpr int length = Length;
  static constexpr std::uint64_t mask = detail::bits(Bits...);
};

/// The generator that plays the sequence of `Taps` backwards, as Fig. 60(b) does.
template <class Taps> struct Reciprocal {
  static constexpr int length = Taps::length;
  static constexpr std::uint64_t mask = [] {
    std::uint64_t mirrored = 1;
    for (int i = 1; i < length; ++i) mirrored |= (Taps::mask >> i & 1) << (length - i);
    return mirrored;
  }();
};

/// Whether a generator's period is 2^length - 1, the longest that there can be.
constexpr bool is_maximal(int length, std::uint64_t mask) noexcept {
  if (length < 1 || length > 64) return false;
  return mask <= detail::low_ones(length) && detail::Polynomial{length, mask}.is_primitive();
}

template <class Taps> constexpr bool is_maximal() noexcept {
  return is_maximal(Taps::length, Taps::mask);
}

/// Finds the masks of all maximal generators with this many terms, in rising order. It allocates,
/// and tries every choice of taps. Appendix 6 lists those of two and four terms.
inline std::vector<std::uint64_t> find_maximal(int length, int terms) {
  std::vector<std::uint64_t> found;
  const bool possible = length <= 64 && terms >= 1 && terms <= length;
  if (!possible) return found;

  // Adds `missing` more taps to `mask` in every way, all of them under bit `below`.
  const auto add_taps = [&](auto self, std::uint64_t mask, int below, int missing) -> void {
    if (missing == 0) {
      if (is_maximal(length, mask)) found.push_back(mask);
      return;
    }
    for (int i = 1; i < below; ++i) self(self, mask | detail::bits(i), i, missing - 1);
  };
  add_taps(add_taps, detail::bits(), length, terms - 1);
  return found;
}

} // namespace taps
} // namespace undula
