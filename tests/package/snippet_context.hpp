// What the manual's snippets take for granted.

#include <array>
#include <cstdio>
#include <vector>

#ifdef JUCE_GLOBAL_MODULE_SETTINGS_INCLUDED
#include <utility> // which JUCE 7 forgets

#include <juce_audio_processors/juce_audio_processors.h>
#else
// The signatures of as much of JUCE as a snippet uses.
namespace juce {
class MidiBuffer;
template <class T> struct AudioBuffer {
  T* getWritePointer(int channel);
  int getNumSamples() const;
};
struct AudioProcessor {
  void setLatencySamples(int samples);
  virtual void prepareToPlay(double rate, int most_samples) = 0;
  virtual void processBlock(AudioBuffer<float>& buffer, MidiBuffer& midi) = 0;
};
} // namespace juce
#endif

#include <undula/io.hpp>
#include <undula/spectral.hpp>
#include <undula/undula.hpp>

using namespace undula;

extern std::span<float> block, left, right;
