#pragma once

// Width and position: the settings that run from 0 to 1.

#include <cstddef>
#include <cstdint>

#include <undula/core/glide.hpp>
#include <undula/core/ramp.hpp>

namespace undula::detail {

/// A share has two bits more above the point than a phase, so that it can be 1.
using Share = std::int64_t;
inline constexpr Share whole_share = Share{1} << 62;

/// The top words `W` of lanes of a setting, held within 0 and 1.
template <class T, class W, class V>
UNDULA_DETAIL_INLINE Like<W, V> share_word(V fraction, Element<V> for_nan) noexcept {
  const V held = limit_to_unit(fraction, for_nan);
  if constexpr (std::same_as<Element<V>, float> ? !is_fixed<T> : !avoids_double<T>) {
    constexpr auto one = constant<Element<V>>(power_of_two(word_bits<W> - 2));
    return as<W>(convert<std::make_signed_t<W>>(held * one));
  } else {
    return convert<W>(fixed_point(to_double<T>(held), word_bits<W> - 2));
  }
}

template <class W> constexpr Share share_of(W word) noexcept {
  return static_cast<Share>(Phase{word} << (64 - word_bits<W>));
}

/// Without the bits that a word lacks, so that comparing words agrees with comparing phases.
template <class W> constexpr Share trimmed(Share share) noexcept {
  return share_of(top<W>(static_cast<Phase>(share)));
}

/// A width or a position through a chunk.
template <class W> struct Knob {
  Segment ramp;
  const W* input; ///< if there is one, in place of the ramp

  [[nodiscard]] bool moves() const noexcept { return input || ramp.slope != 0; }
  [[nodiscard]] Share at(std::size_t i) const noexcept {
    return input ? share_of(input[i]) : as_signed(ramp.at(i));
  }
  [[nodiscard]] W first() const noexcept { return top<W>(as<Phase>(at(0))); }

  /// Its top words: those of the input, or else written to `words`.
  template <std::size_t N>
  UNDULA_DETAIL_INLINE const W* words(W* words, std::size_t count) const noexcept {
    if (input) return input;
    GlideWords<W, N> line{{ramp.first, ramp.slope, 0}};
    for (std::size_t i = 0; i < count; i += N) store(words + i, line.next());
    return words;
  }

  template <std::size_t N>
  UNDULA_DETAIL_INLINE void write(W* to, std::size_t count) const noexcept {
    if (const W* const from = words<N>(to, count); from != to) {
      for (std::size_t i = 0; i < count; i += N)
        store(to + i, load<N>(from + i)), keep_as_written();
    }
  }
};

/// The register of such a setting. NaN counts as `Percent`, as does a setting never made.
template <class T, class W, int Percent> class KnobRegister : public RampedRegister {
public:
  KnobRegister() noexcept : RampedRegister{whole_share / 4 * (Percent / 25)} {}

  void follow(const Ramp& given) noexcept {
    const Share to = share_of(share_word<T, W>(given.to, for_nan<double>));
    if (given.samples == 0) return hold(to);
    const Share from = share_of(share_word<T, W>(given.from, for_nan<double>));
    ramp(from, to, given);
    if (lesser(from, to) == 0 || greater(from, to) == whole_share) {
      const auto wide = [](double end) {
        return as_signed(fixed_point(limit(end, 16384.0), 62 - headroom));
      };
      clip(wide(given.from), wide(given.to), 0, whole_share, given.length());
    }
  }

  /// Takes an input for a chunk, by way of `words`. Its last value stays.
  template <class C> Knob<W> read(const C* input, std::size_t count, W* words) noexcept {
    sweep<sizeof(C) == sizeof(W) ? native_lanes<Real<T>> : 1>(
        count, [=](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
          store(words + i, share_word<T, W>(load<n>(input + i), for_nan<C>));
        });
    pad(words, count);
    hold(share_of(words[count - 1]));
    return {{}, words};
  }

private:
  template <class C> static constexpr C for_nan = static_cast<C>(Percent / 100.0);
};

} // namespace undula::detail
