#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include <undula/core/real.hpp>
#include <undula/core/seed.hpp>
#include <undula/noise/taps.hpp>

namespace undula {

namespace detail {

/// Uniform, independent numbers in (-1, 1). Each of their bits comes from a 64-bit maximal LFSR of
/// its own; the registers lie side by side in an array of words, so that one exclusive or shifts
/// them all. A seed puts each register at an unrelated point of the period, 2^64 - 1.
class UniformSource {
public:
  explicit UniformSource(Seed seed) noexcept {
    for (std::size_t i = 0; i < length; ++i) {
      words_[i] = static_cast<std::uint32_t>(seed_word(seed, i) >> 32);
    }
    words_[0] |= ~(words_[1] | words_[2]); // A register of all zeros would lock up.
    look_ahead();
    refill();
  }

  /// Draws `count` numbers, and calls `use(lanes, index)` for each vector of them.
  template <class R, class F> UNDULA_DETAIL_INLINE void draw(std::size_t count, F use) noexcept {
    for (std::size_t done = 0; done < count;) {
      if (used_ == length) refill();
      const std::size_t now = lesser(count - done, length - used_);
      sweep<native_lanes<R>>(now, [&, from = &words_[used_]](auto n, std::size_t i) {
        // The top 24 bits, with the last one set, are odd multiples of 2^-23. They have no mean,
        // and are exact in `float` and `q23`.
        constexpr int fraction_bits = 23;
        const auto top_bits = as_signed(load<n>(from + i)) >> (31 - fraction_bits);
        use(to_real<R, fraction_bits>(top_bits | 1), done + i);
      });
      used_ += now;
      done += now;
    }
  }

private:
  static constexpr std::size_t length = 64;
  static constexpr std::size_t last_tap = 4;
  static_assert(taps::Maximal<length>::mask == bits(last_tap, 3, 1));

  /// Works out the next `Count` words of x[n + 64] = x[n] ^ x[n + 1] ^ x[n + 3] ^ x[n + 4], and
  /// writes them from index `to` on.
  template <std::size_t Count> UNDULA_DETAIL_INLINE void write_feedback(std::size_t to) noexcept {
    sweep<native_lanes<std::uint32_t>, Count>([x = words_.data(), to](auto n, std::size_t i) {
      store(x + to + i,
            load<n>(x + i) ^ load<n>(x + i + 1) ^ load<n>(x + i + 3) ^ load<n>(x + i + last_tap));
    });
  }

  /// The last words of a refill are fed by its first, so those are made ahead.
  UNDULA_DETAIL_INLINE void look_ahead() noexcept { write_feedback<last_tap>(length); }

  /// Replaces all the words with the next `length` of them.
  UNDULA_DETAIL_INLINE void refill() noexcept {
    write_feedback<length>(0);
    through_memory(words_);
    look_ahead();
    used_ = 0;
  }

  alignas(16) std::array<std::uint32_t, length + last_tap> words_{};
  std::size_t used_ = 0;
};

} // namespace detail

/// White noise that is both uniform in (-1, 1) and flat, since every bit of every sample is new.
/// Pick it for any plain noise. It does not repeat in a million years, and a seed gives the same
/// stream on every CPU and in every release. It knows no sample rate, so its audible part is
/// quieter at higher rates. Its generators are from Dattorro 2002, Table 9.
///
///     WhiteNoise<float> noise{Seed{1}};
///     noise.process(block);
///     const float one_more = noise.next();
///
/// Its calls are `next` and `process`.
template <Sample T> class WhiteNoise {
public:
  using sample_type = T;
  static constexpr int latency = 0;
  static constexpr double level = 1;

  explicit WhiteNoise(Seed seed) noexcept : source_{seed} {}

  T next() noexcept {
    T sample{};
    process({&sample, 1});
    return sample;
  }

  UNDULA_DETAIL_INLINE void process(std::span<T> out) noexcept {
    source_.draw<detail::Real<T>>(out.size(), [to = out.data()](auto x, std::size_t i) {
      detail::store(to + i, detail::to_sample<T>(x));
    });
  }

private:
  detail::UniformSource source_;
};

} // namespace undula
