#include "../support/check.hpp"

TEST_CASE("WebAssembly takes the vectors, and not the plain loops") {
  CHECK(undula::detail::native_lanes<float> == 4);
}
