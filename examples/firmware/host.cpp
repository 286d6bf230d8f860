#include <cstdio>

#include "board.hpp"

void firmware::print(const char* text) { std::fputs(text, stdout); }

int main() { firmware::run(); }
