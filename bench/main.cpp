// Prints the cost a sample of every row, then the ratios that the project aims at.
//
//   undula-bench [--table=FILE] [--benchmark_filter=REGEX] [other Google Benchmark options]

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <fstream>
#include <map>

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
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration) continue;
      const auto place =
          nanoseconds.try_emplace(run.run_name.function_name, run.GetAdjustedRealTime()).first;
      place->second = std::min(place->second, run.GetAdjustedRealTime());
    }
  }

  std::map<std::string, double> nanoseconds;
};

/// `row` should be at least `times` as fast as `other`.
struct Aim {
  const char* row;
  const char* other;
  double times;
};

constexpr std::array aims{
    Aim{"saw", "baseline polyBLEP", 4},
    Aim{"saw, 4186 Hz", "baseline polyBLEP, 4186 Hz", 1},
    Aim{"square", "baseline polyBLEP", 2.5},
    Aim{"triangle", "baseline polyBLEP", 2.5},
    Aim{"saw next()", "baseline polyBLEP", 0.5},
    Aim{"saw .frequency", "baseline polyBLEP .frequency", 1.5},
    Aim{"saw-sws", "STK BlitSaw", 30},
    Aim{"saw-sincm", "STK BlitSaw", 10},
    Aim{"saw-dsf", "STK BlitSaw", 10},
    Aim{"sine", "SLEEF sinf u35", 2},
    Aim{"sine-bank, each of 1024", "SLEEF sinf u35", 7},
    Aim{"sine-bank, each of 1024", "baseline multiply-add", 0.8 / 3}, // it takes three
    Aim{"table-linear", "baseline table", 1.2},
    Aim{"morphing", "baseline table", 1.0 / 4},
    Aim{"lfsr", "baseline LFSR", 6},
    Aim{"white-noise", "baseline LFSR", 6},
    Aim{"pink-noise", "baseline LFSR", 1.5},
    Aim{"unison-saw", "saw", 1.0 / 8},
    Aim{"unison-saw, stereo", "saw", 1.0 / 8},
    Aim{"saw, each of 1000", "saw, each of 10", 1 / 1.5},
};

void print_aims(const std::map<std::string, double>& cost) {
  std::printf("\n%-26s %-30s %8s %8s\n", "speed of", "against", "times", "aim");
  for (const auto& [row, other, times] : aims) {
    if (!cost.contains(row) || !cost.contains(other)) continue;
    const double ratio = cost.at(other) / cost.at(row);
    std::printf("%-26s %-30s %8.3f %8.3f%s\n", row, other, ratio, times,
                ratio < times ? "  short" : "");
  }
  std::printf("The aims are for -O3 -march=native. With plain -O2 the saw's is 1.5.\n");
}

void print_build_costs() {
  std::printf("\n%-34s %10s %10s\n", "band_limit, frames of 2048", "seconds", "MB");
  for (const auto& [frames, compact] : {std::pair{256U, false}, {256U, true}, {2560U, false}}) {
    std::vector<float> samples(std::size_t{frames} * 2048);
    undula::WhiteNoise<float>{undula::Seed{1}}.process(samples);
    const auto start = std::chrono::steady_clock::now();
    const auto set = undula::band_limit(samples, 2048, {.compact = compact});
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    std::printf("%-5u%-29s %10.2f %10.1f\n", frames, compact ? "compact" : "", time.count(),
                static_cast<double>(set.size_bytes()) / 1e6);
  }
}

} // namespace

int main(int argc, char** argv) try {
  std::vector<std::string> words{argv[0], "--benchmark_min_time=0.01", "--benchmark_repetitions=11",
                                 "--benchmark_enable_random_interleaving=true"};
  std::ofstream table;
  for (const std::string word : std::span{argv, static_cast<std::size_t>(argc)}.subspan(1)) {
    if (!word.starts_with("--table=")) {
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
  bench::add_library(rows);
  for (const bench::Row& row : rows) {
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns it.
    benchmark::RegisterBenchmark(row.name.c_str(), [&row](benchmark::State& state) {
      const auto work = row.prepare();
      work();
      while (state.KeepRunning()) work();
    });
  }
  std::printf("%s; float, 440 Hz at 48 kHz and blocks of 128 unless a row says otherwise\n",
              BENCH_BUILD);
  std::fflush(stdout);
  Fastest fastest;
  const std::size_t ran = benchmark::RunSpecifiedBenchmarks(&fastest);

  std::printf("\n%-34s %10s %10s\n", "", "ns/sample", "alias, dB");
  std::map<std::string, double> cost;
  for (const bench::Row& row : rows) {
    if (!fastest.nanoseconds.contains(row.name)) continue;
    const double each = cost[row.name] = fastest.nanoseconds[row.name] / row.units;
    std::printf("%-34s %10.3f", row.name.c_str(), each);
    if (row.alias_db) {
      const double alias = row.alias_db();
      std::printf(" %10.1f", alias);
      table << row.name << '\t' << each << '\t' << alias << '\n';
    }
    std::printf("\n");
  }
  print_aims(cost);
  if (ran == rows.size()) print_build_costs();
} catch (const std::exception& error) {
  std::fprintf(stderr, "undula-bench: %s\n", error.what());
  return 1;
}
