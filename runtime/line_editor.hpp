#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

namespace pando::runtime {

/// Reads entries of one or more lines from standard input. On a terminal they can be edited as a
/// whole, and earlier ones recalled. A process has one at a time.
class LineEditor {
public:
  /// Enter ends an entry if `is_complete` says so, or on an empty line. `history_file` may be
  /// empty.
  LineEditor(std::function<bool(const std::string&)> is_complete, std::string history_file);
  ~LineEditor();

  bool is_interactive() const { return terminal_ != nullptr; }
  /// Nothing at the end of the input. One that is broken off by a signal is empty.
  std::optional<std::string> read();

private:
  class Terminal;

  bool ends_entry(const std::string& text) const;

  std::function<bool(const std::string&)> is_complete_;
  std::unique_ptr<Terminal> terminal_;
};

}  // namespace pando::runtime
