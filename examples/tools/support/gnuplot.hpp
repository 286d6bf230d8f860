#pragma once

#include <array>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <sstream>

#include "files.hpp"
#include "plot.hpp"

namespace support {

/// Text as gnuplot reads it.
inline std::string quoted_text(const std::string& text) {
  std::string result = "'";
  for (const char c : text) result += c == '\'' ? "''" : std::string{c == '\n' ? ' ' : c};
  return result + "'";
}

/// Runs gnuplot commands into a PNG file.
inline void draw(const std::string& commands, const std::filesystem::path& png, int width,
                 int height) {
  const Draft picture{png.parent_path()};
  const Draft script{std::filesystem::temp_directory_path(), ".gp"};
  if (!std::ofstream{picture.path()}) throw std::runtime_error{"cannot write " + png.string()};
  std::ofstream{script.path()} << "set terminal pngcairo noenhanced font 'sans,11' size " << width
                               << ',' << height << "\nset output "
                               << quoted_text(absolute(picture.path()).string()) << '\n'
                               << commands;
  // NOLINTNEXTLINE(cert-env33-c): nothing of the user's is in the command.
  if (std::system(("gnuplot \"" + script.path().string() + '"').c_str()) != 0) {
    throw std::runtime_error{"a plot needs gnuplot, with its pngcairo terminal"};
  }
  picture.keep_as(png);
}

/// Each name stands to the right of its point, or to the left if another point is in its way. The
/// room that a name needs is reckoned for a logarithmic x and a y in dB.
inline std::string point_names(const Series& series, const std::string& ink) {
  std::ostringstream out;
  for (std::size_t i = 0; i < series.names.size(); ++i) {
    bool crowded = false;
    for (std::size_t j = 0; j < series.x.size(); ++j) {
      crowded = crowded || (series.x[j] > series.x[i] && series.x[j] < 3 * series.x[i] &&
                            std::abs(series.y[j] - series.y[i]) < 6);
    }
    out << "set label " << quoted_text(series.names[i]) << " at " << series.x[i] << ','
        << series.y[i] << (crowded ? " right offset -0.8,0" : " left offset 0.8,0")
        << " font ',10' tc rgb '" << ink << "'\n";
  }
  return out.str();
}

/// The commands for one plot. Marks take the colour of a line just before them.
inline std::string commands_for(const Plot& plot) {
  constexpr std::array colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#7a5c00"};
  std::ostringstream out;
  out << "reset\nset grid xtics ytics lt 1 lc rgb '#eeeeee'\n"
         "set key below horizontal Left reverse samplen 2 height 1\nset title "
      << quoted_text(plot.title) << "\nset xlabel " << quoted_text(plot.x_label) << "\nset ylabel "
      << quoted_text(plot.y_label) << "\nset yrange [" << plot.low << ':' << plot.high << "]\n"
      << (plot.log_x ? "set logscale x\n" : "");
  std::ostringstream curves;
  std::size_t colour = 0;
  for (std::size_t s = 0; s < plot.series.size(); ++s) {
    const Series& series = plot.series[s];
    const std::string data = "$series" + std::to_string(s);
    out << data << " << END\n";
    for (std::size_t i = 0; i < series.x.size(); ++i) {
      out << series.x[i] << ' ' << series.y[i] << '\n';
    }
    out << (series.x.empty() ? "0 -1000\n" : "") << "END\n";
    const bool follows =
        s > 0 && series.style == Series::marks && plot.series[s - 1].style == Series::line;
    if (!follows && series.style != Series::stems) ++colour;
    const std::string ink =
        series.style == Series::stems ? "#909090" : colours.at((colour - 1) % colours.size());
    curves << (s == 0 ? "plot " : ", ") << data
           << (series.style == Series::stems  ? " using 1:2:(0):(-1000) with vectors nohead"
               : series.style == Series::line ? " using 1:2 with lines lw 2"
                                              : " using 1:2 with points pt 6 ps 0.9 lw 1.5")
           << " lc rgb '" << ink << "' title " << quoted_text(series.label);
    out << point_names(series, ink);
  }
  return out.str() + curves.str() + '\n';
}

} // namespace support
