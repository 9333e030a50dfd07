#include <csignal>

#include <fcntl.h>
#include <unistd.h>
#ifdef PANDO_MIMALLOC
#include <mimalloc.h>
#endif

#include "runtime/command_line.hpp"

namespace {

/// Else a file of the database could take the place of a closed stream, and be printed over.
void fill_standard_streams() {
  for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; ++stream) {
    if (fcntl(stream, F_GETFD) < 0 && open("/dev/null", O_RDONLY) < 0) {
      _exit(static_cast<int>(pando::runtime::ExitStatus::failed));
    }
  }
}

/// Page faults are dear, and what one batch or query frees the next will want. This is not for a
/// peer, since mimalloc gives nothing back while its process is idle.
void tune_allocator([[maybe_unused]] const pando::runtime::Command& command) {
#ifdef PANDO_MIMALLOC
  constexpr long milliseconds = 1000;
  if (!command.is_daemon) {
    mi_option_set_default(mi_option_decommit_delay, milliseconds);
  }
#endif
}

void report_bus_error(int /*signal*/) {
  constexpr std::string_view message =
      "pando: a file that is in use has been cut short, or its disk cannot be read\n";
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, message.data(), message.size());
  _exit(static_cast<int>(pando::runtime::ExitStatus::failed));
}

}  // namespace

int main(int count, char** words) {
  fill_standard_streams();
  // The writes fail instead, and are reported where they are made.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGBUS, report_bus_error);
  try {
    return static_cast<int>(
        pando::runtime::run_command_line({words + 1, words + count}, tune_allocator));
  } catch (...) {
    return static_cast<int>(pando::runtime::report_failure());
  }
}
