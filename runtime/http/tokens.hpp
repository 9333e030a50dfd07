#pragma once

#include <string>

namespace pando::runtime::http {

/// The secrets that a request must show. Each is the one line of a file in the peer's folder.
struct Tokens {
  /// Makes those that are not there.
  static Tokens in(const std::string& folder);

  std::string writer;
  std::string reader;
};

/// In a time that does not tell how much of it is right.
bool is_token(std::string_view shown, std::string_view token);

}  // namespace pando::runtime::http
