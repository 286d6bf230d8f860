#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <undula/theory.hpp>

namespace bench {

inline constexpr double rate = 48000;
inline constexpr std::size_t block_length = 128;

/// `value`, which the compiler can no longer fold. `benchmark::DoNotOptimize` will not do for that:
/// g++ 12 may hand it a place in memory that the value was never stored in.
template <class T> T hidden(T value) {
  const volatile T copy = value;
  return copy;
}

/// Fills a block. Ours and the others' all go through one indirect call.
using Player = std::function<void(std::span<float>)>;

struct Row {
  std::string name;
  std::function<std::function<void()>()> prepare; ///< gives the work that is timed
  double units = block_length;                    ///< samples in one call of it
  std::function<double()> alias_db{};
};

using Rows = std::vector<Row>;

/// The row of a `float` player, with its alias if it plays a steady tone.
Row row(const std::string& name, const std::function<Player()>& make,
        std::optional<undula::theory::Tone> tone = {});

/// The rows of a saw at 440 and at 4186 Hz.
void add_saw(Rows& rows, const std::string& name, const std::function<Player(double hz)>& make);

/// One block of 440 Hz, +- half of that.
std::span<const float> frequency_input();

void add_baselines(Rows& rows);
void add_peers(Rows& rows);
void add_moving_patch(Rows& rows);
void add_patch(Rows& rows);
void add_lanes(Rows& rows);
void add_library(Rows& rows);
void add_parts(Rows& rows);

} // namespace bench
