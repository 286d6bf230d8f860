#pragma once

// The lab's `embed`: builds a wavetable file's set ahead of time, for `view_set`.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

namespace lab {

struct EmbedRequest {
  std::string wavetable;
  std::string output;
  std::string type = "float";
  std::size_t frame_length = 0; ///< 0 leaves it to the file
  bool compact = false;
  bool remove_dc = false;
  bool normalise = false;
  std::optional<std::uint64_t> budget; ///< the most bytes that the saved set may take
};

/// Writes the saved set, as a C++ header or as bare bytes, and prints its size.
void embed(const EmbedRequest& request);

} // namespace lab
