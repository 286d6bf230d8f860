#pragma once

#include <undula/core/accumulator/shaped.hpp>
#include <undula/wavetable/read.hpp>
#include <undula/wavetable/static_table.hpp>

namespace undula {

/// The width of a `Wavetable`'s address register, which spans the table. Hartmann's machine is
/// `AddressBits<24>` over 32768 samples.
template <int Bits> struct AddressBits { static constexpr int bits = Bits; };

/// Plays a borrowed table at any pitch by fractional addressing. `theory::spurs` predicts each line
/// of its distortion. Harmonics that pass Nyquist alias; for rich tables pick `MorphingWavetable`.
/// A restart by `.sync` is not band-limited; one by `HardSync` is. If the table holds several
/// cycles it is the whole table that restarts and wraps. Hartmann 1987.
template <Sample T, class Lookup = lookup::Linear, class Register = AddressBits<64>>
class Wavetable : public detail::Shaped<Wavetable<T, Lookup, Register>, T, detail::takes::motion,
                                        Register::bits> {
  using Base = typename Wavetable::Shaped;
  using Word = detail::Word<detail::Real<T>>;
  friend Base;

  static constexpr bool steps =
      std::same_as<Lookup, lookup::Truncate> || std::same_as<Lookup, lookup::Round>;
  static constexpr bool overshoots =
      std::same_as<Lookup, lookup::Cubic> || std::same_as<Lookup, lookup::Sinc>;
  static_assert(steps || overshoots || std::same_as<Lookup, lookup::Linear>,
                "the second argument of Wavetable is a type from undula::lookup");

public:
  static constexpr double level = detail::level_for<T>(overshoots ? 2 : 1);

  /// Silent until it has a table.
  using Base::Base;

  template <detail::TableOf<T> Table>
  Wavetable(double sample_rate, const Table& table) noexcept : Base{sample_rate} {
    set_table(table);
  }
  template <detail::TableOf<T> Table> Wavetable(double sample_rate, const Table&& table) = delete;

  /// Keeps pitch and phase. The table must outlive its use.
  template <detail::TableOf<T> Table> void set_table(const Table& table) noexcept {
    table_ = table.size() == 0 ? detail::TableView<T>{}
                               : detail::TableView<T>{table.samples().data(),
                                                      static_cast<std::uint32_t>(table.size()),
                                                      static_cast<std::uint32_t>(table.cycles())};
    if (table_.cycles == this->accumulator_.cycles()) return;
    this->accumulator_.set_cycles(table_.cycles);
    this->reapply(detail::Frequency{});
  }
  template <detail::TableOf<T> Table> void set_table(const Table&& table) = delete;

  /// Tunes in table samples for each output sample: Hartmann's I + gamma / M.
  void set_increment(double samples) noexcept {
    const double turns = detail::limit(samples / table_.length, 1.0);
    this->accumulator_.increment = {this->accumulator_.tuning().exactly(turns, 1), 0};
    this->ramps_.start(detail::Frequency{},
                       detail::Ramp::held(turns * table_.cycles * this->sample_rate()));
  }
  [[nodiscard]] double increment() const noexcept {
    return this->accumulator_.turns_at(this->ramps_.rest(detail::Frequency{}).from) * table_.length;
  }

private:
  // A binary phase cannot hold thirds, and an address a hair under a whole number would truncate
  // to the sample before. This nudge of 2^-31 of the table outweighs the shortfall.
  static constexpr Word nudge = steps && Register::bits == 64 ? detail::top<Word>(1ULL << 33) : 0;

  [[nodiscard]] auto shape() const noexcept {
    return [table = table_]<class W>(W phase) UNDULA_DETAIL_INLINE_LAMBDA {
      return detail::read(Lookup{}, table, W{phase + nudge});
    };
  }

  detail::TableView<T> table_;
};

template <class T, class Lookup, class Register>
inline constexpr bool detail::is_ours<Wavetable<T, Lookup, Register>> = true;

} // namespace undula
