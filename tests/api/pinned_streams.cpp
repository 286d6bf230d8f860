// Pinned streams. These values came from the code itself: they show that a stream is the same on
// every CPU and does not change unseen, and not that it is right.

#include <map>

#include <kinds/kinds.hpp>

#include "../support/check.hpp"

using namespace support;

namespace {

/// FNV-1a, over whole samples.
struct StreamHash {
  std::uint32_t value = 2166136261;

  void add(const std::vector<undula::q23>& block) {
    for (const undula::q23 sample : block) {
      value = (value ^ static_cast<std::uint32_t>(sample.raw())) * 16777619;
    }
  }
};

/// The hash of 500 samples at each pitch in turn.
std::uint32_t hash_of(const kinds::Kind<undula::q23>& kind, const std::vector<double>& pitches) {
  const auto voice = kind.make();
  std::vector<undula::q23> block(500);
  StreamHash hash;
  double shape = 0;
  for (const double hz : pitches) {
    voice->set(kinds::Setting::shape, shape++);
    voice->set(kinds::Setting::frequency, hz);
    voice->set(kinds::Setting::ratio, 2.37);
    voice->set(kinds::Setting::width, 0.25 + hz / 32768);
    voice->process(block);
    hash.add(block);
  }
  return hash.value;
}

/// The hash of a note whose settings all ramp up and then down. Each set of ramps starts a
/// crossfade, in a class that has one.
std::uint32_t hash_of_ramps(const kinds::Kind<undula::q23>& kind) {
  using kinds::Setting;
  const auto voice = kind.make();
  voice->set(Setting::frequency, 440);
  std::vector<undula::q23> block(300);
  StreamHash hash;
  for (const double knob : {0.25, 0.875, 0.125}) {
    voice->set(Setting::crossfade, 1);
    voice->set(Setting::ramp_frequency, 4096 * knob);
    voice->set(Setting::ramp_width, knob);
    voice->set(Setting::ramp_position, knob);
    voice->set(Setting::ramp_ratio, 1 + 2 * knob);
    voice->process(block);
    hash.add(block);
  }
  return hash.value;
}

/// The hash of a note under all of its inputs, first without restarts and then with them. Every
/// value is exact in `float`, so that the inputs are the same on every CPU.
std::uint32_t hash_of_inputs(const kinds::Kind<undula::q23>& kind) {
  constexpr std::size_t length = 512;
  const auto swing = [](double middle, double depth, double period) {
    return tabulate<float>(length, [&](double n) {
      const double x = 2 * fraction(n / period) - 1; // two parabolas, much like a sine
      return middle + depth * 4 * x * (1 - std::abs(x));
    });
  };
  const auto hz = swing(1000, 1536, 128);
  const auto phase = swing(0, 0.125, 64);
  const auto knob = swing(0.5, 0.375, 256);
  const auto restarts =
      tabulate<float>(length, [](double n) { return std::fmod(n, 100) == 70 ? 0.625 : 0; });

  const auto voice = kind.make();
  voice->set(kinds::Setting::ratio, 2.375);
  std::vector<undula::q23> block(length);
  StreamHash hash;
  voice->process(block, {hz, phase, knob, knob});
  hash.add(block);
  voice->process(block, {hz, phase, knob, knob, restarts});
  hash.add(block);
  return hash.value;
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

TEST_CASE("the fixed-point streams are pinned under ramps, a crossfade and inputs too") {
  struct Pins {
    std::uint32_t ramps;
    std::uint32_t inputs;
  };
  const std::map<std::string_view, Pins> pins{{"phasor", {0x506EACB2, 0x0EA170AA}},
                                              {"sine", {0x6C0371F7, 0xBADE2692}},
                                              {"table-truncate", {0x5ED94EC7, 0xA351C95C}},
                                              {"table-round", {0x163A168E, 0x3BD007E6}},
                                              {"table-linear", {0xE68C0706, 0xED16A9D9}},
                                              {"table-cubic", {0x335900B5, 0xFB1E690A}},
                                              {"table-sinc", {0xA54EC437, 0xE4638BD3}},
                                              {"morphing", {0xBA405145, 0xAF5CD609}},
                                              {"blit-sws", {0xED228FDB, 0x28199355}},
                                              {"blit-sws-bipolar", {0x3E90BD43, 0x8D4EC69C}},
                                              {"saw", {0xA678B83B, 0x100AA5AC}},
                                              {"saw-short", {0x6588357B, 0x10715EB1}},
                                              {"saw-naive", {0xC7D85834, 0x99A18B08}},
                                              {"square", {0x05716A63, 0x52D9D1D5}},
                                              {"square-short", {0x96A52CC8, 0x5DC3E6D8}},
                                              {"square-naive", {0x31614217, 0x1C4ABD37}},
                                              {"triangle", {0x6E0EF171, 0x83556175}},
                                              {"triangle-short", {0xDD8331F5, 0xB01ABA9B}},
                                              {"triangle-naive", {0x525D4E31, 0x95A87019}},
                                              {"saw-long", {0x9B4DDD5F, 0x7FD76E13}},
                                              {"morphing-classic", {0xE46FEB15, 0x175B4A61}},
                                              {"switching-classic", {0xD2F301E3, 0x08BC390A}},
                                              {"late-sine", {0x2F7C26C8, 0x2E6BC718}},
                                              {"crossfaded-sine", {0x70685B4D, 0xBADE2692}},
                                              {"synced-saw", {0x188445C7, 0x542A88EC}},
                                              {"synced-sine", {0x13B9CA02, 0xB0096FD8}},
                                              {"synced-morphing", {0xBDFFCCF6, 0x9CF08FC6}},
                                              {"unison-saw", {0x96EEF8CD, 0x1CE03C1B}}};
  for (const auto& kind : kinds::all<undula::q23>()) {
    if (!kind.takes_frequency) continue; // in fixed point, it then has no ramps or inputs at all
    INFO(kind.name << " plays " << std::hex << std::uppercase << "{0x" << hash_of_ramps(kind)
                   << ", 0x" << hash_of_inputs(kind) << "}");
    CHECK(hash_of_ramps(kind) == pins.at(kind.name).ramps);
    CHECK(hash_of_inputs(kind) == pins.at(kind.name).inputs);
  }
}
