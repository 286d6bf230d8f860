#pragma once

#include <cstddef>

namespace support {

/// How often this thread has called `operator new`.
std::size_t allocation_count();

/// How often `work()` calls `operator new`.
template <class F> std::size_t allocations_in(F work) {
  const std::size_t before = allocation_count();
  work();
  return allocation_count() - before;
}

} // namespace support
