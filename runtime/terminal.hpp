#pragma once

#include <chrono>
#include <exception>
#include <span>
#include <string>
#include <string_view>

#include "index/query/statistics.hpp"
#include "runtime/json_forms.hpp"

/// What the commands print.
namespace pando::runtime {

/// The reader of standard output has gone, as `head` does. That is no failure.
struct OutputClosed : std::exception {};

/// Writes to standard output, unbuffered. Throws OutputClosed, or an error that names the cause.
void print(std::string_view bytes);
/// Writes a message to standard error, and ends its line. Threads' messages do not mix.
void warn(std::string_view message);

/// Draws a line on standard error in place of the last such, until the next message. Empty clears
/// it.
void show_status(std::string_view line);

/// Prints entries one a line, or as the members of a JSON array.
class Listing {
public:
  explicit Listing(bool json) : json_(json) {}

  bool is_json() const { return json_; }
  void add(std::string_view entry);
  void finish();

private:
  bool json_;
  bool empty_ = true;
  std::string text_;
};

/// The JSON object of `--stats`, on standard error.
void print_statistics(const store::Statistics& statistics);
/// The same, with the time since `start`.
void print_statistics(store::Statistics statistics, std::chrono::steady_clock::time_point start);

/// "1 document", "2 documents".
std::string counted(std::size_t count, std::string_view noun);

}  // namespace pando::runtime
