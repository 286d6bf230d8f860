#pragma once

// The mean that restarts leave in a slave: in closed form where there is one, and else as measured.

#include <cstddef>
#include <cstdint>

#include <undula/classic/morphing_classic.hpp>
#include <undula/classic/switching_classic.hpp>
#include <undula/sine/sine.hpp>

namespace undula::detail {

struct SyncSettings {
  Q28 width;
  Q28 position;
  ClassicShape shape;
};

// Each is a wave's integral up to the phase p. It is periodic, since a whole cycle has no mean.

constexpr Q28 cycle_part(Q28 p) noexcept { return Q28::from_raw(p.raw & ((1 << 28) - 1)); }

constexpr Q28 saw_area(Q28 p) noexcept {
  return cycle_part(p) * (cycle_part(p) - constant<Q28>(1));
}

constexpr Q28 square_area(Q28 p, Q28 width) noexcept { return saw_area(p - width) - saw_area(p); }

inline Q28 triangle_area(Q28 p, Q28 width) noexcept {
  constexpr Q28 one{1};
  const bool rising = cycle_part(p) < width;
  const Q28 way = rising ? cycle_part(p) : one - cycle_part(p); // from the nearer trough
  const Q28 area = way * (ratio(way, rising ? width : one - width) - one);
  return rising ? area : -area;
}

template <class T, class M>
Q28 area_of(const Saw<T, M>* /*slave*/, Q28 p, SyncSettings /*at*/) noexcept {
  return saw_area(p);
}

template <class T, class M>
Q28 area_of(const Square<T, M>* /*slave*/, Q28 p, SyncSettings at) noexcept {
  const Q28 own_mean =
      std::same_as<M, method::Naive> ? at.width + at.width - constant<Q28>(1) : Q28{};
  return square_area(p, at.width) + wide_times(p, own_mean);
}

template <class T, class M>
Q28 area_of(const Triangle<T, M>* /*slave*/, Q28 p, SyncSettings at) noexcept {
  return triangle_area(p, at.width);
}

template <class T, class K>
Q28 area_of(const MorphingClassic<T, K>* /*slave*/, Q28 p, SyncSettings at) noexcept {
  const Q28 way = at.position + at.position - constant<Q28>(1);
  const Q28 end =
      way < Q28{} ? triangle_area(p - constant<Q28>(0.25), at.width) : -square_area(p, at.width);
  return saw_area(p) + (end - saw_area(p)) * magnitude(way);
}

inline Q28 sine_area(Q28 p) noexcept {
  return cosine<Q28>(static_cast<std::uint32_t>(p.raw) << 4) * constant<Q28>(-0.5 / pi);
}

template <class T> Q28 area_of(const Sine<T>* /*slave*/, Q28 p, SyncSettings /*at*/) noexcept {
  return sine_area(p);
}

template <class T, class K>
Q28 area_of(const SwitchingClassic<T, K>* /*slave*/, Q28 p, SyncSettings at) noexcept {
  if (at.shape == ClassicShape::sine) return sine_area(p);
  if (at.shape == ClassicShape::triangle) return triangle_area(p, at.width);
  if (at.shape == ClassicShape::square) return square_area(p, at.width);
  return saw_area(p);
}

/// A user's subclass may play another wave.
template <class Osc>
concept HasArea = is_ours<Osc> && requires(const Osc* slave) {
  area_of(slave, Q28{}, SyncSettings{});
};

/// The closed form is worked out every so many samples.
inline constexpr std::size_t mean_interval = 64;

/// At full level, for a master of this increment.
template <HasArea Osc>
Q28 synced_mean(Phase increment, double given_ratio, double width, double position,
                ClassicShape shape) noexcept {
  const auto of = [](double x) {
    return Q28::from_raw(as_signed(fixed_point(x, Q28::fraction_bits)));
  };
  // The slave stops at Nyquist, and near a ratio of 0 the quotient would be all rounding.
  const auto most =
      static_cast<std::int64_t>((Phase{1} << 59) / greater<Phase>(speed_of(increment) >> 32, 1));
  const Q28 cycles = clamp(of(given_ratio), constant<Q28>(0x1p-10), Q28::from_raw(most));
  const SyncSettings at{of(limit_to_unit(width, 0.5)), of(limit_to_unit(position)), shape};
  const Q28 end = increment < half_cycle ? cycles : -cycles;
  constexpr const Osc* slave = nullptr;
  return ratio(area_of(slave, end, at) - area_of(slave, Q28{}, at), end);
}

/// A measured mean has no ripple over whole cycles of the master: the samples of the fewest that
/// are long enough for half a sample not to matter.
inline std::size_t whole_cycles(Phase increment) noexcept {
  const Phase speed = greater<Phase>(speed_of(increment) >> 32, 1 << 17);
  const Phase cycles = (256 * speed >> 32) + 1;
  return static_cast<std::size_t>(((cycles << 32) + speed / 2) / speed);
}

/// Takes an offset from a signal. It moves in a straight line to each new value, and so makes no
/// step.
template <class T> class DcRemover {
  using R = Real<T>;

public:
  /// The offset from now on, and the samples after which it is asked for again.
  struct Aim {
    R mean;
    std::size_t samples;
  };

  [[nodiscard]] bool is_idle() const noexcept { return left_ == 0 && goal_ == R{}; }

  void start_at(R mean) noexcept { *this = {}, goal_ = mean; }

  /// That of the signal since the latest aim.
  [[nodiscard]] R measured_mean() const noexcept {
    return length_ == 0 ? goal_ : ratio(sum_, to_real<R, 0>(length_));
  }

  /// `aim(i)` gives the `Aim` at sample i. Unless it is `on`, it stops at the sample where it
  /// becomes idle, however long the block is.
  template <class F> void run(const T* from, T* to, std::size_t count, bool on, F aim) noexcept {
    for (std::size_t done = 0; done < count;) {
      if (!on && is_idle()) {
        for (; done < count; ++done) to[done] = from[done];
        return;
      }
      if (left_ == 0) head_for(aim(done));
      const std::size_t part = lesser(count - done, static_cast<std::size_t>(left_));
      const R before_arrival =
          to_real<R, 0>(left_ - greater(length_ - longest_move, std::int32_t{0}) - 1);
      sweep<native_lanes<R>>(part, [&](auto n, std::size_t i) UNDULA_DETAIL_INLINE_LAMBDA {
        const auto x = from_sample(load<n>(from + done + i));
        const auto steps =
            -to_real<R, 0>(lane_numbers<std::int32_t, n>() + static_cast<std::int32_t>(i)) +
            before_arrival;
        store(
            to + done + i,
            to_sample<T>(x - goal_ + wide_times(greater(steps, Lanes<R, n>{}), splat<n>(slope_))));
        sum_ += sum(x);
      });
      done += part, left_ -= static_cast<std::int32_t>(part);
    }
  }

private:
  static constexpr std::int32_t longest_move = 512;

  void head_for(Aim aim) noexcept {
    left_ = length_ = static_cast<std::int32_t>(aim.samples);
    slope_ = ratio(aim.mean - goal_, to_real<R, 0>(lesser(length_, longest_move)));
    goal_ = aim.mean, sum_ = R{};
  }

  R goal_{};
  R slope_{};
  R sum_{};
  std::int32_t length_ = 0;
  std::int32_t left_ = 0;
};

} // namespace undula::detail
