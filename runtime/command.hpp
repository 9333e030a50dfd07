#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

/// A command of the `pando` program, as a table of its options and a function. To add one, write a
/// function that returns its Command, and list it in commands.cpp.
namespace pando::runtime {

enum class ExitStatus : int { done = 0, failed = 1, usage = 2, unreachable = 3, conflict = 4 };

/// The command line makes no sense.
struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Option {
  std::string long_name() const { return spelling.substr(spelling.find("--")); }

  /// `--name`, or `-n,--name`.
  std::string spelling;
  /// What help calls the value, such as `DIR`; empty for a flag.
  std::string value;
  std::string help;
  bool repeatable = false;
};

/// What was typed after the command word. Options are asked for by their long name: `--db`.
struct Arguments {
  bool has(std::string_view option) const;
  std::optional<std::string> value(std::string_view option) const;
  std::vector<std::string> values(std::string_view option) const;
  /// A whole number. Throws UsageError for anything else, and outside the bounds.
  std::optional<std::uint64_t> number(std::string_view option, std::uint64_t least,
                                      std::uint64_t most) const;
  /// A number of bytes above 0, such as `500M`. Throws UsageError.
  std::optional<std::uint64_t> size(std::string_view option) const;
  /// A number of seconds, which may have a fraction. Throws UsageError.
  std::optional<std::chrono::milliseconds> time(std::string_view option) const;

  std::vector<std::string> operands;
  std::map<std::string, std::vector<std::string>, std::less<>> options;
};

struct Command {
  static constexpr std::size_t any_number = SIZE_MAX;

  std::string name;
  std::string summary;
  /// The operands as help shows them, such as `NAME...`, and how many there may be.
  std::string operands;
  std::size_t least_operands = 0;
  std::size_t most_operands = 0;
  std::vector<Option> options;
  std::string example;
  /// What it throws is printed, and decides the exit status: see `report_failure`.
  std::function<ExitStatus(const Arguments&)> run;
  /// Whether it stays, idle for the most part, until it is stopped.
  bool is_daemon = false;
};

/// Every command, in the order of the help.
std::vector<Command> commands();

/// Prints the exception that is being handled on standard error, and gives its exit status.
ExitStatus report_failure();

/// Throws UsageError, which names the subject, for any other text and outside the bounds.
std::uint64_t whole_number(std::string_view subject, std::string_view text, std::uint64_t least,
                           std::uint64_t most);

}  // namespace pando::runtime
