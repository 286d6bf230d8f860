# Compiles every C++ snippet of the manual.  cmake -DSOURCE=... -DWORK=... -DCXX=... -P snippets.cmake
#
# The first snippet, and any marked `cpp file`, stand at file scope. Any other is a function's body.
# On the pages of recipes, each `cpp file` snippet must also stand in a header of examples/recipes,
# which the tests play.
# -DJUCE=... names the folder of JUCE's modules, which then take the place of their stand-ins.
cmake_minimum_required(VERSION 3.21)

file(READ ${CMAKE_CURRENT_LIST_DIR}/snippet_context.hpp program)
file(READ ${SOURCE}/examples/hello.cpp hello)
file(GLOB recipe_headers ${SOURCE}/examples/recipes/*.hpp)
set(recipes "")
foreach(header IN LISTS recipe_headers)
  file(READ ${header} text)
  string(APPEND recipes "${text}")
endforeach()
file(GLOB pages ${SOURCE}/README.md ${SOURCE}/docs/*.md)
set(count 0)
foreach(page IN LISTS pages)
  file(READ ${page} rest)
  while(rest MATCHES "```cpp( file)?\n(.*)")
    set(scope "${CMAKE_MATCH_1}")
    set(rest "${CMAKE_MATCH_2}")
    string(FIND "${rest}" "```" end)
    string(SUBSTRING "${rest}" 0 ${end} code)
    math(EXPR count "${count} + 1")
    if(count EQUAL 1 AND NOT code STREQUAL hello)
      message(SEND_ERROR "The README's first snippet is not examples/hello.cpp")
    endif()
    string(FIND "${recipes}" "${code}" place)
    if(scope AND page MATCHES "/(recipes|own-oscillator).md$" AND place LESS 0)
      message(SEND_ERROR "This is in no header of examples/recipes:\n${code}")
    endif()
    if(NOT scope AND count GREATER 1)
      set(code "void snippet_${count}() {\n${code}}\n")
    endif()
    string(APPEND program "#line 1 \"${page}, snippet ${count}\"\n${code}")
  endwhile()
endforeach()
if(count LESS 10)
  message(FATAL_ERROR "Found only ${count} snippets")
endif()

file(WRITE ${WORK}/snippets.cpp "${program}")
if(JUCE)
  set(juce -isystem ${JUCE} -DJUCE_GLOBAL_MODULE_SETTINGS_INCLUDED -DNDEBUG)
endif()
execute_process(COMMAND ${CXX} -std=c++20 -fsyntax-only -I${SOURCE}/include ${juce} ${WORK}/snippets.cpp
  COMMAND_ERROR_IS_FATAL ANY)
