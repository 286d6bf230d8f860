// Pinned streams. These values came from the code itself: they show that a stream is the same on
// every CPU and does not change unseen, and not that it is right.

#include <map>

#include <kinds/kinds.hpp>

#include "../support/check.hpp"

using namespace support;

namespace {

/// FNV-1a of 500 samples at each pitch in turn.
std::uint32_t hash_of(const kinds::Kind<undula::q23>& kind, const std::vector<double>& pitches) {
  const auto voice = kind.make();
  std::vector<undula::q23> block(500);
  std::uint32_t hash = 2166136261;
  double shape = 0;
  for (const double hz : pitches) {
    voice->set(kinds::Setting::shape, shape++);
    voice->set(kinds::Setting::frequency, hz);
    voice->set(kinds::Setting::ratio, 2.37);
    voice->set(kinds::Setting::width, 0.25 + hz / 32768);
    voice->process(block);
    for (const undula::q23 sample : block)
      hash = (hash ^ static_cast<std::uint32_t>(sample.raw())) * 16777619;
  }
  return hash;
}

} // namespace

TEST_CASE("the noise of a seed is pinned") {
  struct Pin {
    const char* kind;
    std::array<double, 3> samples; // numbers 0, 1 and 9999 of seed 1
  };
  const std::array pins{Pin{"lfsr", {0.044399738312, 0.522199869156, -0.532492876053}},
                        Pin{"white-noise", {0.306655526161, -0.966052651405, 0.350429892540}},
                        Pin{"pink-noise", {0.009947513559, -0.105762803957, 0.051007033260}},
                        Pin{"brown-noise", {0.170262582381, 0.165820863011, 0.104524629244}}};
  const auto check = [](const Pin& pin, const auto& kind, double margin) {
    const auto x = kinds::render(kind, {}, 10000);
    INFO(pin.kind);
    CHECK(difference(std::array{x[0], x[1], x[9999]}, pin.samples) <= margin);
  };
  for (const Pin& pin : pins) {
    check(pin, kinds::find<double>(pin.kind), 1e-9);
    check(pin, kinds::find<float>(pin.kind), 1e-5);
    check(pin, kinds::find<undula::q23>(pin.kind), 1e-4);
  }
}

TEST_CASE("every fixed-point stream is pinned, bit for bit") {
  const std::map<std::string_view, std::uint32_t> pins{{"phasor", 0xD3F9A162},
                                                       {"sine", 0xFEFE9809},
                                                       {"direct-form", 0x24C40D08},
                                                       {"direct-form-feedback", 0xC7DC8296},
                                                       {"coupled-form", 0xF90E02D4},
                                                       {"modified-coupled-form", 0xFC94921A},
                                                       {"gordon-smith", 0xDE1859CC},
                                                       {"waveguide", 0x29A8F335},
                                                       {"elliptical", 0x58C0BB66},
                                                       {"elliptical-ii", 0x0D2C2943},
                                                       {"sine-bank", 0x1816D159},
                                                       {"table-truncate", 0x955E0F4F},
                                                       {"table-round", 0x2097937A},
                                                       {"table-linear", 0x73F5FD1A},
                                                       {"table-cubic", 0x15690DD3},
                                                       {"table-sinc", 0x09F2FF79},
                                                       {"morphing", 0xED5A5BD0},
                                                       {"blit-sws", 0x1AABF27A},
                                                       {"blit-sws-bipolar", 0x69BBC13E},
                                                       {"blit-sincm", 0x89782C49},
                                                       {"blit-sincm-bipolar", 0x65015061},
                                                       {"dsf", 0xADDB37E4},
                                                       {"dsf-two-sided", 0xCF0CE227},
                                                       {"saw", 0x72BF2A48},
                                                       {"saw-short", 0x8C5C8A6B},
                                                       {"saw-naive", 0xAF29ED8C},
                                                       {"saw-sws", 0xDF4F83A9},
                                                       {"saw-sincm", 0x930C5E60},
                                                       {"saw-dsf", 0xFD5137C6},
                                                       {"square", 0xF4BEC35A},
                                                       {"square-short", 0x1DA90FED},
                                                       {"square-naive", 0xB84201D0},
                                                       {"square-sws", 0xC48937BF},
                                                       {"square-sincm", 0x961A3D65},
                                                       {"square-dsf", 0x08EBB3D5},
                                                       {"triangle", 0x84E6C2D9},
                                                       {"triangle-short", 0x56DE04F5},
                                                       {"triangle-naive", 0x5C4CE98E},
                                                       {"triangle-sws", 0x82CBDF84},
                                                       {"triangle-sincm", 0xD99D0746},
                                                       {"triangle-dsf", 0x584B9338},
                                                       {"gordon-smith-feedback", 0x1B72ECC7},
                                                       {"waveguide-feedback", 0xD92B58D6},
                                                       {"elliptical-feedback", 0x3F7816E3},
                                                       {"saw-long", 0xE14FE7AA},
                                                       {"morphing-classic", 0xD95E83A2},
                                                       {"switching-classic", 0xCFE9F341},
                                                       {"crossfaded-sine", 0xFEFE9809},
                                                       {"late-sine", 0x7331D538},
                                                       {"synced-saw", 0x9C629CC0},
                                                       {"synced-sine", 0xA9FD822E},
                                                       {"synced-morphing", 0x169559C5},
                                                       {"unison-saw", 0xAF4DC748},
                                                       {"lfsr", 0x57C2032B},
                                                       {"lfsr-unipolar", 0x45DFA99A},
                                                       {"lfsr-single-bit", 0xFDE0AC05},
                                                       {"lfsr-equalized", 0xF5526CC0},
                                                       {"lfsr-cast", 0x49C2032B},
                                                       {"white-noise", 0x22E7ADB9},
                                                       {"pink-noise", 0xBEF625CB},
                                                       {"brown-noise", 0x2482354F}};
  for (const auto& kind : kinds::all<undula::q23>()) {
    INFO(kind.name);
    CHECK(hash_of(kind, {440.0, -3001.5, 55.25, 12345.0}) == pins.at(kind.name));
  }
}

TEST_CASE("the recursions are pinned at a constant pitch too, apart from how they retune") {
  const std::map<std::string_view, std::uint32_t> pins{
      {"direct-form", 0x901462AF},  {"direct-form-feedback", 0x996AC807},
      {"coupled-form", 0xA8F623D1}, {"modified-coupled-form", 0xA4154769},
      {"gordon-smith", 0xB1301C1A}, {"waveguide", 0x4E5794B4},
      {"elliptical", 0x680A7A6E}};
  for (const auto& [name, pin] : pins) {
    INFO(name);
    CHECK(hash_of(kinds::find<undula::q23>(name), {440.0}) == pin);
  }
}
