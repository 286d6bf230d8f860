// What the manual's snippets take for granted.

#include <array>
#include <cstdio>
#include <vector>

#include <undula/io.hpp>
#include <undula/spectral.hpp>
#include <undula/undula.hpp>

using namespace undula;

extern std::span<float> block, left, right;

// The signatures of as much of JUCE as a snippet uses.
namespace juce {
class MidiBuffer;
template <class T> struct AudioBuffer {
  T* getWritePointer(int channel);
  int getNumSamples() const;
};
} // namespace juce
