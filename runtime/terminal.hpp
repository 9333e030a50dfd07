#pragma once

#include <chrono>
#include <exception>
#include <string>
#include <string_view>

#include "index/query/statistics.hpp"

/// What the commands print.
namespace pando::runtime {

/// The reader of standard output has gone, as `head` does. That is no failure.
struct OutputClosed : std::exception {};

/// Writes to standard output, unbuffered. Throws OutputClosed, or an error that names the cause.
void print(std::string_view bytes);
/// Writes a message to standard error, and ends its line. Threads' messages do not mix.
void warn(std::string_view message);

/// The JSON object of `--stats`, on standard error.
void print_statistics(const store::Statistics& statistics);
/// The same, with the time since `start`.
void print_statistics(store::Statistics statistics, std::chrono::steady_clock::time_point start);

/// UTF-8 text as a JSON string, with its quotes.
std::string json_string(std::string_view text);
/// "1 document", "2 documents".
std::string counted(std::size_t count, std::string_view noun);

}  // namespace pando::runtime
