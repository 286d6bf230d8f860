// Prints the cost a sample in a patch and in lanes, beside the peers'; with --all, of every other
// row too.
//
//   undula-bench [--all] [--table=FILE] [--benchmark_filter=REGEX] [other Google Benchmark options]

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <map>
#include <utility>

#include <benchmark/benchmark.h>
#include <undula/noise.hpp>
#include <undula/spectral.hpp>

#include "rows.hpp"

namespace {

/// Keeps each row's fastest pass: on a busy machine, noise only ever adds.
class Fastest : public benchmark::BenchmarkReporter {
public:
  bool ReportContext(const Context& /*context*/) override { return true; }
  void ReportRuns(const std::vector<Run>& runs) override {
    if (runs.empty() || runs[0].run_type == Run::RT_Iteration) std::fputc('.', stderr);
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration) continue;
      const auto place =
          nanoseconds.try_emplace(run.run_name.function_name, run.GetAdjustedRealTime()).first;
      place->second = std::min(place->second, run.GetAdjustedRealTime());
    }
  }

  std::map<std::string, double> nanoseconds;
};

/// The rows whose names begin with one prefix, which are printed together.
struct Section {
  std::string_view prefix;
  const char* title;
  const char* unit; ///< the heading of a last column, if there is one
};

constexpr Section patch{
    "patch: ", "The patch: 32 voices in blocks of 32, each retuned and added to a bus",
    "vector polyBLEPs"};
constexpr Section lanes{
    "lanes: ", "Voices in lanes: a frame a call, under vibrato and PWM; the cost is one channel's",
    ""};
constexpr Section others{"", "One voice at 440 Hz in blocks of 128, unless a row says otherwise",
                         ""};

const Section* section_of(const bench::Row& row) {
  if (row.name.starts_with(patch.prefix)) return &patch;
  if (row.name.starts_with(lanes.prefix)) return &lanes;
  return &others;
}

/// Prints the rows of a section that ran. Each with an alias goes to `table` too.
void print_rows(const bench::Rows& rows, const Fastest& fastest, const Section* section,
                std::ostream& table) {
  double unit = 0;
  bool headed = false;
  for (const bench::Row& row : rows) {
    if (section_of(row) != section || !fastest.nanoseconds.contains(row.name)) continue;
    if (!std::exchange(headed, true)) {
      std::printf("\n%s\n%-42s %10s %10s %17s\n", section->title, "", "ns/sample", "alias, dB",
                  section->unit);
    }
    const double each = fastest.nanoseconds.at(row.name) / row.units;
    if (row.name == "patch: vector polyBLEP") unit = each;
    std::printf("%-42s %10.3f", row.name.c_str() + section->prefix.size(), each);
    if (row.alias_db) {
      const double alias = row.alias_db();
      if (std::isnan(alias)) {
        std::printf(" %10s", "-"); // the record cannot show it
      } else {
        std::printf(" %10.1f", alias);
        table << row.name << '\t' << each << '\t' << alias << '\n';
      }
    }
    if (unit > 0) std::printf(" %*.2f", row.alias_db ? 17 : 28, each / unit);
    std::printf("\n");
  }
}

void print_build_costs() {
  std::printf("\n%-42s %10s %10s\n", "band_limit, frames of 2048", "seconds", "MB");
  for (const auto& [frames, compact] : {std::pair{256U, false}, {256U, true}, {2560U, false}}) {
    std::vector<float> samples(std::size_t{frames} * 2048);
    undula::WhiteNoise<float>{undula::Seed{1}}.process(samples);
    const auto start = std::chrono::steady_clock::now();
    const auto set = undula::band_limit(samples, 2048, {.compact = compact});
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    std::printf("%-5u%-37s %10.2f %10.1f\n", frames, compact ? "compact" : "", time.count(),
                static_cast<double>(set.size_bytes()) / 1e6);
  }
}

} // namespace

int main(int argc, char** argv) try {
  std::vector<std::string> words{argv[0], "--benchmark_min_time=0.01", "--benchmark_repetitions=11",
                                 "--benchmark_enable_random_interleaving=true"};
  std::ofstream table;
  bool all = false;
  bool filtered = false;
  for (const std::string word : std::span{argv, static_cast<std::size_t>(argc)}.subspan(1)) {
    filtered = filtered || word.starts_with("--benchmark_filter");
    if (word == "--all") {
      all = true;
    } else if (!word.starts_with("--table=")) {
      words.push_back(word);
    } else if (table.open(word.substr(8)); !table) {
      throw std::runtime_error{"cannot write " + word.substr(8)};
    }
  }
  std::vector<char*> arguments;
  arguments.reserve(words.size());
  for (std::string& word : words) arguments.push_back(word.data());
  int count = static_cast<int>(arguments.size());
  benchmark::Initialize(&count, arguments.data());
  if (benchmark::ReportUnrecognizedArguments(count, arguments.data())) return 2;

  bench::Rows rows;
  bench::add_baselines(rows);
  bench::add_peers(rows);
  bench::add_moving_patch(rows);
  bench::add_patch(rows);
  bench::add_lanes(rows);
  bench::add_library(rows);
  bench::add_parts(rows);
  std::erase_if(
      rows, [&](const bench::Row& row) { return !all && !filtered && section_of(row) == &others; });
  for (const bench::Row& row : rows) {
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns it.
    benchmark::RegisterBenchmark(row.name.c_str(), [&row](benchmark::State& state) {
      const auto work = row.prepare();
      work();
      while (state.KeepRunning()) work();
    });
  }
  std::printf("%s; float at 48 kHz\n", BENCH_BUILD);
  std::fflush(stdout);
  std::fputs("Measuring", stderr);
  Fastest fastest;
  benchmark::RunSpecifiedBenchmarks(&fastest);
  std::fputc('\n', stderr);

  for (const Section* section : {&patch, &lanes, &others})
    print_rows(rows, fastest, section, table);
  if (all && !filtered) print_build_costs();
  if (!all && !filtered) std::printf("\nFor every class, input and sample type, add --all.\n");
} catch (const std::exception& error) {
  std::fprintf(stderr, "undula-bench: %s\n", error.what());
  return 1;
}
