#include "runtime/command.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "index/store/failure.hpp"
#include "runtime/terminal.hpp"
#include "xquery/model/error.hpp"

namespace pando::runtime {
namespace {

ExitStatus report(std::string_view message, ExitStatus status) {
  warn(fmt::format("pando: {}", message));
  return status;
}

}  // namespace

bool Arguments::has(std::string_view option) const {
  return options.contains(option);
}

std::optional<std::string> Arguments::value(std::string_view option) const {
  const std::vector<std::string> given = values(option);
  return given.empty() ? std::nullopt : std::optional(given.back());
}

std::vector<std::string> Arguments::values(std::string_view option) const {
  const auto found = options.find(option);
  return found == options.end() ? std::vector<std::string>() : found->second;
}

std::uint64_t whole_number(std::string_view subject, std::string_view text, std::uint64_t least,
                           std::uint64_t most) {
  std::uint64_t number = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, fault] = std::from_chars(text.data(), end, number);
  if (fault != std::errc() || stop != end || number < least || number > most) {
    const std::string bound = most == UINT64_MAX ? "up" : fmt::format("to {}", most);
    throw UsageError(fmt::format("{} takes a whole number from {} {}, not '{}'", subject, least,
                                 bound, excerpt(text)));
  }
  return number;
}

std::optional<std::uint64_t> Arguments::number(std::string_view option, std::uint64_t least,
                                               std::uint64_t most) const {
  const std::optional<std::string> text = value(option);
  return text ? std::optional(whole_number(option, *text, least, most)) : std::nullopt;
}

std::optional<std::uint64_t> Arguments::size(std::string_view option) const {
  const std::optional<std::string> text = value(option);
  if (!text) {
    return std::nullopt;
  }
  std::uint64_t number = 0;
  std::string unit = std::from_chars(text->data(), text->data() + text->size(), number).ptr;
  std::ranges::transform(unit, unit.begin(), [](unsigned char c) { return std::toupper(c); });
  for (unsigned power = 0; power < 5 && number > 0; ++power) {
    const std::string letter = power == 0 ? "" : std::string(1, "KMGT"[power - 1]);
    const bool matches = unit == letter || unit == letter + "B" || unit == letter + "IB";
    if (matches && number <= UINT64_MAX >> 10 * power) {
      return number << 10 * power;
    }
  }
  throw UsageError(
      fmt::format("{} takes a size such as 500M or 20G, not '{}'", option, excerpt(*text)));
}

std::optional<std::chrono::milliseconds> Arguments::time(std::string_view option) const {
  constexpr double most_seconds = 1e9;
  const std::optional<std::string> text = value(option);
  if (!text) {
    return std::nullopt;
  }
  double seconds = 0;
  const auto [stop, fault] = std::from_chars(text->data(), text->data() + text->size(), seconds);
  if (fault != std::errc() || *stop != '\0' || !(seconds >= 0 && seconds <= most_seconds)) {
    throw UsageError(fmt::format("{} takes a number of seconds, not '{}'", option, excerpt(*text)));
  }
  return std::chrono::milliseconds(static_cast<std::int64_t>(std::ceil(seconds * 1000)));
}

ExitStatus report_failure() {
  try {
    throw;
  } catch (const OutputClosed&) {
    return ExitStatus::done;
  } catch (const Error& error) {
    warn(error.report());
    return ExitStatus::failed;
  } catch (const UsageError& error) {
    return report(error.what(), ExitStatus::usage);
  } catch (const store::Unreachable& error) {
    return report(error.what(), ExitStatus::unreachable);
  } catch (const store::Conflict& error) {
    return report(fmt::format("conflict: {}", error.what()), ExitStatus::conflict);
  } catch (const std::bad_alloc&) {
    return report("out of memory", ExitStatus::failed);
  } catch (const std::exception& error) {
    return report(error.what(), ExitStatus::failed);
  }
}

}  // namespace pando::runtime
