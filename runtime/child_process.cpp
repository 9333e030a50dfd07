#include "runtime/child_process.hpp"

#include <array>
#include <cerrno>
#include <csignal>
#include <filesystem>
#include <system_error>

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

namespace pando::runtime {
namespace {

constexpr int poll_milliseconds = 50;

[[noreturn]] void become_program(pid_t parent, int output, char* const* words) {
  // It must not keep the sockets of its parent's clients open.
  close_range(STDERR_FILENO + 1, ~0U, CLOSE_RANGE_CLOEXEC);
  // The parent may have died before the request.
  if (prctl(PR_SET_PDEATHSIG, SIGTERM) == 0 && getppid() == parent &&
      dup2(output, STDOUT_FILENO) >= 0) {
    execvp(words[0], words);
  }
  _exit(EXIT_FAILURE);
}

}  // namespace

ChildProcess::ChildProcess(std::vector<std::string> arguments, const std::string& program) {
  arguments.insert(arguments.begin(), program.empty()
                                          ? std::filesystem::read_symlink("/proc/self/exe").string()
                                          : program);
  std::vector<char*> words;
  for (std::string& argument : arguments) {
    words.push_back(argument.data());
  }
  words.push_back(nullptr);

  std::array<int, 2> pipe{};
  const pid_t parent = getpid();
  if (pipe2(pipe.data(), O_CLOEXEC) != 0 || (id_ = fork()) < 0) {
    throw std::system_error(errno, std::generic_category(), "cannot start a process");
  }
  if (id_ == 0) {
    become_program(parent, pipe[1], words.data());
  }
  close(pipe[1]);
  output_ = pipe[0];
}

ChildProcess::~ChildProcess() {
  terminate();
  reap(0);
  close(output_);
}

std::optional<std::string> ChildProcess::read_line(const std::function<void()>& poll) const {
  std::string line;
  while (true) {
    poll();
    pollfd readable{output_, POLLIN};
    if (::poll(&readable, 1, poll_milliseconds) <= 0) {
      continue;
    }
    char next = 0;
    if (read(output_, &next, 1) != 1) {
      return std::nullopt;
    }
    if (next == '\n') {
      return line;
    }
    line += next;
  }
}

bool ChildProcess::ended() {
  return reap(WNOHANG);
}

int ChildProcess::exit_status() {
  reap(0);
  return status_.value_or(EXIT_FAILURE);
}

void ChildProcess::signal(int number) {
  if (!ended()) {
    kill(id_, number);
  }
}

void ChildProcess::terminate() {
  signal(SIGTERM);
  // A stopped process would not see it.
  signal(SIGCONT);
}

bool ChildProcess::reap(int options) {
  if (int status = 0; !status_ && waitpid(id_, &status, options) == id_) {
    status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }
  return status_.has_value();
}

}  // namespace pando::runtime
