#include "score.hpp"

#include <cstdio>
#include <numeric>
#include <sstream>

#include "note_finder.hpp"
#include "output.hpp"
#include "recording.hpp"

namespace lab {
namespace {

using namespace undula;

/// The score of one channel of a recording.
struct ChannelScore {
  std::size_t channel; ///< from 1 on
  std::span<const double> record;
  double start_seconds;
  theory::Tone tone; ///< at the pitch that was played
  spectral::Spectrum spectrum;
  spectral::Score score;
};

bool is_constant(std::span<const double> samples) {
  return std::all_of(samples.begin(), samples.end(), [&](double x) { return x == samples[0]; });
}

/// The part of a channel that the options name, or else its steady part.
std::span<const double> chosen_part(std::span<const double> samples, int rate,
                                    const ScoreRequest& request) {
  if (!request.start && !request.seconds) return steady_part(samples, rate);
  const auto size = static_cast<double>(samples.size());
  const double begin = request.start.value_or(0) * rate;
  if (begin >= size) {
    throw std::invalid_argument{"--start: the recording ends at " + std::to_string(size / rate) +
                                " s"};
  }
  const double count = std::min(request.seconds.value_or(size) * rate, size - begin);
  return samples.subspan(static_cast<std::size_t>(begin), static_cast<std::size_t>(count));
}

/// Scores the end of a channel's chosen part. A channel that is silent there has no score.
std::optional<ChannelScore> score_channel(const Recording& recording, std::size_t channel,
                                          const ScoreRequest& request) {
  const std::span<const double> all = recording.channels[channel - 1];
  const std::span<const double> part = chosen_part(all, recording.rate, request);
  constexpr std::size_t fewest_samples = 64; // fewer have no bins outside a single line's lobe
  if (part.size() < fewest_samples) {
    throw std::invalid_argument{request.file + " is too short to hold a tone: there are " +
                                std::to_string(part.size()) + " samples to score"};
  }
  auto record = part.last(std::min(part.size(), spectral::Analyser::default_length));
  if (is_constant(record)) return std::nullopt;

  theory::Tone tone{request.shape, 1, static_cast<double>(recording.rate), request.width};
  spectral::Spectrum spectrum = spectral::Analyser{record.size()}(record, tone.sample_rate);
  const double strongest_hz = find_pitch(spectrum, tone);
  tone.hz = request.hz.value_or(strongest_hz);
  if (tone.hz < spectrum.bin_hz()) {
    throw std::invalid_argument{"--hz: the recording is shorter than one cycle of that pitch"};
  }
  if (const std::size_t length = detail::length_to_score(part, tone); length != record.size()) {
    record = part.last(length);
    spectrum = spectral::Analyser{length}(record, tone.sample_rate);
  }

  const spectral::Score score = spectral::score(spectrum, tone);
  const bool is_resolved = !detail::is_nan(score.level_db);
  if (!is_resolved && !request.hz) {
    throw std::invalid_argument{request.file +
                                " is too short for its pitch to be found: there are " +
                                std::to_string(record.size()) + " samples to score"};
  }
  const bool is_mostly_noise = !detail::is_nan(score.alias_db) && score.alias_db > 0 && !request.hz;
  const bool has_no_tone = is_resolved && (detail::is_nan(score.cents) || is_mostly_noise);
  if (has_no_tone && request.hz) {
    throw std::invalid_argument{"--hz: there is no tone within 3% of " + detail::hz_text(tone.hz) +
                                "; the strongest line is at " + detail::hz_text(strongest_hz)};
  }
  if (has_no_tone)
    throw std::invalid_argument{request.file + " holds no steady tone of that shape"};
  if (!detail::is_nan(score.cents)) tone.hz *= std::exp2(score.cents / 1200);
  const double start = static_cast<double>(record.data() - all.data()) / tone.sample_rate;
  return ChannelScore{channel, record, start, tone, std::move(spectrum), score};
}

/// The scores of the channels that sound, or of the one that was asked for. They are not mixed,
/// since a mix can cancel aliases.
std::vector<ChannelScore> score_channels(const Recording& recording, const ScoreRequest& request) {
  const auto asked = static_cast<std::size_t>(request.channel);
  if (asked > recording.channels.size()) {
    throw std::invalid_argument{"--channel: the file has " +
                                std::to_string(recording.channels.size())};
  }
  if (request.hz.value_or(0) > recording.rate / 2.0) {
    throw std::invalid_argument{"--hz: must be half the rate or less, " +
                                std::to_string(recording.rate / 2)};
  }
  // A channel that lies 60 dB under the loudest holds only dither or crosstalk.
  constexpr double least_energy_ratio = 1e-6;
  std::vector<double> energies;
  for (const std::vector<double>& samples : recording.channels) {
    energies.push_back(std::inner_product(samples.begin(), samples.end(), samples.begin(), 0.0));
  }
  const double least_energy =
      least_energy_ratio * *std::max_element(energies.begin(), energies.end());

  std::vector<ChannelScore> scores;
  for (std::size_t channel = 1; channel <= recording.channels.size(); ++channel) {
    const bool is_wanted = asked == 0 ? energies[channel - 1] > least_energy : channel == asked;
    if (!is_wanted) continue;
    if (auto score = score_channel(recording, channel, request))
      scores.push_back(std::move(*score));
  }
  if (scores.empty()) throw std::invalid_argument{request.file + " is silent where it was scored"};
  return scores;
}

/// The channel with the most alias. One that has no figure is the worst of all.
const ChannelScore& worst_of(const std::vector<ChannelScore>& scores) {
  const ChannelScore* worst = scores.data();
  for (const ChannelScore& each : scores) {
    if (detail::is_nan(each.score.alias_db)) return each;
    if (each.score.alias_db > worst->score.alias_db) worst = &each;
  }
  return *worst;
}

/// The word length that the samples were rounded to, which may be less than the file's.
std::optional<int> word_length(const Recording& recording, std::span<const double> record) {
  for (const int bits : {8, 16}) {
    if (was_rounded_to(record, bits)) return bits;
  }
  return recording.bits;
}

/// The alias that rounding to so many bits would give a perfect tone at this level.
double floor_db(int bits, const ChannelScore& scored) {
  const double rate = scored.tone.sample_rate;
  const theory::Line whole_tone{scored.tone.hz, std::sqrt(scored.spectrum.band_power(0, rate)),
                                true};
  const double noise_rms = std::ldexp(1, 1 - bits) / std::sqrt(12.0);
  return detail::alias_with_noise_db({&whole_tone, 1}, noise_rms, rate);
}

/// A sentence for each limit that a channel does not keep.
std::vector<std::string> broken_limits(const std::vector<ChannelScore>& scores,
                                       const ScoreRequest& request) {
  spectral::Score worst = scores[0].score;
  for (const ChannelScore& each : scores) worst = detail::worse_of(worst, each.score);

  std::vector<std::string> failures;
  const auto check = [&](const std::string& name, double figure, std::optional<double> limit) {
    if (!limit) return;
    if (detail::is_nan(figure)) {
      failures.push_back("The " + name + " has a limit, and was not measured.");
    } else if (figure > *limit) {
      std::ostringstream sentence;
      sentence << "The " << name << " is " << figure << ", over the limit of " << *limit << '.';
      failures.push_back(sentence.str());
    }
  };
  check("alias (dB)", worst.alias_db, request.max_alias_db);
  check("droop (dB)", worst.droop_db, request.max_droop_db);
  check("pitch error (cents)", std::abs(worst.cents), request.max_cents);
  return failures;
}

/// All that is printed.
struct Report {
  struct Row {
    const char* key;
    const char* label;
    Figure figure;
  };
  std::vector<Row> rows;
  std::vector<Spur> spurs;
  std::vector<std::string> notes;
  std::vector<std::string> failures;
};

void add_notes_on_file(Report& report, const Recording& recording, const ChannelScore& scored) {
  if (recording.is_lossy) {
    report.notes.emplace_back("The file's encoding is lossy, and its errors count as alias.");
  }
  if (recording.is_cut) report.notes.emplace_back("The file is long, and only its start was read.");
  if (!recording.bits) return;
  const double full_scale = 1 - std::ldexp(1, 1 - *recording.bits);
  const auto is_clipped = [&](double x) { return std::abs(x) >= full_scale; };
  if (std::any_of(scored.record.begin(), scored.record.end(), is_clipped)) {
    report.notes.emplace_back(
        "The recording reaches full scale. If it clips, that counts as alias.");
  }
}

Report report_of(const Recording& recording, const ChannelScore& scored,
                 const ScoreRequest& request) {
  const spectral::Score& score = scored.score;
  const bool has_pitch = !detail::is_nan(score.cents);
  const std::optional<int> bits = word_length(recording, scored.record);
  const double floor = bits ? floor_db(*bits, scored) : detail::no_figure();
  Report report;
  report.rows = {{"alias_db", "alias (dB)", score.alias_db},
                 {"floor_db", "the file's own floor (dB)", floor},
                 {"droop_db", "droop (dB)", score.droop_db},
                 {"level_db", "level (dB)", score.level_db},
                 {"dc", "mean", score.dc},
                 {"hz", "pitch (Hz)", has_pitch ? Figure{scored.tone.hz} : Figure{}},
                 {"cents", "pitch error (cents)", request.hz ? Figure{score.cents} : Figure{}}};

  if (detail::is_nan(score.alias_db)) {
    std::string reason = spectral::why_unmeasured(scored.tone, scored.record.size());
    if (reason.empty()) reason = "the pitch lies at the limit of what so short a record can show";
    report.notes.push_back("Alias and droop are not measured, because " + reason + '.');
  } else {
    const bool is_sine = request.shape == theory::Shape::sine;
    const auto count = static_cast<std::size_t>(is_sine ? 1 : recording.rate / scored.tone.hz / 2);
    report.spurs = strongest_spurs(scored.spectrum.without(scored.tone.hz, count));
  }
  // Triangular dither raises the floor by 4.8 dB, and an alias at that level by 3 dB more.
  constexpr double near_floor_db = 8;
  if (bits && !detail::is_nan(score.alias_db) && score.alias_db < floor + near_floor_db) {
    report.notes.push_back(
        "The alias is near the floor of " + std::to_string(*bits) +
        " bits, so the oscillator may be cleaner. Record in 32-bit float to see.");
  }
  add_notes_on_file(report, recording, scored);
  return report;
}

void print_table(const Report& report, const std::string& file, const ChannelScore& scored) {
  const double rate = scored.tone.sample_rate;
  std::printf("%s, channel %zu, from %.3f to %.3f s at %.0f Hz\n", file.c_str(), scored.channel,
              scored.start_seconds,
              scored.start_seconds + static_cast<double>(scored.record.size()) / rate, rate);
  for (const Report::Row& row : report.rows) {
    std::printf("%-28s%s\n", row.label, row.figure.cell().c_str());
  }
  for (const Spur& spur : report.spurs) {
    std::printf("spur at %9.1f Hz (dB)   %s\n", spur.hz, Figure{spur.measured_db}.cell().c_str());
  }
  for (const std::string& note : report.notes) std::printf("%s\n", note.c_str());
  for (const std::string& failure : report.failures) std::printf("FAILED: %s\n", failure.c_str());
}

void print_json(const Report& report, const ChannelScore& scored) {
  std::printf(R"({"rate": %.0f, "channel": %zu, "start_seconds": %.12g, "samples": %zu)",
              scored.tone.sample_rate, scored.channel, scored.start_seconds, scored.record.size());
  for (const Report::Row& row : report.rows) {
    std::printf(",\n \"%s\": %s", row.key, row.figure.json().c_str());
  }
  std::printf(",\n \"spurs\": [");
  for (const Spur& spur : report.spurs) {
    std::printf("%s\n  {\"hz\": %.12g, \"measured_db\": %.12g}",
                &spur == report.spurs.data() ? "" : ",", spur.hz, spur.measured_db);
  }
  std::printf("],\n \"notes\": %s,\n \"failures\": %s,\n \"passed\": %s}\n",
              json_array(report.notes).c_str(), json_array(report.failures).c_str(),
              report.failures.empty() ? "true" : "false");
}

} // namespace

bool score(const ScoreRequest& request) {
  if (request.max_cents && !request.hz) {
    throw std::invalid_argument{
        "--max-cents: the pitch to hold it to is needed, by --hz or --note"};
  }
  const Recording recording = read_recording(request.file);
  const std::vector<ChannelScore> scores = score_channels(recording, request);
  const ChannelScore& worst = worst_of(scores);

  Report report = report_of(recording, worst, request);
  report.failures = broken_limits(scores, request);
  if (scores.size() > 1) {
    report.notes.push_back("Of the " + std::to_string(scores.size()) +
                           " channels that sound, this has the most alias. Limits hold for all.");
  }
  if (!request.plot.empty()) {
    plot_tone(request.plot, request.file, worst.record, worst.tone.hz, worst.tone.sample_rate,
              worst.spectrum);
  }
  if (request.json) {
    print_json(report, worst);
  } else {
    print_table(report, request.file, worst);
  }
  return report.failures.empty();
}

} // namespace lab
