#pragma once

#include <cassert>
#include <concepts>
#include <cstddef>
#include <span>
#include <type_traits>

#include <undula/detail/float_bits.hpp>

namespace undula::detail {

/// Which audio-rate inputs a class honours.
namespace takes {
inline constexpr unsigned nothing = 0;
inline constexpr unsigned frequency = 1;
inline constexpr unsigned phase = 2;
inline constexpr unsigned width = 4;
inline constexpr unsigned position = 8;
inline constexpr unsigned sync = 16;
inline constexpr unsigned sync_out = 32;
inline constexpr unsigned width_setter = 64; ///< `set_width`, with or without the input
inline constexpr unsigned motion = frequency | phase | sync | sync_out;
} // namespace takes

/// `inputs` for floating point, and none for `Fixed`: for inputs whose set-up needs `double`.
template <class T> constexpr unsigned if_floating(unsigned inputs) noexcept {
  return std::floating_point<T> ? inputs : takes::nothing;
}

template <class T> using Control = std::conditional_t<std::same_as<T, double>, double, float>;

/// Stands where a class has no such input. No span converts to it, and the compiler's message
/// names it.
struct ThisOscillatorDoesNotTakeThisInput {
  explicit ThisOscillatorDoesNotTakeThisInput() = default;
};

/// The named inputs of `process`, one value a sample. Each class calls its own `Inputs`.
template <class C, unsigned Taken> struct Inputs {
  using value_type = C;
  static constexpr unsigned taken = Taken;

  template <unsigned Input, class Value = const C>
  using Span = std::conditional_t<(Taken & Input) != 0, std::span<Value>,
                                  ThisOscillatorDoesNotTakeThisInput>;

  Span<takes::frequency> frequency = Span<takes::frequency>(); ///< Hz, for the step that follows
  Span<takes::phase> phase = Span<takes::phase>();             ///< cycles, added to the phase
  Span<takes::width> width = Span<takes::width>();             ///< 0 to 1
  Span<takes::position> position = Span<takes::position>();    ///< 0 to 1
  Span<takes::sync> sync = Span<takes::sync>(); ///< 0, or the point of a restart in the next step
  Span<takes::sync_out, C> sync_out =
      Span<takes::sync_out, C>(); ///< written: wraps, in the same form
};

/// The inputs of one call, checked. Those that are absent are null.
template <class C> struct Controls {
  const C* frequency = nullptr;
  const C* phase = nullptr;
  const C* width = nullptr;
  const C* position = nullptr;
  const C* sync = nullptr;
  C* sync_out = nullptr;

  Controls() noexcept = default;

  template <unsigned Taken>
  Controls(const Inputs<C, Taken>& inputs, std::size_t count) noexcept
      : frequency{checked(inputs.frequency, count)}, phase{checked(inputs.phase, count)},
        width{checked(inputs.width, count)}, position{checked(inputs.position, count)},
        sync{checked(inputs.sync, count)}, sync_out{checked(inputs.sync_out, count)} {}

  /// Whether any input but sync is present.
  [[nodiscard]] bool moves() const noexcept { return frequency || phase || width || position; }
  [[nodiscard]] bool empty() const noexcept { return !moves() && !sync && !sync_out; }

  /// The first `count` values, as the inputs of another oscillator, which gets those it takes.
  template <class Other> [[nodiscard]] auto as(std::size_t count) const noexcept {
    typename Other::Inputs inputs;
    const auto pass = [count](auto& to, auto* from) {
      if constexpr (requires { to.size(); }) to = {from, from ? count : 0};
    };
    pass(inputs.frequency, frequency), pass(inputs.phase, phase), pass(inputs.width, width);
    pass(inputs.position, position), pass(inputs.sync, sync), pass(inputs.sync_out, sync_out);
    return inputs;
  }

  void skip(std::size_t count) noexcept {
    const auto advance = [count](auto*&... input) {
      ((input = input ? input + count : input), ...);
    };
    advance(frequency, phase, width, position, sync, sync_out);
  }

private:
  template <class V> static V* checked(std::span<V> input, std::size_t count) noexcept {
    assert((input.empty() || input.size() >= count) && "an input is shorter than the output");
    return input.size() >= count ? input.data() : nullptr;
  }
  static std::nullptr_t checked(ThisOscillatorDoesNotTakeThisInput /*input*/,
                                std::size_t /*count*/) noexcept {
    return nullptr;
  }
};

/// Blocks are worked in chunks of this many samples at most, which bounds the stack.
inline constexpr std::size_t chunk_length = 128;

/// Calls `work(part)` for each chunk of `out`.
template <std::size_t Length = chunk_length, class T, class F>
UNDULA_DETAIL_INLINE void for_chunks(std::span<T> out, F work) noexcept {
  for (std::size_t done = 0; done < out.size(); done += Length) {
    work(out.subspan(done, lesser(Length, out.size() - done)));
  }
}

} // namespace undula::detail
