#pragma once

#include <exception>
#include <optional>
#include <string>

#include <fmt/core.h>

#include "xquery/model/sequence.hpp"

namespace pando {

/// A place in a query or a document, as a message shows it.
struct Location {
  std::string file;
  std::size_t line = 0;    // from 1
  std::size_t column = 0;  // from 1, in characters
  std::string line_text;   // the line itself, where it is known
};

/// The place just after a text whose lines end in line feeds.
Location location_after(std::string_view text, std::string file = {});

/// An error in a query or its data, with its W3C code. XQuery's try/catch catches these and no
/// other exception, so a cancellation or an unreachable peer cannot be swallowed by a query.
class Error : public std::exception {
public:
  Error(QName code, std::string message, Sequence value = {});
  /// `code` is a local name in the W3C's error namespace, such as "XPTY0004".
  Error(std::string_view code, std::string message);

  const QName& code() const { return code_; }
  const std::string& message() const { return message_; }
  /// The third argument of fn:error.
  const Sequence& value() const { return value_; }
  const std::optional<Location>& location() const { return location_; }
  const char* what() const noexcept override { return message_.c_str(); }

  /// Says where the error arose, unless that is known already.
  Error& locate(Location location);
  /// `file:line:column: error CODE: message`, then the line with a caret.
  std::string report() const;

private:
  QName code_;
  std::string message_;
  Sequence value_;
  std::optional<Location> location_;
};

[[noreturn]] void raise_formatted(std::string_view code, fmt::string_view format,
                                  fmt::format_args arguments);

/// Throws an Error: `raise("FORG0001", "'{}' is not a date", text)`.
template <class... Arguments>
[[noreturn]] void raise(const char* code, fmt::format_string<Arguments...> format,
                        Arguments&&... arguments) {
  raise_formatted(code, format, fmt::make_format_args(arguments...));
}

/// Users' text, cut to a length that suits a message.
std::string excerpt(std::string_view text);

}  // namespace pando
