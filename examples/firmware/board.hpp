#pragma once

namespace firmware {

/// The program, and what it needs of the machine. cortex_m.cpp and host.cpp each provide one.
void run();
void print(const char* text);

} // namespace firmware
