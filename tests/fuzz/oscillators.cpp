// libFuzzer: arbitrary calls with arbitrary values, on any kind and sample type.

#include <cstdlib>

#include <fuzzer/FuzzedDataProvider.h>
#include <kinds/kinds.hpp>

#include "../support/many_frames.hpp"
#include "parts.hpp"
#include "poly_vco.hpp"

namespace {

/// Any bits at all, a value of the size that calls usually have, or exactly 0 or 1.
template <class F> F number(FuzzedDataProvider& data) {
  using Bits = std::conditional_t<sizeof(F) == 4, std::uint32_t, std::uint64_t>;
  switch (data.ConsumeIntegralInRange(0, 3)) {
  case 0: return std::bit_cast<F>(data.ConsumeIntegral<Bits>());
  case 1: return static_cast<F>(data.ConsumeIntegral<std::int16_t>());
  case 2: return data.ConsumeBool() ? F{1} : F{0};
  default: return static_cast<F>(data.ConsumeIntegral<std::int16_t>()) / 16384;
  }
}

/// Any gains leave the bus finite.
template <class T>
void mix(kinds::Voice<T>& voice, std::vector<T>& left, FuzzedDataProvider& data) {
  kinds::Source<T> source{&voice};
  std::vector<T> right(left.size());
  const std::vector gains(left.size(), number<kinds::Control<T>>(data));
  undula::mix_into(left, source, gains);
  undula::mix_into(left, right, source, number<double>(data), gains);
  for (std::size_t n = 0; n < left.size(); ++n) {
    if (!std::isfinite(static_cast<double>(left[n]) + static_cast<double>(right[n]))) std::abort();
  }
}

/// Starts a ramp of a drawn length. The caller plays it without inputs, which would end it.
template <class T> void start_ramp(kinds::Voice<T>& voice, FuzzedDataProvider& data) {
  using kinds::Setting;
  const Setting ramp = data.PickValueInArray(
      {Setting::ramp_frequency, Setting::ramp_width, Setting::ramp_position, Setting::ramp_ratio});
  voice.set(Setting::ramp_samples, data.ConsumeIntegral<std::uint8_t>());
  voice.set(ramp, number<double>(data));
}

/// Any notes become frequencies that are finite and above 0.
template <class C> void read_as_notes(std::vector<C>& input) {
  undula::note_to_hz(input, input);
  for (const C hz : input) {
    if (!(std::isfinite(hz) && hz > 0)) std::abort();
  }
}

/// Any samples come down finite.
template <class T, int Factor> void decimate(FuzzedDataProvider& data) {
  undula::Decimator<T, Factor> down;
  std::vector<T> fast(std::size_t{data.ConsumeIntegral<std::uint8_t>()} * Factor);
  for (T& sample : fast)
    sample =
        static_cast<T>(static_cast<std::conditional_t<std::is_same_v<T, float>, float, double>>(
            number<kinds::Control<T>>(data)));
  const auto out = std::span{fast}.first(fast.size() / Factor);
  down.process(fast, out);
  for (const T sample : out) {
    if (!std::isfinite(static_cast<double>(sample))) std::abort();
  }
}

template <class T> void drive(FuzzedDataProvider& data) {
  using C = kinds::Control<T>;
  const auto& list = kinds::all<T>();
  static const auto large_set = std::make_shared<const kinds::Material<T>>(
      kinds::Material<T>{undula::Table<T>::sine(15), support::many_frames<T>(256)});
  const auto& kind = list[data.ConsumeIntegralInRange<std::size_t>(0, list.size() - 1)];
  auto voice = kind.make(48000, data.ConsumeBool() ? large_set : nullptr);
  while (data.remaining_bytes() > 0) {
    const auto call = data.ConsumeIntegralInRange<std::size_t>(0, kinds::setting_count + 15);
    if (call < kinds::setting_count) {
      const auto setting = static_cast<kinds::Setting>(call);
      const auto value = number<double>(data);
      const bool asserts =
          setting == kinds::Setting::sample_rate && !(std::isfinite(value) && value > 0);
      if (!asserts) voice->set(setting, value);
      const double phase = voice->phase().value_or(0);
      if (!std::isfinite(voice->frequency()) || !(phase >= 0 && phase < 1)) std::abort();
      continue;
    }
    std::vector<T> out(data.ConsumeIntegral<std::uint8_t>());
    if (call == kinds::setting_count + 5) {
      mix(*voice, out, data);
      continue;
    }
    if (call == kinds::setting_count) {
      voice = voice->copy();
      voice->step(out);
    } else if (call > kinds::setting_count + 5) {
      start_ramp(*voice, data);
      voice->process(out);
    } else {
      // Each input is absent, or repeats up to four values.
      std::array<std::vector<C>, 6> inputs;
      for (auto& input : inputs) {
        const auto period = data.ConsumeIntegralInRange<std::size_t>(0, 4);
        for (std::size_t n = 0; n < out.size() && period > 0; ++n)
          input.push_back(n < period ? number<C>(data) : input[n - period]);
      }
      if (data.ConsumeIntegralInRange(0, 3) == 0) read_as_notes(inputs[0]);
      const kinds::Signals<T> signals{inputs[0], inputs[1], inputs[2],
                                      inputs[3], inputs[4], inputs[5]};
      std::vector<T> right(out.size());
      call % 2 == 0 ? voice->process(out, signals) : voice->process(out, right, signals);
    }
    for (const T sample : out) {
      if (!(std::abs(static_cast<double>(sample)) <= 16)) std::abort();
    }
  }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  FuzzedDataProvider data{bytes, size};
  data.PickValueInArray({drive<float>, drive<double>, drive<undula::q23>, drive<float>,
                         drive<double>, drive<undula::q23>, decimate<float, 2>,
                         decimate<undula::q23, 8>, fuzz_parts::drive, fuzz_poly_vco::drive})(data);
  return 0;
}
