#pragma once

// What the lab does, once its options are read.

#include <string>

#include "request.hpp"

namespace lab {

void list();
void design(double target_db);
void render(Request request, double seconds, const std::string& file);

/// Prints the measurement of a steady tone, and draws it too if `plot` names a file.
void measure(const Request& request, bool json, const std::string& plot);

} // namespace lab
