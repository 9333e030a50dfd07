#include "runtime/terminal.hpp"

#include <cerrno>
#include <mutex>
#include <stdexcept>
#include <utility>

#include <fmt/core.h>
#include <unistd.h>

#include "index/store/file.hpp"

namespace pando::runtime {

namespace {

void write_error(const std::string& text, bool is_status) {
  static std::mutex mutex;
  static bool shows_status = false;
  const std::lock_guard lock(mutex);
  // There is nowhere left to report a failure.
  static_cast<void>(store::write_fully(
      STDERR_FILENO, (std::exchange(shows_status, is_status) ? "\r\033[K" : "") + text));
}

}  // namespace

void print(std::string_view bytes) {
  if (store::write_fully(STDOUT_FILENO, bytes)) {
    return;
  }
  if (errno == EPIPE) {
    throw OutputClosed();
  }
  throw std::runtime_error("cannot write to standard output: " + store::system_error_text());
}

void warn(std::string_view message) {
  write_error(std::string(message).append(message.ends_with('\n') ? "" : "\n"), false);
}

void show_status(std::string_view line) {
  write_error(std::string(line), !line.empty());
}

void Listing::add(std::string_view entry) {
  constexpr std::size_t buffer_bytes = 64 << 10;
  if (json_) {
    text_.append(std::exchange(empty_, false) ? "[\n  " : ",\n  ").append(entry);
  } else {
    text_.append(entry).append("\n");
  }
  if (text_.size() >= buffer_bytes) {
    print(std::exchange(text_, {}));
  }
}

void Listing::finish() {
  print(!json_ ? text_ : text_ + (empty_ ? "[]\n" : "\n]\n"));
}

void print_statistics(const store::Statistics& statistics) {
  warn(json_of(statistics));
}

void print_statistics(store::Statistics statistics, std::chrono::steady_clock::time_point start) {
  const std::chrono::duration<double, std::milli> taken = std::chrono::steady_clock::now() - start;
  statistics.ms = taken.count();
  print_statistics(statistics);
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace pando::runtime
