// Prints a test that holds the playground's C++ for every kind, each in a namespace of its own.
// The sample types take turns.

#include <cstdio>
#include <sstream>

#include <playground/program.hpp>

#include "cases.hpp"

int main() {
  using namespace playground;
  std::ostringstream tests;
  tests << "#include \"same_sound.hpp\"\n";
  for (std::size_t k = 0; k < kinds::all<float>().size(); ++k) {
    if (kinds::all<float>()[k].family == kinds::Family::synced)
      continue; // the page syncs their slaves
    for (std::size_t s = 0; s < sounds.size(); ++s) {
      const std::size_t type = (k + 2 * s) % type_names.size();
      with_type(type, [&]<class T>(T /*sample*/) {
        const auto& kind = kinds::all<T>()[k];
        const Abilities can = abilities_of(kind, sounds[s]);
        const Program program{kind, can, within(sounds[s], can), type_names[type]};
        tests << program.includes() << "namespace case_" << k << '_' << s << " {\n"
              << program.body() << "TEST_CASE(\"" << kind.name << ' ' << s
              << "\") { check_same_sound<T, Sound>(\"" << kind.name << "\", sounds[" << s
              << "]); }\n}\n";
      });
    }
  }
  return std::fputs(tests.str().c_str(), stdout) < 0 ? 1 : 0;
}
