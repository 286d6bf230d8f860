#pragma once

#include <string>
#include <vector>

#include "exhibit.hpp"

namespace exhibits {

/// Functions that each measure one exhibit.
using Exhibits = std::vector<Exhibit (*)()>;

struct Paper {
  std::string name;
  Exhibits exhibits;
};

Exhibits hartmann();
Exhibits stilson_smith_spectra();
Exhibits stilson_smith_sums();
Exhibits dattorro_sinusoids();
Exhibits dattorro_table_8();
Exhibits dattorro_roundoff();
Exhibits dattorro_noise();
Exhibits nam();

inline std::vector<Paper> papers() {
  const auto joined = [](const std::vector<Exhibits>& parts) {
    Exhibits all;
    for (const Exhibits& part : parts) all.insert(all.end(), part.begin(), part.end());
    return all;
  };
  return {
      {"Hartmann 1987: fractional addressing", hartmann()},
      {"Stilson and Smith 1996: band-limited impulse trains",
       joined({stilson_smith_spectra(), stilson_smith_sums()})},
      {"Dattorro 2002: recursive sinusoids and pseudonoise",
       joined({dattorro_sinusoids(), dattorro_table_8(), dattorro_roundoff(), dattorro_noise()})},
      {"Nam 2005: the elliptical oscillator", nam()}};
}

// These two exhibits can also be measured with a fault, to show that their limits would catch it.

/// Table 8's columns for the direct form, in words that are `lost_bits` shorter than they claim.
Exhibit direct_form_purity(std::size_t lost_bits);

/// Nam's Fig. 13 or 15, with the modulation at `share_of_depth` times what it should be.
Exhibit elliptical_fm(int figure, double share_of_depth);

} // namespace exhibits
