#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <utility>
#include <variant>

#include <undula/undula.hpp>

#include "patch.hpp"

namespace synth {

/// Pitch and width are set this often, in samples.
inline constexpr std::size_t control_interval = 32;

/// The oscillator that a patch asks for, with its sync master.
class Source {
public:
  /// Starts afresh.
  void choose(const Patch& patch, double rate, undula::Seed seed) {
    chosen_ = index_for(patch);
    [&]<std::size_t... I>(std::index_sequence<I...>) {
      ((chosen_ == I ? make<I>(rate, seed) : void()), ...);
    }
    (std::make_index_sequence<std::variant_size_v<Any>>{});
    master_ = undula::Phasor<float>{rate};
  }

  [[nodiscard]] bool suits(const Patch& patch) const { return chosen_ == index_for(patch); }

  void tune(const Patch& patch, double hz, double width) {
    master_.set_frequency(hz);
    synced_ =
        patch.sync_ratio > 1 && (patch.method == Method::blep || patch.method == Method::naive);
    std::visit(
        [&](auto& source) {
          if constexpr (requires { source.set_width(width); }) source.set_width(width);
          if constexpr (requires { source.voices(); }) {
            if (patch.unison_cents != detune_) source.set_detune(detune_ = patch.unison_cents);
          }
          source.set_frequency(synced_ ? hz * patch.sync_ratio : hz);
        },
        source_);
  }

  /// No more than `control_interval` samples.
  void process(std::span<float> left, std::span<float> right) {
    std::array<float, control_interval> wraps{};
    if (synced_) master_.process(left, {.sync_out = wraps});
    std::visit(
        [&]<class O>(O& source) {
          typename O::Inputs inputs;
          if constexpr (requires { inputs.sync = wraps; }) {
            if (synced_) inputs.sync = wraps;
          }
          if constexpr (requires { source.voices(); }) {
            source.process(left, right, inputs);
          } else {
            source.process(left, inputs);
            std::copy(left.begin(), left.end(), right.begin());
          }
        },
        source_);
  }

private:
  /// In the order of `Waveform` and `Method`; alone, then in unison.
  template <class... M>
  using Choices =
      std::variant<undula::Saw<float, M>..., undula::Square<float, M>...,
                   undula::Triangle<float, M>..., undula::Unison<undula::Saw<float, M>, 5>...,
                   undula::Unison<undula::Square<float, M>, 5>...,
                   undula::Unison<undula::Triangle<float, M>, 5>...>;
  using Any = Choices<undula::method::Blep<>, undula::method::Sws<>, undula::method::SincM,
                      undula::method::Dsf, undula::method::Naive>;

  static std::size_t index_for(const Patch& patch) {
    return (patch.unison_cents > 0 ? 15 : 0) + 5 * static_cast<std::size_t>(patch.waveform) +
           static_cast<std::size_t>(patch.method);
  }

  template <std::size_t I> void make(double rate, undula::Seed seed) {
    if constexpr (std::is_constructible_v<std::variant_alternative_t<I, Any>, double>) {
      source_.emplace<I>(rate);
    } else {
      source_.emplace<I>(rate, seed).set_spread(0.8);
      detune_ = 0;
    }
  }

  Any source_;
  undula::Phasor<float> master_;
  std::size_t chosen_ = 0;
  double detune_ = 0;
  bool synced_ = false;
};

} // namespace synth
