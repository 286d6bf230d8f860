// The library among hostile macros, without exceptions or RTTI, in two translation units. On
// Windows it comes after <windows.h>.

#ifdef _WIN32
#include <windows.h>
#endif

#include "hostile_macros.hpp"

float other_sample();

int main() {
  undula::Triangle<float> triangle;
  return triangle.next() == other_sample() ? 0 : 1;
}
