#pragma once

#include <array>
#include <cstddef>
#include <span>

#include <undula/classic/saw.hpp>
#include <undula/classic/square.hpp>
#include <undula/classic/triangle.hpp>
#include <undula/core/delay.hpp>

namespace undula {

/// A band-limited oscillator whose shape is a knob: `set_position` fades from a triangle (0)
/// through a saw (0.5) to a square (1). The saw is that of `Saw`. The triangle comes a quarter
/// cycle later than `Triangle` and the square is `Square` upside down, so that their fundamentals
/// add. It has all the calls of `Square`, and `ramp_position` and `.position` too.
template <Sample T, detail::Kernel Kernel = kernel::Standard>
class MorphingClassic : public detail::Playable<MorphingClassic<T, Kernel>, T,
                                                detail::takes::motion | detail::takes::width |
                                                    detail::takes::position> {
  friend typename MorphingClassic::Playable;
  using R = detail::Real<T>;
  using C = detail::Control<T>;
  using Method = method::Blep<Kernel>;
  using Part = std::conditional_t<detail::is_fixed<T>, Fixed<32, 28>, T>; // holds an `R` whole

public:
  static constexpr int latency = Saw<Part, Method>::latency;
  static constexpr double level = Square<T, Method>::level;

  MorphingClassic() noexcept : MorphingClassic{detail::default_sample_rate} {}
  explicit MorphingClassic(double sample_rate) noexcept {
    set_sample_rate(sample_rate);
    set_phase_offset(0);
  }

  /// Keeps pitch and phase.
  void set_sample_rate(double hz) noexcept {
    for_shapes([hz](auto& shape) { shape.set_sample_rate(hz); });
  }
  [[nodiscard]] double sample_rate() const noexcept { return saw_.sample_rate(); }
  [[nodiscard]] double frequency() const noexcept { return saw_.frequency(); }
  [[nodiscard]] double phase() const noexcept { return saw_.phase(); }

  void reset(double phase_cycles = 0) noexcept {
    for_shapes([phase_cycles](auto& shape) { shape.reset(phase_cycles); });
    fresh_ = true;
  }

  void set_phase_offset(double cycles) noexcept {
    const double wrapped = detail::to_cycles(detail::to_phase(cycles));
    triangle_.set_phase_offset(wrapped - 0.25);
    saw_.set_phase_offset(wrapped);
    square_.set_phase_offset(wrapped);
  }

  void sync(double fraction) noexcept {
    for_shapes([fraction](auto& shape) { shape.sync(fraction); });
  }
  [[nodiscard]] C sync_out() const noexcept { return saw_.sync_out(); }

private:
  static constexpr auto ahead = static_cast<std::size_t>(latency);

  template <class F> void for_shapes(F call) noexcept {
    call(triangle_), call(saw_), call(square_);
  }

  void use_frequency(double hz) noexcept {
    for_shapes([hz](auto& shape) { shape.set_frequency(hz); });
  }
  void use_width(double width) noexcept { triangle_.set_width(width), square_.set_width(width); }
  void use_position(double position) noexcept { position_ = to_position(position); }

  template <class V> UNDULA_DETAIL_INLINE static auto to_position(V position) noexcept {
    if constexpr (detail::is_fixed<T>) {
      const double held = detail::limit_to_unit(detail::widen(position));
      return R::from_raw(detail::as_signed(detail::fixed_point(held, R::fraction_bits)));
    } else {
      return detail::convert<R>(detail::limit_to_unit(position));
    }
  }

  template <class V, class P>
  UNDULA_DETAIL_INLINE static auto blend(V position, P triangle, P saw, P square) noexcept {
    using detail::from_sample;
    constexpr int shift = detail::level_shift(level);
    const V way = position + position - detail::constant<R>(1); // from the saw, -1 to 1
    const V end = detail::select(way < V{}, from_sample(triangle), -from_sample(square));
    const V share = detail::magnitude(way);
    return detail::to_sample<T, shift>(from_sample(saw) * (-share + detail::constant<R>(1)) +
                                       end * share);
  }

  T tick() noexcept {
    typename Positions::Buffer positions;
    positions[ahead] = position_;
    delay(positions, 1);
    return blend(positions[0], triangle_.next(), saw_.next(), square_.next());
  }

  void render(std::span<T> out) noexcept {
    detail::for_chunks(out, [this](std::span<T> part) { modulate(part, {}); });
  }

  void modulate(std::span<T> out, detail::Controls<C> in) noexcept {
    constexpr std::size_t lanes = detail::native_lanes<R>;
    const std::size_t count = out.size();
    typename Positions::Buffer positions;
    detail::sweep<lanes>(count, [&](auto n, std::size_t i) {
      detail::store(&positions[ahead + i], in.position
                                               ? to_position(detail::load<n>(in.position + i))
                                               : detail::splat<n>(position_));
    });
    position_ = positions[ahead + count - 1];
    delay(positions, count);

    alignas(detail::vector_alignment<Part>) std::array<Part, detail::chunk_length> triangle, saw,
        square;
    C* const wraps = std::exchange(in.sync_out, nullptr);
    triangle_.process({triangle.data(), count}, in.template as<decltype(triangle_)>(count));
    square_.process({square.data(), count}, in.template as<decltype(square_)>(count));
    in.sync_out = wraps; // last, since it may be one of the inputs
    saw_.process({saw.data(), count}, in.template as<decltype(saw_)>(count));
    detail::sweep<lanes>(count, [&](auto n, std::size_t i) {
      using detail::load;
      detail::store(&out[i], blend(load<n>(&positions[i]), load<n>(&triangle[i]), load<n>(&saw[i]),
                                   load<n>(&square[i])));
    });
  }

  using Positions = detail::Delay<R, ahead>;

  /// The position is heard as late as every other setting.
  void delay(typename Positions::Buffer& positions, std::size_t count) noexcept {
    if (std::exchange(fresh_, false)) positions_.fill(positions[ahead]);
    positions_.pass(positions, count);
  }

  Triangle<Part, Method> triangle_;
  Saw<Part, Method> saw_;
  Square<Part, Method> square_;
  Positions positions_;
  R position_{};
  bool fresh_ = true;
};

} // namespace undula
