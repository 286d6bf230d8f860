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

template <class G> Kind<T> plain(About about) {
  return describe<G>(about, [](double rate, const Borrowed& /*material*/) { return G{rate}; });
}

template <class G> Kind<T> recursion(std::string_view name, std::string_view summary, Form form) {
  return plain<G>({name, summary, Family::recursion, Shape::sine, nullptr, form});
}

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

template <class Lookup> Kind<T> table(std::string_view name, std::string_view summary) {
  using G = Wavetable<T, Lookup>;
  return describe<G>(
      {name, summary, Family::table, Shape::sine, table_lines<Lookup>},
      [](double rate, const Borrowed& material) {
        static const auto brief = Table<T>::sine(15); // the cost of Sinc follows the length
        return G{rate, std::same_as<Lookup, lookup::Sinc> && !material ? brief
                                                                       : or_stock(material).table};
      });
}

template <class G> Kind<T> noise(std::string_view name, std::string_view summary) {
  return describe<G>({name, summary, Family::noise},
                     []([[maybe_unused]] double rate, const Borrowed& /*material*/) {
                       if constexpr (std::constructible_from<G, Seed>) {
                         return G{Seed{1}};
                       } else {
                         return G{rate, Seed{1}};
                       }
                     });
}

std::vector<theory::Line> closed_form(const Tone& tone) { return theory::closed_form_lines(tone); }
std::vector<theory::Line> sws(const Tone& tone) { return theory::sws_lines(tone); }

template <template <class, class> class Wave>
void add_methods(std::vector<Kind<T>>& list, Shape shape, std::array<std::string_view, 6> names) {
  list.insert(
      list.end(),
      {plain<Wave<T, method::Blep<>>>(
           {names[0], "band-limited: the default", Family::phase, shape, theory::lines<>}),
       plain<Wave<T, method::Blep<kernel::Short>>>(
           {names[1], "the short kernel", Family::phase, shape, theory::lines<kernel::Short>}),
       plain<Wave<T, method::Naive>>(
           {names[2], "exact and aliased: the LFO", Family::phase, shape, theory::naive_lines}),
       plain<Wave<T, method::Sws<>>>(
           {names[3], "windowed sincs, integrated", Family::leaky, shape, sws}),
       plain<Wave<T, method::SincM>>(
           {names[4], "the periodic sinc, integrated", Family::leaky, shape, closed_form}),
       plain<Wave<T, method::Dsf>>(
           {names[5], "Moorer's formula, integrated", Family::leaky, shape, closed_form})});
}

std::vector<Kind<T>> make_list() {
  using polarity::Bipolar;
  using Supersaw = Unison<Saw<T>, 7>;
  std::vector<Kind<T>> list{
      plain<Phasor<T>>({"phasor", "the bare phase", Family::phase, Shape::saw}),
      plain<Sine<T>>(
          {"sine", "a polynomial: the default sine", Family::phase, Shape::sine, closed_form}),
      recursion<DirectForm<T>>("direct-form", "one multiply", Form::direct),
      recursion<DirectForm<T, retune::Compensated, feedback::Error>>(
          "direct-form-feedback", "with error feedback", Form::direct),
      recursion<CoupledForm<T>>("coupled-form", "four multiplies, in quadrature", Form::coupled),
      recursion<ModifiedCoupledForm<T>>("modified-coupled-form", "a clipping LFO",
                                        Form::modified_coupled),
      recursion<GordonSmith<T>>("gordon-smith", "two multiplies, fine tuning", Form::gordon_smith),
      recursion<GordonSmith<T, retune::Compensated, feedback::Error>>(
          "gordon-smith-feedback", "with error feedback", Form::gordon_smith),
      recursion<Waveguide<T>>("waveguide", "one multiply, in quadrature", Form::waveguide),
      recursion<Waveguide<T, retune::Compensated, feedback::Error>>(
          "waveguide-feedback", "with error feedback", Form::waveguide),
      recursion<Elliptical<T>>("elliptical", "two multiplies, no node above 1", Form::elliptical),
      recursion<Elliptical<T, retune::Compensated, lattice::CaseIII, feedback::Error>>(
          "elliptical-feedback", "with error feedback", Form::elliptical),
      recursion<Elliptical<T, retune::Compensated, lattice::CaseII>>(
          "elliptical-ii", "its twin that needs headroom", Form::elliptical_case_ii),
      plain<BankedSine>({"sine-bank", "64 partials, all at one pitch", Family::bank}),
      table<lookup::Truncate>("table-truncate", "2048 samples, truncated address"),
      table<lookup::Round>("table-round", "2048 samples, rounded address"),
      table<lookup::Linear>("table-linear", "2048 samples, linear lookup"),
      table<lookup::Cubic>("table-cubic", "2048 samples, cubic lookup"),
      table<lookup::Sinc>("table-sinc", "15 samples, exact interpolation"),
      describe<MorphingWavetable<T>>(
          {"morphing", "band-limited frames, from saw to sine", Family::morphing, Shape::saw},
          [](double rate, const Borrowed& material) {
            return MorphingWavetable<T>{rate, or_stock(material).set};
          }),
      plain<BlitSws<T>>({"blit-sws", "impulses from windowed sincs", Family::train, Shape::impulse,
                         theory::lines<>}),
      plain<BlitSws<T, kernel::Standard, Bipolar>>({"blit-sws-bipolar", "the same, of both signs",
                                                    Family::train, Shape::bipolar_impulse,
                                                    theory::lines<>}),
      plain<BlitSincM<T>>({"blit-sincm", "impulses from the periodic sinc", Family::train,
                           Shape::impulse, closed_form}),
      plain<BlitSincM<T, Bipolar>>({"blit-sincm-bipolar", "the same, of both signs", Family::train,
                                    Shape::bipolar_impulse, closed_form}),
      plain<Dsf<T>>({"dsf", "partials that fall geometrically", Family::train, Shape::impulse}),
      plain<Dsf<T, dsf::Cosine, dsf::TwoSided, dsf::ByPeak, Bipolar>>(
          {"dsf-two-sided", "the same both ways, bipolar", Family::train, Shape::impulse})};
  add_methods<Saw>(list, Shape::saw,
                   {"saw", "saw-short", "saw-naive", "saw-sws", "saw-sincm", "saw-dsf"});
  add_methods<Square>(
      list, Shape::square,
      {"square", "square-short", "square-naive", "square-sws", "square-sincm", "square-dsf"});
  add_methods<Triangle>(list, Shape::triangle,
                        {"triangle", "triangle-short", "triangle-naive", "triangle-sws",
                         "triangle-sincm", "triangle-dsf"});
  list.insert(list.end(),
              {plain<Saw<T, method::Blep<kernel::Long>>>({"saw-long", "the kernel for low rates",
                                                          Family::phase, Shape::saw,
                                                          theory::lines<kernel::Long>}),
               plain<MorphingClassic<T>>({"morphing-classic", "from triangle through saw to square",
                                          Family::morphing, Shape::triangle}),
               plain<WithLatency<Sine<T>, Saw<T>::latency>>(
                   {"late-sine", "a sine with a saw's latency", Family::phase, Shape::sine,
                    closed_form}),
               plain<HardSync<Saw<T>>>(
                   {"synced-saw", "a saw with a master of its own", Family::synced, Shape::saw}),
               plain<HardSync<Sine<T>>>({"synced-sine", "the same of a sine", Family::synced}),
               describe<HardSync<MorphingWavetable<T>>>(
                   {"synced-morphing", "the same of frames", Family::synced, Shape::saw},
                   [](double rate, const Borrowed& material) {
                     return HardSync<MorphingWavetable<T>>{rate, or_stock(material).set};
                   }),
               describe<Supersaw>({"unison-saw", "seven saws", Family::unison, Shape::saw},
                                  [](double rate, const Borrowed& /*material*/) {
                                    return Supersaw{rate, Seed{1}};
                                  }),
               noise<Lfsr<T>>("lfsr", "a 23-bit register, bipolar"),
               noise<Lfsr<T, format::Unipolar>>("lfsr-unipolar", "the same from 0 to 1"),
               noise<Lfsr<T, format::SingleBit>>("lfsr-single-bit", "its top bit"),
               noise<Lfsr<T, format::Equalized>>("lfsr-equalized", "its word, made white"),
               noise<Lfsr<T, format::Cast>>("lfsr-cast", "its word, cast the wrong way"),
               noise<WhiteNoise<T>>("white-noise", "uniform and flat"),
               noise<PinkNoise<T>>("pink-noise", "3 dB an octave"),
               noise<BrownNoise<T>>("brown-noise", "6 dB an octave")});
  return list;
}

} // namespace

template <class Sample> const std::vector<Kind<Sample>>& all() {
  static const std::vector<Kind<Sample>> list = make_list();
  return list;
}
template const std::vector<Kind<T>>& all<T>();

} // namespace kinds
