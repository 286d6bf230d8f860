#pragma once

// Writes the few forms of JSON in which the engine answers the page.

#include <cmath>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "program.hpp"

namespace playground::json {

/// Values that are JSON already.
using Values = std::vector<std::string>;

inline std::string text(std::string_view words) {
  std::string quoted = "\"";
  for (const char letter : words) {
    if (letter == '"' || letter == '\\') quoted += '\\';
    quoted += letter;
  }
  return quoted + '"';
}

/// A figure that is missing or not finite becomes null, which the page shows as a dash.
inline std::string figure(std::optional<double> value) {
  return value && std::isfinite(*value) ? number(*value) : "null";
}

inline std::string joined(const Values& values) {
  std::string all;
  for (const std::string& value : values) {
    if (!all.empty()) all += ',';
    all += value;
  }
  return all;
}

inline std::string array(const Values& values) { return '[' + joined(values) + ']'; }

inline std::string object(std::initializer_list<std::pair<std::string_view, std::string>> fields) {
  Values members;
  for (const auto& [name, value] : fields) members.push_back(text(name) + ':' + value);
  return '{' + joined(members) + '}';
}

} // namespace playground::json
