#pragma once

// Writes a saved set as C++ source.

#include <cstddef>
#include <ostream>
#include <span>
#include <string>

namespace lab {

/// The name of the array in a header of this stem: "warm-pad" gives `warm_pad_bytes`. The ending
/// keeps it from being a keyword.
inline std::string array_name(const std::string& stem) {
  std::string name;
  for (const char c : stem + "_bytes") {
    const bool is_letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
    const bool is_digit = c >= '0' && c <= '9';
    if (is_digit && name.empty()) name = "set_";
    if (is_letter || is_digit) {
      name += c;
    } else if (!name.empty() && name.back() != '_') {
      name += '_';
    }
  }
  return name;
}

/// Writes a header that defines the bytes as a constant array, which a linker puts in flash.
inline void write_header(std::ostream& out, std::span<const std::byte> bytes,
                         const std::string& name, const std::string& sample_type) {
  const std::string type = sample_type.starts_with('q') ? "undula::" + sample_type : sample_type;
  out << "#pragma once\n\n"
      << "// A saved wavetable set, written by `undula-lab embed`. To play it:\n//\n"
      << "//     const auto viewed = undula::view_set<" << type << ">(" << name << ");\n"
      << "//     if (viewed) player.set_table(*viewed);\n\n"
      << "#include <array>\n\n"
      << "// clang-format off\n"
      << "alignas(8) inline constexpr std::array<unsigned char, " << bytes.size() << "> " << name
      << "{";
  constexpr std::size_t bytes_per_line = 24; // at most 96 columns
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    if (i % bytes_per_line == 0) out << "\n  ";
    out << std::to_integer<int>(bytes[i]) << ',';
  }
  out << "\n};\n// clang-format on\n";
}

} // namespace lab
