#include "cli/terminal/interrupt.hpp"

#include <unistd.h>

#include <csignal>

#include "cli/command.hpp"

namespace ecosweep::cli {
namespace {

std::atomic<bool> interrupt_flag = false;
std::atomic<int> interrupting_signal = SIGTERM;

void note_interrupt(int signal) {
  interrupting_signal = signal;
  if (interrupt_flag.exchange(true)) _exit(interrupted_by(signal));
}

void handle_interrupts_with(void (*handler)(int)) {
  for (const int signal : {SIGINT, SIGTERM}) static_cast<void>(std::signal(signal, handler));
}

}  // namespace

InterruptWatch::InterruptWatch() {
  interrupt_flag = false;
  handle_interrupts_with(note_interrupt);
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
}

InterruptWatch::~InterruptWatch() { handle_interrupts_with(SIG_DFL); }

const std::atomic<bool>& InterruptWatch::flag() { return interrupt_flag; }

int InterruptWatch::exit_status() { return interrupted_by(interrupting_signal); }

}  // namespace ecosweep::cli
