# An input that a class does not take stops the compiler, with the message that docs/classes.md shows.
# cmake -DSOURCE=... -DWORK=... -DCXX=... -P refused_input.cmake
cmake_minimum_required(VERSION 3.21)

file(WRITE ${WORK}/pad.cpp [[
#include <undula/wavetable/morphing_wavetable.hpp>

void play(undula::MorphingWavetable<float>& pad, std::span<float> out, std::span<float> events) {
  pad.process(out, {.sync = events});
}
]])

execute_process(COMMAND ${CXX} -std=c++20 -fsyntax-only -I${SOURCE}/include ${WORK}/pad.cpp
  RESULT_VARIABLE status ERROR_VARIABLE messages)
if(status EQUAL 0)
  message(FATAL_ERROR "${CXX} accepts an input that the class does not take")
endif()

# The first error is the one that people read. It must be at their own line, and name the cause.
string(REGEX MATCH "pad\\.cpp:4:[^\n]*" first_error "${messages}")
if(NOT first_error MATCHES "ThisOscillatorDoesNotTakeThisInput" OR NOT messages MATCHES "docs/classes.md")
  message(FATAL_ERROR "${CXX} does not say why it refuses the input:\n${messages}")
endif()
