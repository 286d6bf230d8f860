#pragma once

// A painter tells `Edged` its kernel's reach (`latency`, `span`), a `Brush` for the edges, what
// lies between them (`between`) and what becomes of the sums (`finish`).

#include <cstddef>

#include <undula/impulse/outline.hpp>

namespace undula::detail {

/// A painter whose sums are the output, and which needs no start of its own.
struct PlainPainter {
  static void prepare(double /*rate*/, bool /*fresh*/, Phase /*phase*/, Phase /*motion*/,
                      Width /*width*/) noexcept {}
  static void clear() noexcept {}
  static void start() noexcept {}
  template <class R> static void finish(R* /*sums*/, std::size_t /*count*/) noexcept {}
};

} // namespace undula::detail
