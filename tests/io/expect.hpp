#pragma once

#include <undula/io.hpp>

#include "../support/check.hpp"
#include "files.hpp"

namespace files {

using support::difference;
using undula::load_wavetable;

/// A repeating ramp whose samples are exact even in 8 bits.
inline std::vector<double> ramp(std::size_t count) {
  return support::tabulate(count, [](double n) { return (std::fmod(n, 251) - 125) / 128; });
}

inline undula::LoadResult load(const std::string& bytes, std::size_t frame_length = 0) {
  return load_wavetable(std::vector<unsigned char>(bytes.begin(), bytes.end()), frame_length);
}

inline bool has(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

/// Checks that the result is the ramp in these frames, padded with zeros after `held` samples if
/// that is given. Its warnings must contain `warning`, and there must be none if that is empty.
inline void expect(const undula::LoadResult& result, std::size_t frames, std::size_t length,
                   const std::string& warning = "", std::size_t held = 0) {
  CAPTURE(frames, length, warning, result.error(), result->warnings);
  REQUIRE(result);
  CHECK(result->frame_length == length);
  auto expected = ramp(held > 0 ? held : frames * length);
  expected.resize(frames * length);
  CHECK(difference(result->samples, expected) == 0);
  CHECK(result->frame_length_assumed == has(warning, "assumed"));
  CHECK(result->warnings.empty() == warning.empty());
  CHECK(has(Catch::Detail::stringify(result->warnings), warning));
}

inline void expect_refusal(const undula::LoadResult& result, const std::string& cause) {
  CAPTURE(cause, result.error());
  CHECK_FALSE(result);
  CHECK(has(result.error(), cause));
  CHECK(result->samples.empty());
}

} // namespace files
