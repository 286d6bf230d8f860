#pragma once

// Arbitrary calls with arbitrary values, on a BlepBuffer and a SyncDetector.

#include <bit>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <type_traits>
#include <vector>

#include <fuzzer/FuzzedDataProvider.h>
#include <undula/parts.hpp>

namespace fuzz_parts {

/// Any bits at all, or a value from -2 to 2.
template <class T> T any(FuzzedDataProvider& data) {
  if (data.ConsumeBool()) return static_cast<T>(data.ConsumeIntegral<std::int16_t>() / 16384.0);
  if constexpr (std::is_same_v<T, float>) {
    return std::bit_cast<float>(data.ConsumeIntegral<std::uint32_t>());
  } else if constexpr (std::is_same_v<T, double>) {
    return std::bit_cast<double>(data.ConsumeIntegral<std::uint64_t>());
  } else {
    return T::from_raw(data.ConsumeIntegral<std::int32_t>());
  }
}

/// The output is never infinite, NaN or subnormal, and twice the latency later nothing is left.
template <class T> void drive_blep_buffer(FuzzedDataProvider& data) {
  undula::BlepBuffer<T> blep;
  const auto play = [&blep](T naive) {
    const T sample = blep.next(naive);
    if constexpr (std::is_floating_point_v<T>) {
      if (sample != 0 && !std::isnormal(sample)) std::abort();
    }
    return sample;
  };
  while (data.remaining_bytes() > 0) {
    switch (data.ConsumeIntegralInRange(0, 7)) {
    case 0: blep.reset(); break;
    case 1: blep.add_step(any<double>(data), any<double>(data)); break;
    case 2: blep.add_corner(any<double>(data), any<double>(data)); break;
    default: play(any<T>(data));
    }
  }
  for (int n = 0; n < 2 * undula::BlepBuffer<T>::latency; ++n) play(T{});
  if (play(T{}) != T{}) std::abort();
}

/// Every event lies from 0 to 1, and blocks give the events of `next`.
template <class T> void drive_sync_detector(FuzzedDataProvider& data) {
  undula::SyncDetector<T> in_blocks;
  undula::SyncDetector<T> singly;
  while (data.remaining_bytes() > 0) {
    if (data.ConsumeIntegralInRange(0, 7) == 0) {
      in_blocks.reset();
      singly.reset();
    }
    std::vector<T> audio(data.ConsumeIntegral<std::uint8_t>());
    for (T& sample : audio) sample = any<T>(data);
    std::vector<decltype(singly.next(T{}))> events(audio.size());
    in_blocks.process(audio, events);
    for (std::size_t n = 0; n < audio.size(); ++n) {
      const bool in_range = events[n] >= 0 && events[n] <= 1;
      if (!in_range || events[n] != singly.next(audio[n])) std::abort();
    }
  }
}

/// Drives either part, in any sample type.
inline void drive(FuzzedDataProvider& data) {
  using Wide = undula::Fixed<32, 0>;
  data.PickValueInArray({drive_blep_buffer<float>, drive_blep_buffer<double>,
                         drive_blep_buffer<undula::q23>, drive_blep_buffer<Wide>,
                         drive_sync_detector<float>, drive_sync_detector<double>,
                         drive_sync_detector<undula::q23>, drive_sync_detector<Wide>})(data);
}

} // namespace fuzz_parts
