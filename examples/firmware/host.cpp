#include <cstdio>

#include "board.hpp"

void firmware::print(const char* text) { std::fputs(text, stdout); }

int main() { firmware::run(); }
std::uint32_t firmware::instructions() { return 0; }
void firmware::watch_stack() {}
std::uint32_t firmware::stack_used() { return 0; }
