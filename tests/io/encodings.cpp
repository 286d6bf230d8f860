// How samples are encoded: padded integers, extensible headers, Wave64, and unknown codecs.

#include "expect.hpp"

using namespace files;

// NOLINTBEGIN(performance-inefficient-string-concatenation): a file reads best as a sum of chunks

namespace {

/// A mono file of integers in 4-byte blocks, under a plain header that states fewer `bits`.
std::string in_wide_blocks(const std::vector<double>& samples, int bits, double full_scale) {
  const Format wide{.floating = false, .bits = 32};
  std::string fields = wide.fields();
  fields[14] = static_cast<char>(bits);
  return riff(chunk("fmt ", fields) + chunk("data", wide.encode(samples, full_scale)));
}

/// A file of the ramp in 16 bits, whose 'fmt ' chunk has `patch` at offset `at`.
std::string with_patched_fmt(bool extensible, std::size_t at, const std::string& patch) {
  const Format format{.floating = false, .bits = 16, .extensible = extensible};
  const std::string fields = format.fields().replace(at, patch.size(), patch);
  return riff(chunk("fmt ", fields) + chunk("data", format.encode(ramp(600))));
}

} // namespace

TEST_CASE("samples in wider blocks keep their level, at the top of them or at the bottom") {
  for (const int bits : {24, 16}) {
    const double steps = std::ldexp(1, bits - 1);
    // At the top of their blocks, the quiet sines could also be loud ones at the bottom.
    for (const double peak : {0.9, 0.003, 1 / steps}) {
      const auto sine = support::tabulate(600, [&](double n) {
        return std::round(peak * steps * std::sin(2 * support::pi * n / 600)) / steps;
      });
      for (const double full_scale : {0x1p31, steps}) {
        const auto file = load(in_wide_blocks(sine, bits, full_scale));
        CAPTURE(bits, peak, full_scale, file.error(), file->warnings);
        CHECK(difference(file->samples, sine) == 0);
        CHECK(file->warnings.empty());
      }
    }
  }
}

TEST_CASE("samples that fill wider blocks are read as wide as those, with a warning") {
  expect(load(in_wide_blocks(ramp(600), 24, 0x1p31)), 1, 600);
  const auto sine = support::tabulate(600, [](double n) { return std::sin(n / 30) / 2; });
  const auto file = load(in_wide_blocks(sine, 24, 0x1p31));
  CHECK(difference(file->samples, sine) < 1e-7);
  REQUIRE(file->warnings.size() == 1);
  CHECK(has(file->warnings[0], "read as 32 bits"));
}

TEST_CASE("every plain encoding loads from a Wave64, extensible or not") {
  for (const bool extensible : {false, true}) {
    for (const auto& [floating, bits] :
         {std::pair{false, 8}, {false, 16}, {false, 24}, {false, 64}, {true, 32}, {true, 64}}) {
      CAPTURE(extensible, floating, bits);
      const Format format{floating, bits, 1, extensible};
      // The odd length leaves pad bytes in the data, which the 'fact' chunk tells from samples.
      expect(load(wave64(wave64_chunk("fmt ", format.fields()) + wave64_chunk("junk", "") +
                         wave64_chunk("fact", number(337, 8)) +
                         wave64_chunk("data", format.encode(ramp(337))))),
             1, 337);
    }
  }
}

TEST_CASE("a Wave64 that was written into a pipe, or cut short, loads what is there") {
  const std::string header = wave64(wave64_chunk("fmt ", Format{}.fields()));
  const std::string samples = Format{}.encode(ramp(600));
  const std::string from_ffmpeg = header + wave64_header("data", INT64_MAX) + samples;
  const std::string from_sox = header + wave64_header("data", 23) + header +
                               wave64_header("data", 24) + samples + header +
                               wave64_header("data", 24);
  expect(load(from_ffmpeg), 1, 600);
  expect(load(from_sox), 1, 600);
  expect(load(header + wave64_header("data", 24 + 4 * 700) + samples), 1, 600, "600 of the 700");
}

TEST_CASE("a subformat counts only if all of its GUID is a standard one") {
  constexpr std::size_t guid_at = 24;
  for (std::size_t at = guid_at + 2; at < guid_at + 16; ++at) {
    CAPTURE(at);
    expect_refusal(load(with_patched_fmt(true, at, "\x55")), "its encoding, the subformat");
  }
  expect_refusal(load(with_patched_fmt(true, guid_at + 15, "\x72")),
                 "00000001-0000-0010-8000-00AA00389B72");
  const std::string ambisonic = number(0x11D3'0721) + number(0xCA'C1C8'4486, 8);
  expect(load(with_patched_fmt(true, guid_at + 4, ambisonic)), 1, 600);
}

TEST_CASE("a big-endian extensible WAV loads, with its GUID swapped wholly or as SoX swaps it") {
  std::string samples;
  for (const double x : ramp(600)) {
    samples += big_endian(static_cast<std::uint64_t>(std::llround(x * 32768)), 2);
  }
  const std::string fields = big_endian(0xFFFE'0001) + big_endian(44100) + big_endian(88200) +
                             big_endian(0x0002'0010'0016'0010, 8) + big_endian(4);
  for (const std::uint64_t guid_start : {0x0000'0001'0000'0010ULL, 0x0001'0000'0000'1000ULL}) {
    const std::string guid = big_endian(guid_start, 8) + big_endian(0x8000'00AA'0038'9B71, 8);
    // An AIFF's chunks are laid out as those of a big-endian WAV.
    const std::string chunks = aiff_chunk("fmt ", fields + guid) + aiff_chunk("data", samples);
    expect(load(aiff_chunk("RIFX", "WAVE" + chunks)), 1, 600);
  }
}

TEST_CASE("an encoding that cannot be decoded is named, and not called damage") {
  expect_refusal(load(with_patched_fmt(false, 0, number(0x00FF, 2))), "its encoding, AAC,");
  expect_refusal(load(with_patched_fmt(true, 24, number(0x2000, 2))), "its encoding, AC-3,");
  expect_refusal(load(with_patched_fmt(false, 0, number(0x1234, 2))), "the format tag 0x1234");
  expect_refusal(load(with_patched_fmt(false, 0, number(3, 2))), "16-bit floating point");
  expect_refusal(load(with_patched_fmt(false, 14, number(48, 2))), "48-bit PCM");
  expect_refusal(load(aiff(ramp(600), "", "MAC3")), "AIFF-C 'MAC3' file is not supported");
}

// NOLINTEND(performance-inefficient-string-concatenation)
