#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <sys/types.h>

namespace pando::runtime {

/// This program run again, or another from the PATH. It is sent SIGTERM when this object goes, or
/// when the thread that made it dies in any way.
class ChildProcess {
public:
  explicit ChildProcess(std::vector<std::string> arguments, const std::string& program = {});
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  /// Waits for it to end.
  ~ChildProcess();

  pid_t id() const { return id_; }
  /// A line of its standard output; nothing if that ends first. `poll` throws to give up.
  std::optional<std::string> read_line(const std::function<void()>& poll) const;
  /// Whether it has ended, without waiting.
  bool ended();
  /// Waits for it to end. A signal counts as 128 and its number, as in the shell.
  int exit_status();
  /// Does nothing once it has ended.
  void signal(int number);
  void terminate();

private:
  bool reap(int options);

  pid_t id_ = 0;
  int output_ = -1;
  std::optional<int> status_;
};

}  // namespace pando::runtime
