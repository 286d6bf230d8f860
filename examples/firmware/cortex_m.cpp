// All the start-up code that a Cortex-M needs here. It talks to the debugger by semihosting.

#include <cstdint>

#include "board.hpp"

extern "C" {
extern std::uint32_t stack_top[], data_image[], data_start[], data_end[], bss_end[];
}

namespace {

void semihost(std::uintptr_t operation, std::uintptr_t argument) {
  __asm__ volatile("mov r0, %0\n mov r1, %1\n bkpt 0xab"
                   :
                   : "r"(operation), "r"(argument)
                   : "r0", "r1", "memory");
}

constexpr std::uintptr_t write_text = 0x04;
constexpr std::uintptr_t stop = 0x18;

constexpr std::uint32_t paint = 0xA5C3'5A3C;
std::uint32_t* watched_from;

void fault() { semihost(stop, 0x20023); }

void reset() {
#ifdef __ARM_FP // the FPU starts switched off
  *reinterpret_cast<volatile std::uint32_t*>(0xE000'ED88) = 0xF << 20;
#endif
  const std::uint32_t* from = data_image;
  for (std::uint32_t* to = data_start; to < bss_end; ++to) *to = to < data_end ? *from++ : 0;
  firmware::run();
  semihost(stop, 0x20026);
}

[[gnu::used, gnu::section(".vectors")]] const struct {
  std::uint32_t* stack;
  void (*on_reset)();
  void (*on_nmi)();
  void (*on_fault)();
} vectors{stack_top, reset, fault, fault};

} // namespace

void firmware::print(const char* text) {
  semihost(write_text, reinterpret_cast<std::uintptr_t>(text));
}

// QEMU runs this board's counter at 25 MHz, and `check` gives each instruction 128 ns of its time.
std::uint32_t firmware::instructions() {
  return static_cast<std::uint32_t>(
      std::uint64_t{*reinterpret_cast<volatile std::uint32_t*>(0x4002'8018)} * 40 / 128);
}

void firmware::watch_stack() {
  __asm__ volatile("mov %0, sp" : "=r"(watched_from));
  for (volatile std::uint32_t* word = bss_end; word < watched_from; ++word) *word = paint;
}

std::uint32_t firmware::stack_used() {
  const volatile std::uint32_t* word = bss_end;
  while (*word == paint) ++word;
  return static_cast<std::uint32_t>(watched_from - word) * sizeof *word;
}
