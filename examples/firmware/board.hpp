#pragma once

#include <array>
#include <cstdint>

namespace firmware {

void run(); ///< the program

// Each target's own. On a host the meters give 0.
void print(const char* text);
std::uint32_t instructions(); ///< so far
void watch_stack();
std::uint32_t stack_used(); ///< the most bytes under the caller's, since `watch_stack`

/// A space, and then the number.
inline void print(std::uint32_t value) {
  std::array<char, 12> text{};
  char* first = &text.back();
  do *--first = static_cast<char>('0' + value % 10);
  while ((value /= 10) != 0);
  *--first = ' ';
  print(first);
}

} // namespace firmware
