// Measures every exhibit of the papers, and prints its verdict.   conformance_tests [--all]

#include <algorithm>
#include <cstdio>
#include <exception>
#include <string>
#include <string_view>
#include <tuple>

#include "exhibits/papers.hpp"

namespace {

using namespace exhibits;

void print_line(const std::string& source, const std::string& label, const std::string& paper,
                const std::string& theory, const std::string& ours, const std::string& limit,
                const std::string& verdict) {
  std::printf("%-16s %-52s %9s %9s %9s  %-17s %s\n", source.c_str(), label.c_str(), paper.c_str(),
              theory.c_str(), ours.c_str(), limit.c_str(), verdict.c_str());
}

void print_row(const Exhibit& exhibit, const Row& row, const std::string& verdict) {
  const Limit* const limit = row.tightest_limit();
  print_line(exhibit.source, row.label, to_text(row.paper), to_text(row.predicted),
             to_text(row.measured), limit ? to_text(*limit) : "-", verdict);
}

/// The row that stands for an exhibit: the nearest to its limit, and if it can be, one for which
/// the paper gives a value.
const Row& tightest_row(const Exhibit& exhibit) {
  const auto rank = [](const Row& row) {
    return std::tuple{!row.limits.empty(), row.paper.has_value(), row.share_of_limit()};
  };
  return *std::max_element(exhibit.rows.begin(), exhibit.rows.end(),
                           [&](const Row& a, const Row& b) { return rank(a) < rank(b); });
}

void print(const Exhibit& exhibit, bool every_row) {
  if (exhibit.passes() && !every_row) {
    print_row(exhibit, tightest_row(exhibit), "pass");
    return;
  }
  for (const Row& row : exhibit.rows) {
    if (every_row || !row.passes()) print_row(exhibit, row, verdict_of(row));
  }
}

} // namespace

int main(int argc, char** argv) try {
  const bool every_row = argc == 2 && std::string_view{argv[1]} == "--all";
  if (argc > 1 && !every_row) {
    std::fputs("usage: ./run conformance [--all]\n", stderr);
    return 2;
  }

  int count = 0;
  int failed = 0;
  for (const Paper& paper : papers()) {
    std::printf("\n%s\n", paper.name.c_str());
    print_line("", "", "paper", "theory", "ours", "limit", "verdict");
    for (const auto measure : paper.exhibits) {
      const Exhibit exhibit = measure();
      print(exhibit, every_row);
      std::fflush(stdout);
      ++count;
      if (!exhibit.passes()) ++failed;
    }
  }
  std::printf("\n%d of %d exhibits pass.\n", count - failed, count);
  if (!every_row)
    std::puts("A line shows the value nearest to its limit; --all shows every value.");
  return failed == 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "conformance: %s\n", error.what());
  return 1;
}
