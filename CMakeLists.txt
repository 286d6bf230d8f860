cmake_minimum_required(VERSION 3.21)

file(STRINGS include/undula/version.hpp version_lines REGEX "^#define UNDULA_VERSION_")
string(REGEX MATCHALL "[0-9]+" version "${version_lines}")
list(JOIN version "." version)
project(undula VERSION ${version} LANGUAGES CXX)

include(GNUInstallDirs)

add_library(undula INTERFACE)
target_compile_features(undula INTERFACE cxx_std_20)
target_include_directories(undula INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

# These two look for nothing. They use the dependency's target if the project that links them has
# one, and the compiler's own search paths if not.
add_library(undula_spectral INTERFACE)
target_link_libraries(undula_spectral INTERFACE undula $<TARGET_NAME_IF_EXISTS:kissfft::kissfft>)
add_library(undula_io INTERFACE)
target_link_libraries(undula_io INTERFACE undula
  $<IF:$<TARGET_EXISTS:SndFile::sndfile>,SndFile::sndfile,sndfile>)

add_library(undula::undula ALIAS undula)
foreach(part spectral io)
  add_library(undula::${part} ALIAS undula_${part})
  set_target_properties(undula_${part} PROPERTIES EXPORT_NAME ${part})
endforeach()

option(UNDULA_INSTALL "Install the headers and the CMake package" ${PROJECT_IS_TOP_LEVEL})
if(UNDULA_INSTALL)
  include(cmake/install.cmake)
endif()

if(PROJECT_IS_TOP_LEVEL)
  option(BUILD_TESTING "Build the tests, the examples and the benchmark" ON)
  if(BUILD_TESTING)
    enable_testing()
    include(cmake/development.cmake)
    add_subdirectory(examples)
    add_subdirectory(tests)
    if(NOT UNDULA_LIBRARY_TESTS_ONLY)
      add_subdirectory(bench)
    endif()
  endif()
endif()
