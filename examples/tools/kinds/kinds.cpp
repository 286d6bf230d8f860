// Compiled once for each KINDS_SAMPLE_TYPE.

#include "kinds.hpp"

#include "adapter.hpp"
#include "lines.hpp"

namespace kinds {
namespace {

using namespace undula;
using theory::Form;
using theory::Shape;
using T = KINDS_SAMPLE_TYPE;
using Borrowed = const Material<T>*;

Material<T> stock_material() {
  return {Table<T>::sine(stock_length), WavetableSet<T>{stock_set()}};
}

[[gnu::noinline]] const Material<T>& or_stock(Borrowed material) {
  static const Material<T> stock = stock_material();
  return material ? *material : stock;
}

/// A bank as one sine, shared out among enough partials to fill several groups of lanes.
class BankedSine : public SineBank<T, 64> {
public:
  using SineBank::SineBank;
  void set_frequency(double hz) noexcept {
    for (std::size_t i = 0; i < capacity; ++i) set_partial(i, hz, 1.0 / capacity);
  }
  /// Every other one, so that both ways to play a partial are heard together.
  void ramp_partials(double hz, std::size_t samples) noexcept {
    for (std::size_t i = 1; i < capacity; i += 2) ramp_partial(i, hz, 0.5 / capacity, samples);
  }
  [[nodiscard]] double frequency() const noexcept { return SineBank::frequency(0); }
};

/// A class, and its name as a program would write it.
template <class G> struct Spelt { std::string_view code; };
#define CLASS(...)                                                                                 \
  Spelt<__VA_ARGS__> { #__VA_ARGS__ }

/// Its constructor's arguments are those that it takes.
template <class G> Kind<T> built(About about) {
  if constexpr (std::constructible_from<G, double, const WavetableSet<T>&>) {
    about.arguments = "rate, set";
    return describe<G>(about, [](double rate, Borrowed material) {
      return G{rate, or_stock(material).set};
    });
  } else if constexpr (std::constructible_from<G, double, const Table<T>&>) {
    constexpr bool slow =
        std::same_as<G, Wavetable<T, lookup::Sinc>> ||
        std::same_as<G, HardSync<Wavetable<T, lookup::Sinc>>>; // its cost follows the length
    about.arguments = slow ? "rate, short_table" : "rate, table";
    return describe<G>(about, [](double rate, Borrowed material) {
      static const auto brief = Table<T>::sine(15);
      return G{rate, slow && !material ? brief : or_stock(material).table};
    });
  } else if constexpr (std::constructible_from<G, double, Seed>) {
    about.arguments = "rate, Seed{1}";
    return describe<G>(about, [](double rate, Borrowed /*material*/) { return G{rate, Seed{1}}; });
  } else if constexpr (std::constructible_from<G, Seed>) {
    about.arguments = "Seed{1}";
    return describe<G>(about, [](double /*rate*/, Borrowed /*material*/) { return G{Seed{1}}; });
  } else {
    return describe<G>(about, [](double rate, Borrowed /*material*/) { return G{rate}; });
  }
}

/// A unison stacks synced voices, so that each has a master of its own.
template <class G> struct Synced { using type = HardSync<G>; };
template <class G, std::size_t Voices> struct Synced<Unison<G, Voices>> {
  using type = Unison<HardSync<G>, Voices>;
};

template <class G> Kind<T> kind(Spelt<G> spelt, About about) {
  about.code = spelt.code;
  Kind<T> made = built<G>(about);
#ifdef KINDS_SYNCED
  if constexpr (TakesSync<G> || std::same_as<G, MorphingWavetable<T>>) {
    made.synced = std::make_shared<Kind<T>>(built<typename Synced<G>::type>(about));
  }
#endif
  return made;
}

About recursion(std::string_view name, std::string_view summary, Form form) {
  return {name, summary, Family::recursion, Shape::sine, nullptr, form};
}

template <class Lookup> About table(std::string_view name, std::string_view summary) {
  return {name, summary, Family::table, Shape::sine, table_lines<Lookup>};
}

// clang-format off
// NOLINTBEGIN(bugprone-macro-parentheses): a template's name
#define METHODS(Wave, name)                                                                        \
  kind(CLASS(Wave<T>), {#name, "band-limited: the default", Family::phase, Shape::name, blep_lines<>}), \
  kind(CLASS(Wave<T, method::Blep<kernel::Short>>), {#name "-short", "the short kernel", Family::phase, Shape::name, blep_lines<kernel::Short>}), \
  kind(CLASS(Wave<T, method::Naive>), {#name "-naive", "exact and aliased: the LFO", Family::phase, Shape::name, naive_lines}), \
  kind(CLASS(Wave<T, method::Sws<>>), {#name "-sws", "windowed sincs, integrated", Family::leaky, Shape::name, sws_lines}), \
  kind(CLASS(Wave<T, method::SincM>), {#name "-sincm", "the periodic sinc, integrated", Family::leaky, Shape::name, closed_form_lines}), \
  kind(CLASS(Wave<T, method::Dsf>), {#name "-dsf", "Moorer's formula, integrated", Family::leaky, Shape::name, closed_form_lines})
// NOLINTEND(bugprone-macro-parentheses)

std::vector<Kind<T>> make_list() {
  return {
    kind(CLASS(Phasor<T>), {"phasor", "the bare phase", Family::phase, Shape::saw, phasor_lines}),
    kind(CLASS(Sine<T>), {"sine", "a polynomial: the default sine", Family::phase, Shape::sine, sine_lines}),
    kind(CLASS(DirectForm<T>), recursion("direct-form", "one multiply", Form::direct)),
    kind(CLASS(DirectForm<T, retune::Compensated, feedback::Error>), recursion("direct-form-feedback", "with error feedback", Form::direct)),
    kind(CLASS(CoupledForm<T>), recursion("coupled-form", "four multiplies, in quadrature", Form::coupled)),
    kind(CLASS(ModifiedCoupledForm<T>), recursion("modified-coupled-form", "a clipping LFO", Form::modified_coupled)),
    kind(CLASS(GordonSmith<T>), recursion("gordon-smith", "two multiplies, fine tuning", Form::gordon_smith)),
    kind(CLASS(GordonSmith<T, retune::Compensated, feedback::Error>), recursion("gordon-smith-feedback", "with error feedback", Form::gordon_smith)),
    kind(CLASS(Waveguide<T>), recursion("waveguide", "one multiply, in quadrature", Form::waveguide)),
    kind(CLASS(Waveguide<T, retune::Compensated, feedback::Error>), recursion("waveguide-feedback", "with error feedback", Form::waveguide)),
    kind(CLASS(Elliptical<T>), recursion("elliptical", "two multiplies, no node above 1", Form::elliptical)),
    kind(CLASS(Elliptical<T, retune::Compensated, lattice::CaseIII, feedback::Error>), recursion("elliptical-feedback", "with error feedback", Form::elliptical)),
    kind(CLASS(Elliptical<T, retune::Compensated, lattice::CaseII>), recursion("elliptical-ii", "its twin that needs headroom", Form::elliptical_case_ii)),
    kind(Spelt<BankedSine>{"SineBank<T, 64>"}, {"sine-bank", "64 partials, all at one pitch", Family::bank, Shape::sine, nullptr, Form::gordon_smith}),
    kind(CLASS(Wavetable<T, lookup::Truncate>), table<lookup::Truncate>("table-truncate", "2048 samples, truncated address")),
    kind(CLASS(Wavetable<T, lookup::Round>), table<lookup::Round>("table-round", "2048 samples, rounded address")),
    kind(CLASS(Wavetable<T, lookup::Linear>), table<lookup::Linear>("table-linear", "2048 samples, linear lookup")),
    kind(CLASS(Wavetable<T, lookup::Cubic>), table<lookup::Cubic>("table-cubic", "2048 samples, cubic lookup")),
    kind(CLASS(Wavetable<T, lookup::Sinc>), table<lookup::Sinc>("table-sinc", "15 samples, exact interpolation")),
    kind(CLASS(MorphingWavetable<T>), {"morphing", "band-limited frames, from saw to sine", Family::morphing, Shape::saw, wavetable_lines}),
    kind(CLASS(BlitSws<T>), {"blit-sws", "impulses from windowed sincs", Family::train, Shape::impulse, blep_lines<>}),
    kind(CLASS(BlitSws<T, kernel::Standard, polarity::Bipolar>), {"blit-sws-bipolar", "the same, of both signs", Family::train, Shape::bipolar_impulse, blep_lines<>}),
    kind(CLASS(BlitSincM<T>), {"blit-sincm", "impulses from the periodic sinc", Family::train, Shape::impulse, closed_form_lines}),
    kind(CLASS(BlitSincM<T, polarity::Bipolar>), {"blit-sincm-bipolar", "the same, of both signs", Family::train, Shape::bipolar_impulse, closed_form_lines}),
    kind(CLASS(Dsf<T>), {"dsf", "partials that fall geometrically", Family::train, Shape::impulse, dsf_lines<false>}),
    kind(CLASS(Dsf<T, dsf::Cosine, dsf::TwoSided, dsf::ByPeak, polarity::Bipolar>), {"dsf-two-sided", "the same both ways, bipolar", Family::train, Shape::impulse, dsf_lines<true>}),
    METHODS(Saw, saw),
    METHODS(Square, square),
    METHODS(Triangle, triangle),
    kind(CLASS(Saw<T, method::Blep<kernel::Long>>), {"saw-long", "the kernel for low rates", Family::phase, Shape::saw, blep_lines<kernel::Long>}),
    kind(CLASS(SwitchingClassic<T>), {"switching-classic", "sine, triangle, saw or square, by a switch", Family::phase, Shape::saw, switching_lines}),
    kind(CLASS(MorphingClassic<T>), {"morphing-classic", "from triangle through saw to square", Family::morphing, Shape::triangle, morphing_lines}),
    kind(CLASS(WithLatency<Sine<T>, Saw<T>::latency>), {"late-sine", "a sine with a saw's latency", Family::phase, Shape::sine, closed_form_lines}),
    kind(CLASS(WithCrossfade<Sine<T>, 256>), {"crossfaded-sine", "a sine that fades across changes", Family::phase, Shape::sine, closed_form_lines}),
    kind(CLASS(HardSync<Saw<T>>), {"synced-saw", "a saw with a master of its own", Family::synced, Shape::saw, blep_lines<>}),
    kind(CLASS(HardSync<Sine<T>>), {"synced-sine", "the same of a sine", Family::synced, Shape::sine, sine_lines}),
    kind(CLASS(HardSync<MorphingWavetable<T>>), {"synced-morphing", "the same of frames", Family::synced, Shape::saw, wavetable_lines}),
    kind(CLASS(Unison<Saw<T>, 7>), {"unison-saw", "seven saws", Family::unison, Shape::saw, unison_lines}),
    kind(CLASS(Lfsr<T>), {"lfsr", "a 23-bit register, bipolar", Family::noise}),
    kind(CLASS(Lfsr<T, format::Unipolar>), {"lfsr-unipolar", "the same from 0 to 1", Family::noise}),
    kind(CLASS(Lfsr<T, format::SingleBit>), {"lfsr-single-bit", "its top bit", Family::noise}),
    kind(CLASS(Lfsr<T, format::Equalized>), {"lfsr-equalized", "its word, made white", Family::noise}),
    kind(CLASS(Lfsr<T, format::Cast>), {"lfsr-cast", "its word, cast the wrong way", Family::noise}),
    kind(CLASS(WhiteNoise<T>), {"white-noise", "uniform and flat", Family::noise}),
    kind(CLASS(PinkNoise<T>), {"pink-noise", "3 dB an octave", Family::noise}),
    kind(CLASS(BrownNoise<T>), {"brown-noise", "6 dB an octave", Family::noise})};
}
// clang-format on

} // namespace

template <class Sample> const std::vector<Kind<Sample>>& all() {
  static const std::vector<Kind<Sample>> list = make_list();
  return list;
}
template const std::vector<Kind<T>>& all<T>();

} // namespace kinds
