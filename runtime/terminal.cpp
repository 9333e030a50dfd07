#include "runtime/terminal.hpp"

#include <array>
#include <cerrno>
#include <ctime>
#include <mutex>
#include <stdexcept>
#include <utility>

#include <fmt/core.h>
#include <unistd.h>

#include "index/store/file.hpp"

namespace pando::runtime {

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
  static std::mutex mutex;
  const std::string line = std::string(message).append(message.ends_with('\n') ? "" : "\n");
  const std::lock_guard lock(mutex);
  // There is nowhere left to report a failure.
  static_cast<void>(store::write_fully(STDERR_FILENO, line));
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
  std::string views;
  for (const std::string& view : statistics.views_used) {
    views.append(views.empty() ? "" : ", ").append(json_string(view));
  }
  warn(
      fmt::format(R"({{"ms": {:.4f}, "documents_read": {}, "peers_contacted": {}, )"
                  R"("messages": {}, "bytes_received": {}, "views_used": [{}], "views_found": {}, )"
                  R"("blocks_read": {}, "blocks_written": {}, "bytes_written": {}}})",
                  statistics.ms, statistics.documents_read, statistics.peers_contacted,
                  statistics.messages, statistics.bytes_received, views, statistics.views_found,
                  statistics.blocks_read, statistics.blocks_written, statistics.bytes_written));
}

void print_statistics(store::Statistics statistics, std::chrono::steady_clock::time_point start) {
  const std::chrono::duration<double, std::milli> taken = std::chrono::steady_clock::now() - start;
  statistics.ms = taken.count();
  print_statistics(statistics);
}

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char byte : text) {
    if (byte == '"' || byte == '\\') {
      quoted.append({'\\', byte});
    } else if (byte == '\n' || byte == '\t') {
      quoted.append({'\\', byte == '\n' ? 'n' : 't'});
    } else if (static_cast<unsigned char>(byte) < 0x20) {
      quoted += fmt::format("\\u{:04x}", static_cast<int>(byte));
    } else {
      quoted += byte;
    }
  }
  return quoted + '"';
}

std::string iso_time(std::int64_t milliseconds) {
  const std::time_t seconds = milliseconds / 1000;
  std::tm time{};
  gmtime_r(&seconds, &time);
  std::array<char, 32> text{};
  return {text.data(), std::strftime(text.data(), text.size(), "%FT%TZ", &time)};
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace pando::runtime
