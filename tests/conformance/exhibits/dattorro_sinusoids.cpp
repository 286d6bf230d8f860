// Dattorro 2002, section 7: the recursive sinusoids against their closed forms.

#include "closed_form.hpp"
#include "papers.hpp"

namespace exhibits {

using namespace undula;
using theory::Form;

namespace {

template <class T> using PlainDirect = DirectForm<T>;
template <class T> using FedBackDirect = DirectForm<T, retune::Compensated, feedback::Error>;
template <class T> using PlainCoupled = CoupledForm<T>;
template <class T> using PlainGordonSmith = GordonSmith<T>;
template <class T> using PlainWaveguide = Waveguide<T>;

Exhibit direct_form() {
  Exhibit exhibit{"Fig. 54", "the direct form",
                  "Its coefficient is a cosine, which tunes low notes badly."};
  const auto sample_before = [](double phase, double w) { return std::sin(phase - w); };
  add_closed_forms<PlainDirect>(exhibit, "direct form", Form::direct, sample_before);
  add_closed_forms<FedBackDirect>(exhibit, "error feedback", Form::direct, sample_before);
  add_tuning<DirectForm<float>>(exhibit, Form::direct);
  add_level_after_retune<DirectForm<double, retune::Uncompensated>>(exhibit, Form::direct);
  return exhibit;
}

Exhibit coupled_form() {
  Exhibit exhibit{"Fig. 55(a)", "the coupled form",
                  "Its two coefficients are rounded apart, so its poles leave the unit circle."};
  add_closed_forms<PlainCoupled>(exhibit, "coupled form", Form::coupled,
                                 [](double phase, double /*w*/) { return std::cos(phase); });
  add_tuning<CoupledForm<float>>(exhibit, Form::coupled);
  add_level_after_retune<CoupledForm<double, retune::Uncompensated>>(exhibit, Form::coupled);

  auto coupled = tuned<CoupledForm<float>>(440);
  play(coupled, 60 * 48000UL);
  const float cosine = coupled.second_output();
  exhibit.rows.push_back(
      {"float: level after a minute at 440 Hz (dB)",
       {},
       60 * 48000 * db(theory::recursion<float>(Form::coupled, 440, 48000).growth),
       db(static_cast<double>(std::hypot(cosine, coupled.next()))),
       {near_theory(0.005)}});
  return exhibit;
}

template <class T> void add_growth(Exhibit& exhibit, const std::string& type) {
  auto lfo = tuned<ModifiedCoupledForm<T>>(100, 48000, 0.125);
  const auto predicted = theory::recursion<T>(Form::modified_coupled, 100, 48000);
  WorstError worst;
  for (int n = 0; n < 40; ++n) {
    const double phase = 2 * pi * (0.125 + n * predicted.hz / 48000);
    const double level = std::pow(predicted.growth, n);
    worst.add(static_cast<double>(lfo.second_output()) - level * std::cos(phase));
    worst.add(static_cast<double>(lfo.next()) - level * std::sin(phase));
  }
  exhibit.add_identity(type + ": outputs, less the closed form", worst.value(), 2e-5);
  exhibit.add_identity(type + ": growth, less 1 / cos w",
                       predicted.growth - 1 / std::cos(2 * pi / 480), 1e-8);
  const double peak = worst_error(play(lfo, 48000), [](double /*n*/) { return 0; });
  exhibit.rows.push_back(
      {type + ": the peak at which it saturates", 1, {}, peak, {near_paper(2e-7)}});
}

Exhibit modified_coupled_form() {
  Exhibit exhibit{"Figs. 55(b), 59", "the first modified coupled form",
                  "It grows by 1 / cos w each sample until it saturates."};
  add_growth<double>(exhibit, "double");
  add_growth<float>(exhibit, "float");
  add_growth<q23>(exhibit, "q23");
  add_growth<q22>(exhibit, "q22");
  return exhibit;
}

Exhibit gordon_smith() {
  Exhibit exhibit{"Fig. 56", "the Gordon-Smith form",
                  "Its outputs are half a sample from quadrature, and it tunes low notes finely."};
  add_closed_forms<PlainGordonSmith>(
      exhibit, "Gordon-Smith", Form::gordon_smith,
      [](double phase, double w) { return std::cos(phase - w / 2); });
  add_tuning<GordonSmith<float>>(exhibit, Form::gordon_smith, 0.001);
  add_level_after_retune<GordonSmith<double, retune::Uncompensated>>(exhibit, Form::gordon_smith);
  return exhibit;
}

Exhibit waveguide() {
  Exhibit exhibit{"Fig. 58", "the normalised waveguide",
                  "Its outputs are in quadrature, and the second has the size tan(w / 2)."};
  add_closed_forms<PlainWaveguide>(
      exhibit, "waveguide", Form::waveguide,
      [](double phase, double w) { return std::tan(w / 2) * std::cos(phase); });
  add_tuning<Waveguide<float>>(exhibit, Form::waveguide);
  add_level_after_retune<Waveguide<double, retune::Uncompensated>>(exhibit, Form::waveguide);
  return exhibit;
}

Exhibit waveguide_retuned() {
  Exhibit exhibit{
      "7.4.1, Eq. 62", "the waveguide after a step of frequency",
      "The first output keeps its level and phase. The second takes the new tan(w / 2)."};
  constexpr std::size_t step_at = 37;
  const double before = 2 * pi * 3000 / 48000;
  const double after = 2 * pi * 900 / 48000;
  auto oscillator = tuned<Waveguide<double>>(3000, 48000, 0.25);
  play(oscillator, step_at);
  oscillator.set_frequency(900);
  WorstError worst;
  for (int n = 0; n < 500; ++n) {
    const double phase = step_at * before + n * after;
    // The paper's state equations give the second output the opposite sign to its Eq. 62.
    worst.add(oscillator.second_output() + std::tan(after / 2) * std::sin(phase));
    worst.add(oscillator.next() - std::cos(phase));
  }
  exhibit.add_identity("both outputs, less the closed form", worst.value(), 1e-11);
  return exhibit;
}

} // namespace

Exhibits dattorro_sinusoids() {
  return {direct_form,  coupled_form, modified_coupled_form,
          gordon_smith, waveguide,    waveguide_retuned};
}

} // namespace exhibits
