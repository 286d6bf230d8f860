#pragma once

// What the lab does, once its options are read.

#include <string>

#include "request.hpp"

namespace lab {

void list();
void design(double target_db);
void render(Request request, double seconds, const std::string& file);

/// Draws too, if it is given a file for the `plot`.
void measure(const Request& request, bool json, const std::string& plot);

} // namespace lab
