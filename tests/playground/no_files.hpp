#pragma once

// Debian's libc++ for WASI has no file streams, and Catch2 names them. These never open.

#include <sstream>

template <> class std::basic_ifstream<char> : public std::istringstream {
public:
  explicit basic_ifstream(const char* /*path*/) {}
  static bool is_open() { return false; }
};

template <> class std::basic_ofstream<char> : public std::ostringstream {
public:
  void open(const char* /*path*/) { setstate(failbit); }
};
