// Ensembles within ensembles keep the promises too.

#include <kinds/adapter.hpp>

#include "same_stream.hpp"

using namespace contract;
using namespace undula;

namespace {

template <class G> auto nested(std::string_view name) {
  return kinds::describe<G>({name, "", Family::unison}, [](double rate, const auto& /*material*/) {
    if constexpr (std::constructible_from<G, double, Seed>) {
      return G{rate, Seed{1}};
    } else {
      return G{rate};
    }
  });
}

} // namespace

TEMPLATE_TEST_CASE("nested ensembles give one stream by blocks, inputs and next", "[contract]",
                   float, q23) {
  using T = TestType;
  for (const auto& kind :
       {nested<WithCrossfade<Unison<HardSync<MorphingClassic<T>>, 3>, 100>>("the stack"),
        nested<HardSync<Unison<Triangle<T>, 2>>>("a synced unison"),
        nested<Unison<WithLatency<Triangle<T>, 40>, 2>>("late voices")}) {
    INFO(kind.name);
    check_blocks(kind);
    check_ramps(kind);
    check_inputs(kind);
  }
}
