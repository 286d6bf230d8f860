add_library(test_support OBJECT support/main.cpp support/allocations.cpp)
target_link_libraries(test_support PUBLIC Catch2::Catch2 PRIVATE undula_warnings)
if(NOT MSVC)
  target_compile_options(test_support PRIVATE -O0) # optimising Catch2 takes half a minute
endif()

file(GLOB contract_sources CONFIGURE_DEPENDS contract/*.cpp)
undula_program(contract_tests SOURCES ${contract_sources} LINK test_support kinds)
add_test(NAME contract COMMAND contract_tests)
