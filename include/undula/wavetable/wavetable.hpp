#pragma once

#include <undula/core/accumulator/shaped.hpp>
#include <undula/wavetable/read.hpp>
#include <undula/wavetable/static_table.hpp>

namespace undula {

/// The number of bits in a `Wavetable`'s phase accumulator, from 2 to 64. Its whole range spans the
/// table, so fewer bits tune more coarsely. Hartmann's machine is `AddressBits<24>` over 32768
/// samples.
template <int Bits> struct AddressBits { static constexpr int bits = Bits; };

/// Plays one borrowed `Table` or `StaticTable` at any pitch, by stepping through it a fractional
/// number of samples at a time (Hartmann 1987). `Lookup` says how it reads between the samples, and
/// `theory::spurs` predicts each line of the distortion that results.
///
/// Pick it for sines, for LFO shapes, or where memory is short. It does not band-limit, so
/// harmonics that pass Nyquist alias; for rich tables pick `MorphingWavetable`. A restart by
/// `.sync` is not band-limited either; one by `HardSync` is. If the table holds several cycles, it
/// is the whole table that restarts and wraps.
///
///     const auto table = Table<float>::sine(2048);
///     Wavetable<float> tone{48000.0, table};
///     tone.set_frequency(440.0);
///     tone.process(block);
///
/// Its own calls are `set_table`, `set_increment` and `increment`. It inherits these, from
/// `PhaseOscillator` and `Playable`:
/// - `set_frequency`, `ramp_frequency`, `frequency`, `set_sample_rate` and `sample_rate`;
/// - `reset`, `phase`, `set_phase_offset`, `sync` and `sync_out`;
/// - `next`, and `process` with the inputs `.frequency`, `.phase`, `.sync` and `.sync_out`.
template <Sample T, class Lookup = lookup::Linear, class Register = AddressBits<64>>
class Wavetable : public detail::Shaped<Wavetable<T, Lookup, Register>, T, detail::takes::motion,
                                        Register::bits> {
  using Base = typename Wavetable::Shaped;
  using Word = detail::Word<detail::Real<T>>;
  friend Base;

  static constexpr bool reads_one_sample =
      std::same_as<Lookup, lookup::Truncate> || std::same_as<Lookup, lookup::Round>;
  static constexpr bool overshoots =
      std::same_as<Lookup, lookup::Cubic> || std::same_as<Lookup, lookup::Sinc>;
  static_assert(reads_one_sample || overshoots || std::same_as<Lookup, lookup::Linear>,
                "the second argument of Wavetable is a type from undula::lookup");

public:
  static constexpr double level = detail::level_for<T>(overshoots ? 2 : 1);

  /// The oscillator is silent until it has a table.
  using Base::Base;

  template <detail::TableOf<T> Table>
  Wavetable(double sample_rate, const Table& table) noexcept : Base{sample_rate} {
    set_table(table);
  }
  template <detail::TableOf<T> Table> Wavetable(double sample_rate, const Table&& table) = delete;

  /// Changes the table, and keeps pitch and phase. The table is borrowed, so it must outlive its
  /// use, and a temporary one does not compile.
  template <detail::TableOf<T> Table> void set_table(const Table& table) noexcept {
    if (table.size() == 0) {
      table_ = {};
    } else {
      table_ = {table.samples().data(), static_cast<std::uint32_t>(table.size()),
                static_cast<std::uint32_t>(table.cycles())};
    }

    // The accumulator spans the whole table, so another number of cycles needs another increment.
    if (table_.cycles == this->accumulator_.cycles()) return;
    this->accumulator_.set_cycles(table_.cycles);
    this->reapply(detail::Frequency{});
  }
  template <detail::TableOf<T> Table> void set_table(const Table&& table) = delete;

  /// Sets the pitch as the number of table samples to step for each output sample. This is
  /// Hartmann's I + gamma / M.
  void set_increment(double samples) noexcept {
    // A turn is one pass through the whole table.
    const double turns = detail::limit(samples / table_.length, 1.0);
    const double hz = turns * table_.cycles * this->sample_rate();
    this->accumulator_.increment = {this->accumulator_.tuning().exactly(turns, 1), 0};
    this->ramps_.start(detail::Frequency{}, detail::Ramp::held(hz));
  }

  /// The number of table samples that the oscillator really steps for each output sample.
  [[nodiscard]] double increment() const noexcept {
    const double hz = this->ramps_.rest(detail::Frequency{}).from;
    return this->accumulator_.turns_at(hz) * table_.length;
  }

private:
  /// A binary phase cannot hold a fraction such as a third. An address that should be a whole
  /// number may fall just short of it, and would truncate to the sample before. So the phase is
  /// read 2^-31 of the table ahead, which outweighs the increment's rounding for millions of
  /// samples. A shorter accumulator models a real machine, and is read as it is.
  static constexpr bool is_nudged = reads_one_sample && Register::bits == detail::phase_bits;
  static constexpr detail::Phase nudge_phase = detail::Phase{1} << (detail::phase_bits - 31);
  static constexpr Word nudge = is_nudged ? detail::top<Word>(nudge_phase) : 0;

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
