// Every public name of undula.hpp and spectral.hpp, used as a program would. Programs that compile
// today must keep compiling, so lines may be added here but not changed.

#include "../support/check.hpp"

using namespace support;
using namespace undula;

namespace {

template <Oscillator O> void use_oscillator(O oscillator) {
  using T = typename O::sample_type;
  static_assert(Sample<T> && Generator<O> && O::latency >= 0 && O::level > 0);
  oscillator.set_sample_rate(96000.0);
  oscillator.set_frequency(1000.0);
  oscillator.reset();
  oscillator.reset(0.25);
  std::array<T, 192> block{};
  block[0] = oscillator.next();
  oscillator.process(block, typename O::Inputs{});
  oscillator.process(block);
  CHECK(oscillator.sample_rate() == 96000);
  if constexpr (std::same_as<O, ModifiedCoupledForm<T>>) { // it plays flat, and says so
    oscillator.set_frequency(1000 * 1000 / oscillator.frequency());
  }
  CHECK_NEAR(oscillator.frequency(), 1000, 0.1);
  CHECK(peak(block) > 0.01 * O::level);
}

template <class... O> void use_oscillators() { (use_oscillator(O{48000.0}), ...); }

} // namespace

static_assert(std::array{UNDULA_VERSION_MAJOR, UNDULA_VERSION_MINOR, UNDULA_VERSION_PATCH}[0] >= 1);

TEST_CASE("the public names of fixed point") {
  using Word = Fixed<20, 18, rounding::Nearest, overflow::Wrap>;
  static_assert(Word::bits == 20 && Word::fraction_bits == 18 &&
                std::same_as<Word::overflow_type, overflow::Wrap>);
  static_assert(std::same_as<q23, Fixed<24, 23, q22::rounding_type, overflow::Saturate>> &&
                q15::lowest() < q15::highest());
  using Sum = Accumulator<q22, q23>;
  static_assert(Sum::bits == 48 + Sum::guard_bits && Sum::fraction_bits == 45);
  Word x{q31{0.5}};
  x *= x, x += x, x -= Word::from_raw(1 << 16);
  CHECK(x.raw() == 1 << 16);
  CHECK((Sum{q22{1.5}, q23{0.5}} - product(q22{1.0}, q23{0.25}))
            .to<Fixed<8, 7, rounding::Magnitude>>()
            .raw() == 64);
}

TEST_CASE("the public names of the oscillators") {
  use_oscillators<
      Phasor<q15>, Sine<q31>, DirectForm<q15, retune::Uncompensated, feedback::None>,
      DirectForm<q31, retune::Compensated, feedback::Error>, CoupledForm<q22>,
      ModifiedCoupledForm<q15>, GordonSmith<q15>, Waveguide<q31>,
      Elliptical<q15, retune::Compensated, lattice::CaseIII>,
      Elliptical<float, retune::Compensated, lattice::CaseII>, BlitSws<q31, kernel::Blackman<8>>,
      BlitSws<q15, kernel::Nearest, polarity::Unipolar>, BlitSincM<q15, polarity::Bipolar>,
      Dsf<q31, dsf::Sine, dsf::OneSided, dsf::ByPeak>,
      Dsf<float, dsf::Cosine, dsf::TwoSided, dsf::ByPower>, Saw<q15>,
      Saw<float, method::Blep<kernel::Kaiser<40, 86, 14>>>, Saw<float, method::Sws<kernel::Linear>>,
      Square<q31, method::SincM>, Square<q15, method::Dsf>, Triangle<q15, method::Naive>,
      Triangle<q31, method::Blep<kernel::Short>>>();
  static_assert(kernel::Standard::taps == 2 * Saw<float>::latency && kernel::Standard::at(0) > 0);
  use_oscillator(Unison<Sine<float>, 1>{48000.0, Seed{Seed{7}.value()}});
}

TEST_CASE("the public names of the setters and inputs") {
  std::array<float, 4> out{};
  std::array<float, 4> wraps{};
  const std::array<float, 4> half{0.5F, 0.5F, 0.5F, 0.5F};
  Square<float> square;
  square.set_width(0.5), square.set_phase_offset(0), square.sync(0);
  square.process(
      out, {.frequency = half, .phase = half, .width = half, .sync = half, .sync_out = wraps});
  CHECK(square.sync_out() == wraps.back());

  Dsf<float, dsf::Sine, dsf::OneSided, dsf::ByPeak, polarity::Bipolar> series;
  series.set_rolloff(0.5), series.set_spacing(2), series.set_partials(3), series.set_fade(true),
      series.set_width(0.5);
  BlitSincM<float> train;
  train.set_harmonics(3), train.set_fade(false);
  Saw<float, method::SincM>{}.set_leak(2);
  CHECK(GordonSmith<float>{}.second_output() == 1);

  SineBank<float, 2> bank{48000.0};
  bank.set_sample_rate(bank.sample_rate()), bank.set_partial(0, 0, 1), bank.ramp_partial(1, 0, 1),
      bank.set_phase(1, 0.25), bank.reset();
  CHECK(bank.next() + static_cast<float>(bank.frequency(decltype(bank)::capacity - 1)) == 1);

  Unison<Square<float>, 2> unison{48000.0, Seed{1}};
  unison.set_detune(10), unison.set_spread(1), unison.set_width(0.5),
      unison.voices()[0].set_width(0.2), unison.set_phase_offset(0), unison.sync(0);
  unison.process(out, wraps, {.frequency = half});
  CHECK_NEAR(unison.frequency(), 0.5, 1e-6);
}

TEST_CASE("the public names of the tables") {
  constexpr std::array amplitudes{1.0, 0.5};
  static constexpr auto organ = StaticTable<q23, 64>::from_harmonics(amplitudes);
  static constexpr auto ramp = StaticTable<q23, 64>::from_function([](double p) { return p; }, 2);
  static constexpr StaticTable<q23, 2> pair{std::array{0.5, -0.5}};
  static_assert(ramp.cycles() == 2 && pair.size() == 2 &&
                StaticTable<float, 4>::sine(1).samples().size() == 4);
  const Table<q23> copy{organ.samples(), 1};
  CHECK(difference(
            copy.samples(),
            Table<q23>::from_harmonics(copy.size(), amplitudes, {}, copy.cycles()).samples()) == 0);

  Wavetable<q23, lookup::Round, AddressBits<32>> player{48000.0, organ};
  player.set_table(copy), player.set_increment(1.5);
  CHECK(player.increment() == 1.5);
  use_oscillator(player);

  const WavetableSet<q15> set{
      band_limit(Table<float>::sine(64).samples(), 64,
                 BandLimitOptions{.remove_dc = true, .normalise = true, .compact = true})};
  MorphingWavetable<q15> morphing{48000.0, set};
  morphing.set_table(set), morphing.set_position(1);
  Unison<MorphingWavetable<q15>, 2>{48000.0, Seed{1}, set}.set_position(1);
  CHECK(set.size_bytes() > set.frame_count());
  use_oscillator(morphing);
}

TEST_CASE("the public names of the noises") {
  using Taps = taps::Reciprocal<taps::Custom<23, 5>>;
  CHECK(taps::is_maximal(Taps::length, Taps::mask) == taps::is_maximal<taps::Maximal<23>>());
  CHECK(taps::find_maximal(23, 2).back() == Taps::mask);
  Lfsr<q15, format::Unipolar, Taps> lfsr{Seed{1}};
  lfsr.set_state(2), lfsr.discard(1);
  CHECK(lfsr.state() == 1);
  PinkNoise<q31> pink{48000.0, Seed{1}};
  pink.set_sample_rate(BrownNoise<q15>{44100.0, Seed{1}}.sample_rate());
  CHECK(pink.sample_rate() == 44100);
  static_assert(Generator<WhiteNoise<q15>> && !Oscillator<WhiteNoise<q15>>);
}

TEST_CASE("the public names of theory and measurement") {
  using namespace theory;
  const Tone tone{.shape = Shape::square, .hz = 1001, .sample_rate = 48000, .width = 0.5};
  for (const auto& list : {lines(tone), naive_lines(tone), sws_lines<kernel::Short>(tone, 1),
                           closed_form_lines(tone, 1)}) {
    const Line first =
        *std::find_if(list.begin(), list.end(), [](const Line& line) { return line.wanted; });
    CHECK_NEAR(first.hz, 1001, 1e-9);
    CHECK_NEAR(to_db(first.amplitude), to_db(std::abs(harmonic(tone, 1))), 0.05);
    CHECK(alias_db(list) <= distortion_db(list));
  }
  CHECK(alias_free_share<kernel::Standard>(to_db(KernelResponse<kernel::Linear>{}(0.5))) == 1);

  const Addressing table{.length = 512,
                         .cycles = 1,
                         .whole = 3,
                         .numerator = 1,
                         .denominator = any_increment,
                         .sample_rate = 48000};
  CHECK_NEAR(distortion_db(spurs<lookup::Truncate>(table)),
             total_distortion_db<lookup::Truncate>(512), 0.01);
  CHECK_NEAR(q_db(any_increment) - to_db(512), rough_distortion_db(512), 0.2);
  CHECK_NEAR(largest_spur_db<lookup::Round>(512, 2), to_db(structure_factor(1.0 / 512, 2, 1, 1)),
             0.01);
  CHECK(table.increment() < largest_alias_free_increment(512, 1));

  const Recursion form = recursion<q23>(Form::waveguide, 1000, 48000);
  CHECK_NEAR(form.growth * form.node_peaks[0],
             level_after_retune(Form::waveguide, form.hz, form.hz, 0.1, 48000), 1e-12);
  const Pseudonoise<format::Cast> cast{8};
  CHECK(cast.variance() == cast.autocovariance(0));

  const auto x = play(tuned<Sine<float>>(1001), spectral::Analyser::default_length / 8);
  const spectral::Analyser analyser{x.size(), 26};
  const spectral::Spectrum heard = analyser(x, 48000);
  CHECK(heard.power().size() > heard.lobe(1001).second);
  CHECK(heard.bin_hz() == 48000.0 / static_cast<double>(analyser.length()));
  const spectral::Score result = spectral::score(heard, {Shape::sine, 1001});
  const spectral::SineFit fit = spectral::fit_sine(x, 48000);
  CHECK_NEAR(result.alias_db, fit.thd_n_db, 3);
}

TEST_CASE("the public names of a voice") {
  use_oscillators<MorphingClassic<q31>, MorphingClassic<float, kernel::Long>, HardSync<Square<q15>>,
                  HardSync<MorphingClassic<double>>, WithLatency<GordonSmith<float>, 16>,
                  GordonSmith<q15, retune::Compensated, feedback::Error>,
                  Waveguide<q15, retune::Compensated, feedback::Error>,
                  Elliptical<q15, retune::Compensated, lattice::CaseIII, feedback::Error>>();
  const auto set = band_limit(std::vector{0.F, 1.F, 0.F, -1.F}, 4);
  Unison<HardSync<MorphingWavetable<float>>, 7> voice{48000.0, Seed{1}, set};
  voice.set_ratio(2), voice.set_voice_count(3), voice.reseed(Seed{2}),
      voice.voices()[0].set_table(set);
  voice.ramp_frequency(note_to_hz(69.0), 8), voice.ramp_position(1, 8);
  std::array<float, 64> left{}, right{}, values{};
  note_to_hz(values, values);
  mix_into(left, right, voice, 1.0F, values);
  CHECK_NEAR(voice.frequency(), 440, 1e-3);
  WithLatency<Square<float>, 20> late;
  late.ramp_width(0.25, 8);
  mix_into(left, late, 0.5F, {.frequency = values});
  CHECK_NEAR(late.phase(), 64 * note_to_hz(0) / 48000, 1e-6);

  CHECK(spectrum(play(tuned<Sine<float>>(1001))).without_lines(std::array{1001.0}).level_db(1001) ==
        -600);
  const double lowest = theory::lowest_frequency<q15>(theory::Form::waveguide, 48000);
  const theory::Roundoff noise =
      theory::roundoff<q15>(theory::Form::waveguide, 2 * lowest, 48000, 1000);
  CHECK((noise.holds && noise.offset < 0 && noise.level < 1 &&
         noise.thd_n_db > db(theory::rounding_floor<q15>(1))));
  CHECK(theory::rounded_alias_db<q15>(theory::lines({}), 48000, 0.5) > -100);
}

TEST_CASE("the public names of changes during a note, and of oversampling") {
  use_oscillators<WithCrossfade<Sine<q15>, 64>>();
  WithCrossfade<Unison<HardSync<Saw<float>>, 3>, 256> voice{48000.0, Seed{1}};
  voice.crossfade();
  voice.set_frequency(440), voice.ramp_ratio(2, 8), voice.set_remove_dc(true);
  voice.set_blend(0.5), voice.set_phase_spread(0), voice.set_voice_cents(0, -1200);
  voice.voices()[0].ramp_ratio(2, 8), voice.voices()[0].set_remove_dc(true);
  CHECK_NEAR(voice.voices()[0].frequency(), 220, 1e-6);

  SineBank<float, 2> bank;
  bank.ramp_partial(0, 440, 1, 8);
  std::array<float, 64> fast{};
  bank.process(fast);
  Decimator<float, 4> down;
  down.process(fast, std::span{fast}.first(16));
  down.reset();
  CHECK((down.latency == 26 && std::same_as<decltype(down)::sample_type, float>));
}

TEST_CASE("the public names of the predictions for sync, tables, DSF and noise") {
  using namespace theory;
  const Tone tone{};
  CHECK_NEAR(alias_db(synced_lines<kernel::Short>(tone, 1)),
             alias_db(morphing_lines<kernel::Short>(tone, 0.5, 1)), 0.01);
  CHECK(alias_db(wavetable_lines(tone, std::array{0.F, 1.F, 0.F, -1.F}, 2.0, true)) < -60);
  CHECK(dsf_lines(tone, 0.5, 1, true).size() > 50);
  CHECK(integrated_noise<float>(tone) > rounding_floor<float>());
  CHECK(bank_roundoff<q23>(440, 48000, 1000).thd_n_db <
        roundoff<q23>(Form::direct, 440, 48000, 1000, true).thd_n_db);
}

TEST_CASE("the public names of the meter for anyone's oscillator") {
  const spectral::SweepOptions options{.shape = theory::Shape::sine,
                                       .sample_rate = 48000,
                                       .width = 0.5,
                                       .low_hz = 1001,
                                       .high_hz = 1001,
                                       .pitches_per_octave = 1,
                                       .settle_samples = 0};
  const spectral::SweepResult result = spectral::sweep(Sine<float>{48000.0}, options);
  const spectral::SweepResult::Pitch& only = result.pitches.at(0);
  CHECK(result.worst.alias_db == only.score.alias_db);
  CHECK_FALSE(spectral::why_unmeasured({theory::Shape::saw, only.hz}, 64).empty());
}

TEST_CASE("the public names of saved sets") {
  const std::vector<std::byte> bytes = save_set(WavetableSet<q15>{});
  const ViewResult<q15> viewed = view_set<q15>(bytes);
  CHECK((viewed && *viewed.error() == 0 && viewed->frame_count() == 0));
  const std::array<unsigned char, 1> too_few{};
  CHECK_FALSE(view_set<q15>(too_few));
  Unison<MorphingWavetable<q15>, 2>{48000.0, Seed{1}}.set_table(*viewed);
}

TEST_CASE("the public names of the parts for one's own oscillator") {
  BlepBuffer<float> blep;
  blep.reset();
  blep.add_step(0.5, -2.0);
  blep.add_corner(0.5, 0.1);
  std::array<float, 32> audio{};
  for (float& sample : audio) sample = blep.next(-1.0F);
  CHECK(peak(audio) > 1);
  static_assert(BlepBuffer<float>::latency == 16 && BlepBuffer<q15, kernel::Short>::latency == 4);
  static_assert(std::same_as<BlepBuffer<q15>::sample_type, SyncDetector<q15>::sample_type>);

  SyncDetector<float> detector;
  std::array<float, 32> events{};
  detector.process(audio, events);
  detector.reset();
  for (int n = 1; n < SyncDetector<float>::latency; ++n) CHECK(detector.next(1.0F) == 0);
  CHECK(detector.next(1.0F) > 0);
}

TEST_CASE("the public names of the trains' scaling, and of a held output") {
  using polarity::Unipolar;
  static_assert(std::same_as<BlitSincM<q15>, BlitSincM<q15, Unipolar, scaling::ByArea>>);
  use_oscillators<BlitSws<q15, kernel::Short, Unipolar, scaling::ByPower>,
                  BlitSincM<q15, Unipolar, scaling::ByPeak>>();
  const std::array<theory::Line, 1> sine{{{1000, 1, true}}};
  CHECK(theory::held_lines(sine, 48000, 0.5, 2).back().hz == 47000);
}

TEST_CASE("the public names of the waveform switch") {
  use_oscillators<SwitchingClassic<float>, SwitchingClassic<q15, kernel::Short>>();
  SwitchingClassic<float> osc{48000.0};
  osc.set_frequency(1000);
  for (const ClassicShape shape :
       {ClassicShape::sine, ClassicShape::triangle, ClassicShape::saw, ClassicShape::square}) {
    osc.set_shape(shape);
    std::array<float, 96> out{};
    osc.process(out);
    CHECK(peak(out) > 0.9);
  }
  static_assert(SwitchingClassic<q15>::level == Square<q15>::level);
}

TEST_CASE("the public names of the voices in lanes") {
  using Vco = PolyVco<float, 2, kernel::Short>;
  static_assert(std::same_as<PolyVco<q15, 64>, PolyVco<q15, 64, kernel::Standard>>);
  static_assert(std::same_as<Vco::sample_type, float> && Vco::latency == 4 && Vco::level == 1);
  Vco vco{44100.0};
  vco.set_sample_rate(Vco{}.sample_rate());
  vco.set_frequency(1, 6000.0);
  vco.set_width(1, 0.25);
  vco.reset();
  vco.reset(0);
  vco.reset(1, 0.125);
  CHECK_NEAR(vco.frequency(1), 6000, 1e-6);

  std::array<std::array<float, 2>, 5> frames{};
  const std::array<float, 2> zeros{};
  vco.process(Vco::Outputs{
      .saw = frames[0], .square = frames[1], .triangle = frames[2], .sine = frames[3]});
  CHECK_NEAR(vco.phase(1), 0.25, 1e-9);
  vco.process(
      {.sine = frames[3]},
      Vco::Inputs{.frequency = zeros, .width = zeros, .sync = zeros, .sync_out = frames[4]});
  CHECK(vco.frequency(1) == 0);
}

TEST_CASE("the ensembles pass the waveform switch on") {
  Unison<HardSync<SwitchingClassic<float>>, 2> stack{48000.0, Seed{1}};
  stack.set_frequency(1000);
  stack.set_shape(ClassicShape::square);
  std::array<float, 96> out{};
  stack.process(out);
  CHECK(peak(out) > 0.5);
}
