#pragma once

// Edits the bytes of a saved set by the layout in docs/saved-sets.md, for the tests and the fuzzer.

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

#include <undula/wavetable.hpp>

namespace saved_bytes {

using Bytes = std::vector<std::byte>;

inline std::uint32_t field(const Bytes& bytes, std::size_t at) {
  std::uint32_t value = 0;
  std::memcpy(&value, &bytes[at], sizeof value);
  return value;
}

template <class Value> void set_field(Bytes& bytes, std::size_t at, Value value) {
  std::memcpy(&bytes[at], &value, sizeof value);
}

inline std::size_t coefficients_at(const Bytes& bytes) {
  const std::size_t level_count = field(bytes, 24) % 256; // a larger count is refused anyway
  return (32 + 12 * level_count + 7) / 8 * 8;
}

/// Makes the checksum match again, as a faulty writer would have.
inline void mend_checksum(Bytes& bytes) {
  if (bytes.size() < 32 || bytes.size() < coefficients_at(bytes)) return;
  set_field(bytes, 12, undula::detail::set_format::checksum(bytes, field(bytes, 24) % 256));
}

} // namespace saved_bytes
