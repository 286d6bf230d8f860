// Saving and viewing sets. Damaged samples are in contract/damaged_sets.cpp.

#include <filesystem>
#include <fstream>
#include <optional>
#include <string>

#include "../support/allocations.hpp"
#include "../support/check.hpp"
#include "saved_bytes.hpp"

using namespace support;
using namespace undula;

namespace {

template <class Bytes>
concept CanBeViewed = requires {
  view_set<float>(std::declval<Bytes>());
};
static_assert(CanBeViewed<saved_bytes::Bytes&> && CanBeViewed<std::span<std::byte>>);
static_assert(CanBeViewed<const std::array<unsigned char, 8>&>);
static_assert(!CanBeViewed<saved_bytes::Bytes> && !CanBeViewed<std::array<std::byte, 8>>);

using PadStack = Unison<MorphingWavetable<float>, 3>;
template <class Player, class Set>
concept TakesSet = requires(Player player) {
  player.set_table(std::declval<Set>());
};
static_assert(TakesSet<PadStack, WavetableSet<float>&> && !TakesSet<PadStack, WavetableSet<float>>);
static_assert(!TakesSet<Unison<Sine<float>, 3>, WavetableSet<float>&>);

/// Three frames of 64 samples of noise, which fill every level.
WavetableSet<double> noisy_set(std::uint64_t seed = 1) {
  Random random{seed};
  return band_limit(tabulate(3 * 64, [&](double /*n*/) { return random.between(-1, 1); }), 64);
}

/// Glides through every level and every frame.
template <class Player> std::vector<double> glide_through(Player player) {
  constexpr std::size_t length = 1000;
  player.set_frequency(100);
  player.ramp_frequency(23000, length);
  player.ramp_position(1, length);
  return play(player, length);
}

template <class T> std::vector<double> glide_through_set(const WavetableSet<T>& set) {
  return glide_through(MorphingWavetable<T>{48000.0, set});
}

template <class T> std::string refusal_of(std::span<const std::byte> bytes) {
  const auto viewed = view_set<T>(bytes);
  REQUIRE(static_cast<bool>(viewed) == (viewed->frame_count() > 0));
  return viewed.error();
}

saved_bytes::Bytes file_beside_this(const char* name) {
  const auto path = std::filesystem::path{__FILE__}.replace_filename(name);
  saved_bytes::Bytes bytes(static_cast<std::size_t>(std::filesystem::file_size(path)));
  std::ifstream{path, std::ios::binary}.read(reinterpret_cast<char*>(bytes.data()),
                                             static_cast<std::streamsize>(bytes.size()));
  return bytes;
}

} // namespace

TEMPLATE_TEST_CASE("a viewed set plays the bits of the one that was saved", "", float, double,
                   q23) {
  const WavetableSet<TestType> set{noisy_set()};
  const auto bytes = save_set(set);
  const auto viewed = view_set<TestType>(bytes);
  REQUIRE(viewed);
  CHECK(std::string{viewed.error()}.empty());
  CHECK(viewed->frame_count() == 3);
  CHECK(viewed->size_bytes() == set.size_bytes());
  CHECK(rms(glide_through_set(set)) > 0.05);
  CHECK(glide_through_set(*viewed) == glide_through_set(set));
  CHECK(save_set(*viewed) == bytes);
  CHECK(glide_through_set(WavetableSet<float>{*viewed}) ==
        glide_through_set(WavetableSet<float>{set}));
}

TEST_CASE("sets that are empty, constant, faint or loud are saved as they are") {
  const auto nothing = save_set(WavetableSet<float>{});
  CHECK(view_set<float>(nothing));
  CHECK(view_set<float>(nothing)->frame_count() == 0);
  for (const float value : {0.F, 1e-20F, 1.F, -32768.F, 1e30F}) {
    const auto set = band_limit(std::vector(4, value), 2);
    const auto bytes = save_set(set);
    const auto played = glide_through_set(*view_set<float>(bytes));
    CHECK(played == glide_through_set(set));
    CHECK_NEAR(played[0], static_cast<double>(value), std::abs(static_cast<double>(value)) * 1e-6);
  }
}

// These files must open in every release. Never write them again.
TEST_CASE("files of version 1 play their frames: 0.5 sin(x), and then 0.25 cos(3x)") {
  const auto in_float = file_beside_this("version_1_float.set");
  const auto in_q15 = file_beside_this("version_1_q15.set");
  const auto expected = tabulate(200, [](double n) {
    const double x = 2 * pi * 440 * n / 48000;
    return 0.75 * 0.5 * std::sin(x) + 0.25 * 0.25 * std::cos(3 * x);
  });
  const auto error_of = [&](auto player) {
    player.set_frequency(440);
    player.set_position(0.25);
    return difference(play(player, expected.size()), expected);
  };
  CHECK(error_of(MorphingWavetable<float>{48000.0, *view_set<float>(in_float)}) < 2e-5);
  CHECK(error_of(MorphingWavetable<q15>{48000.0, *view_set<q15>(in_q15)}) < 3e-4);
}

TEST_CASE("a player needs only the bytes of a viewed set, and viewing and copying use no heap") {
  const WavetableSet<float> set{noisy_set()};
  const auto bytes = save_set(set);
  MorphingWavetable<float> from_result;
  MorphingWavetable<float> from_copy;
  WavetableSet<float> kept;
  CHECK(allocations_in([&] {
          std::optional viewed = view_set<float>(bytes);
          from_result.set_table(**viewed);
          std::optional copy = **viewed;
          from_copy.set_table(*copy);
          kept = *copy;
        }) == 0);
  CHECK(glide_through(from_result) == glide_through_set(set));
  CHECK(glide_through(from_copy) == glide_through_set(set));
  CHECK(glide_through_set(kept) == glide_through_set(set));
}

TEST_CASE("a set that owns its frames is copied and moved as a vector is") {
  WavetableSet<float> first{noisy_set(1)};
  const WavetableSet<float> second{noisy_set(2)};
  const auto sound_of_first = glide_through_set(first);
  const MorphingWavetable<float> player{48000.0, first};
  WavetableSet<float> copy = first;

  WavetableSet<float> moved = std::move(first);
  CHECK(glide_through(player) == sound_of_first);
  moved = second; // of the same size, and so written in place
  CHECK(glide_through(player) == glide_through_set(second));
  CHECK(glide_through_set(copy) == sound_of_first);

  const auto bytes = save_set(second);
  copy = *view_set<float>(bytes);
  CHECK(glide_through_set(copy) == glide_through_set(second));
}

TEST_CASE("a unison gives a set to all its voices, idle ones included") {
  const WavetableSet<float> set{noisy_set()};
  const auto bytes = save_set(set);
  PadStack given_later{48000.0, Seed{1}};
  given_later.set_voice_count(1);
  given_later.set_table(*view_set<float>(bytes));
  given_later.set_voice_count(3);
  CHECK(glide_through(given_later) == glide_through(PadStack{48000.0, Seed{1}, set}));
}

TEST_CASE("bytes that are not a whole set of the right type are refused with the cause") {
  using Catch::Matchers::EndsWith;
  const auto bytes = save_set(WavetableSet<q15>{noisy_set()});
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    REQUIRE(refusal_of<q15>(std::span{bytes}.first(size)) == "the saved set is cut short");
  }
  CHECK_THAT(refusal_of<float>(bytes), EndsWith("another sample type: q15"));
  CHECK_THAT((refusal_of<Fixed<16, 14>>(bytes)), EndsWith("another sample type: q15"));
  CHECK(refusal_of<Fixed<16, 15, rounding::Nearest>>(bytes).empty());
  CHECK_THAT(refusal_of<q15>(std::span{bytes}.subspan(4)), EndsWith("not a saved set"));

  auto changed = bytes;
  changed.insert(changed.begin(), 2, std::byte{});
  CHECK_THAT(refusal_of<q15>(std::span{changed}.subspan(2)), EndsWith("a multiple of 8"));
  changed = bytes;
  changed.resize(bytes.size() + 99);
  CHECK(refusal_of<q15>(changed).empty());
  saved_bytes::set_field(changed, 8, 2);
  CHECK(refusal_of<q15>(changed).find("later version") != std::string::npos);
}

TEST_CASE("any wrong bit before the coefficients is noticed") {
  auto bytes = save_set(WavetableSet<float>{noisy_set()});
  const std::size_t header_bits = 8 * saved_bytes::coefficients_at(bytes);
  for (std::size_t place = 0; place < header_bits; ++place) {
    const auto flip = static_cast<std::byte>(1 << place % 8);
    bytes[place / 8] ^= flip;
    CAPTURE(place);
    REQUIRE_FALSE(view_set<float>(bytes));
    bytes[place / 8] ^= flip;
  }
}

TEST_CASE("an impossible layout is refused even if its checksum is right") {
  const auto bytes = save_set(WavetableSet<float>{noisy_set()});
  const auto refusal_with = [&](std::size_t at, std::uint32_t value) {
    auto changed = bytes;
    saved_bytes::set_field(changed, at, value);
    saved_bytes::mend_checksum(changed);
    return refusal_of<float>(changed);
  };
  const std::string layout = "the saved set's layout is damaged";
  CHECK(refusal_with(20, 2).empty()); // fewer frames, which shows that the checksum is mended
  CHECK(refusal_with(20, 4) == "the saved set is cut short");
  CHECK(refusal_with(20, 0) == layout);
  CHECK(refusal_with(20, 0xFFFF'FFFF) == layout);
  CHECK(refusal_with(24, 0) == layout);
  CHECK(refusal_with(28, 0x7FC0'0000) == "the saved set's header is damaged"); // a bound of NaN
  CHECK(refusal_with(32, 1 << 30) == layout); // the first level's harmonics
  CHECK(refusal_with(32, 1) == layout);
  CHECK(refusal_with(36, 32) == layout); // its length
  CHECK(refusal_with(40, 0) == layout);  // its offset
}
