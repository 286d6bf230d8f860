// Compiled once for each KINDS_SAMPLE_TYPE.

#include "kinds.hpp"

#include <undula/spectral/band_limit.hpp>

#include "adapter.hpp"

namespace kinds {
namespace {

using namespace undula;
using theory::Form;
using theory::Shape;
using theory::Tone;
using T = KINDS_SAMPLE_TYPE;
using Borrowed = std::shared_ptr<const Material<T>>;

constexpr std::size_t table_length = 2048;

Borrowed stock_material() {
  std::vector<double> harmonics(1023);
  for (std::size_t k = 1; k <= harmonics.size(); ++k)
    harmonics[k - 1] = -harmonic(Tone{}, k).imag();
  const auto saw = Table<double>::from_harmonics(table_length, harmonics);
  const auto sine = Table<double>::sine(table_length);
  std::vector<double> frames{saw.samples().begin(), saw.samples().end()};
  frames.insert(frames.end(), sine.samples().begin(), sine.samples().end());
  return std::make_shared<Material<T>>(
      Material<T>{Table<T>::sine(table_length), WavetableSet<T>{band_limit(frames, table_length)}});
}

const Material<T>& or_stock(const Borrowed& material) {
  static const Borrowed stock = stock_material();
  return material ? *material : *stock;
}

/// A bank as one sine, shared out among enough partials to fill several groups of lanes.
class BankedSine : public SineBank<T, 64> {
public:
  using SineBank::SineBank;
  void set_frequency(double hz) noexcept {
    for (std::size_t i = 0; i < capacity; ++i) set_partial(i, hz, 1.0 / capacity);
  }
  [[nodiscard]] double frequency() const noexcept { return SineBank::frequency(0); }
};

/// At the fraction with a denominator up to 2^16 that lies nearest to the increment.
template <class Lookup> std::vector<theory::Line> table_lines(const Tone& tone) {
  const double increment = tone.hz / tone.sample_rate * table_length;
  std::int64_t m = 1;
  const auto error = [&](std::int64_t n) {
    return std::abs(std::remainder(increment * static_cast<double>(n), 1));
  };
  for (std::int64_t n = 2; n <= 1 << 16 && error(m) > 1e-9; ++n) m = error(n) < error(m) ? n : m;
  return theory::spurs<Lookup>(
      {table_length, 1, 0, std::llround(increment * static_cast<double>(m)), m, tone.sample_rate});
}

std::vector<theory::Line> closed_form(const Tone& tone) { return theory::closed_form_lines(tone); }
std::vector<theory::Line> sws(const Tone& tone) { return theory::sws_lines(tone); }

/// A class, and its name as a program would write it.
template <class G> struct Spelt { std::string_view code; };
#define CLASS(...)                                                                                 \
  Spelt<__VA_ARGS__> { #__VA_ARGS__ }

/// Its constructor's arguments are those that it takes.
template <class G> Kind<T> kind(Spelt<G> spelt, About about) {
  about.code = spelt.code;
  if constexpr (std::constructible_from<G, double, const WavetableSet<T>&>) {
    about.arguments = "rate, set";
    return describe<G>(about, [](double rate, const Borrowed& material) {
      return G{rate, or_stock(material).set};
    });
  } else if constexpr (std::constructible_from<G, double, const Table<T>&>) {
    constexpr bool slow =
        std::same_as<G, Wavetable<T, lookup::Sinc>>; // its cost follows the length
    about.arguments = slow ? "rate, short_table" : "rate, table";
    return describe<G>(about, [](double rate, const Borrowed& material) {
      static const auto brief = Table<T>::sine(15);
      return G{rate, slow && !material ? brief : or_stock(material).table};
    });
  } else if constexpr (std::constructible_from<G, double, Seed>) {
    about.arguments = "rate, Seed{1}";
    return describe<G>(about, [](double rate, const Borrowed& /*material*/) {
      return G{rate, Seed{1}};
    });
  } else if constexpr (std::constructible_from<G, Seed>) {
    about.arguments = "Seed{1}";
    return describe<G>(about,
                       [](double /*rate*/, const Borrowed& /*material*/) { return G{Seed{1}}; });
  } else {
    return describe<G>(about, [](double rate, const Borrowed& /*material*/) { return G{rate}; });
  }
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
  kind(CLASS(Wave<T>), {#name, "band-limited: the default", Family::phase, Shape::name, theory::lines<>}), \
  kind(CLASS(Wave<T, method::Blep<kernel::Short>>), {#name "-short", "the short kernel", Family::phase, Shape::name, theory::lines<kernel::Short>}), \
  kind(CLASS(Wave<T, method::Naive>), {#name "-naive", "exact and aliased: the LFO", Family::phase, Shape::name, theory::naive_lines}), \
  kind(CLASS(Wave<T, method::Sws<>>), {#name "-sws", "windowed sincs, integrated", Family::leaky, Shape::name, sws}), \
  kind(CLASS(Wave<T, method::SincM>), {#name "-sincm", "the periodic sinc, integrated", Family::leaky, Shape::name, closed_form}), \
  kind(CLASS(Wave<T, method::Dsf>), {#name "-dsf", "Moorer's formula, integrated", Family::leaky, Shape::name, closed_form})
// NOLINTEND(bugprone-macro-parentheses)

std::vector<Kind<T>> make_list() {
  return {
    kind(CLASS(Phasor<T>), {"phasor", "the bare phase", Family::phase, Shape::saw}),
    kind(CLASS(Sine<T>), {"sine", "a polynomial: the default sine", Family::phase, Shape::sine, closed_form}),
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
    kind(Spelt<BankedSine>{"SineBank<T, 64>"}, {"sine-bank", "64 partials, all at one pitch", Family::bank}),
    kind(CLASS(Wavetable<T, lookup::Truncate>), table<lookup::Truncate>("table-truncate", "2048 samples, truncated address")),
    kind(CLASS(Wavetable<T, lookup::Round>), table<lookup::Round>("table-round", "2048 samples, rounded address")),
    kind(CLASS(Wavetable<T, lookup::Linear>), table<lookup::Linear>("table-linear", "2048 samples, linear lookup")),
    kind(CLASS(Wavetable<T, lookup::Cubic>), table<lookup::Cubic>("table-cubic", "2048 samples, cubic lookup")),
    kind(CLASS(Wavetable<T, lookup::Sinc>), table<lookup::Sinc>("table-sinc", "15 samples, exact interpolation")),
    kind(CLASS(MorphingWavetable<T>), {"morphing", "band-limited frames, from saw to sine", Family::morphing, Shape::saw}),
    kind(CLASS(BlitSws<T>), {"blit-sws", "impulses from windowed sincs", Family::train, Shape::impulse, theory::lines<>}),
    kind(CLASS(BlitSws<T, kernel::Standard, polarity::Bipolar>), {"blit-sws-bipolar", "the same, of both signs", Family::train, Shape::bipolar_impulse, theory::lines<>}),
    kind(CLASS(BlitSincM<T>), {"blit-sincm", "impulses from the periodic sinc", Family::train, Shape::impulse, closed_form}),
    kind(CLASS(BlitSincM<T, polarity::Bipolar>), {"blit-sincm-bipolar", "the same, of both signs", Family::train, Shape::bipolar_impulse, closed_form}),
    kind(CLASS(Dsf<T>), {"dsf", "partials that fall geometrically", Family::train, Shape::impulse}),
    kind(CLASS(Dsf<T, dsf::Cosine, dsf::TwoSided, dsf::ByPeak, polarity::Bipolar>), {"dsf-two-sided", "the same both ways, bipolar", Family::train, Shape::impulse}),
    METHODS(Saw, saw),
    METHODS(Square, square),
    METHODS(Triangle, triangle),
    kind(CLASS(Saw<T, method::Blep<kernel::Long>>), {"saw-long", "the kernel for low rates", Family::phase, Shape::saw, theory::lines<kernel::Long>}),
    kind(CLASS(MorphingClassic<T>), {"morphing-classic", "from triangle through saw to square", Family::morphing, Shape::triangle}),
    kind(CLASS(WithLatency<Sine<T>, Saw<T>::latency>), {"late-sine", "a sine with a saw's latency", Family::phase, Shape::sine, closed_form}),
    kind(CLASS(HardSync<Saw<T>>), {"synced-saw", "a saw with a master of its own", Family::synced, Shape::saw}),
    kind(CLASS(HardSync<Sine<T>>), {"synced-sine", "the same of a sine", Family::synced, Shape::sine}),
    kind(CLASS(HardSync<MorphingWavetable<T>>), {"synced-morphing", "the same of frames", Family::synced, Shape::saw}),
    kind(CLASS(Unison<Saw<T>, 7>), {"unison-saw", "seven saws", Family::unison, Shape::saw}),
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
