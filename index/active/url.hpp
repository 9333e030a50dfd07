#pragma once

#include <cstdint>
#include <string>

namespace pando::active {

/// An HTTP or HTTPS URL that has only one reading.
struct Url {
  /// Throws std::invalid_argument, also for one with a user's name, or a segment `.` or `..`.
  static Url parse(std::string_view text);

  /// With the same scheme, host and port, and by whole segments.
  bool is_under(const Url& prefix) const;
  /// Without the query, which may hold a secret.
  std::string label() const { return origin() + path; }
  std::string origin() const;

  bool is_secure = false;
  /// In lower case.
  std::string host;
  std::uint16_t port = 0;
  /// Both are escaped. The query has its `?`.
  std::string path;
  std::string query;
};

}  // namespace pando::active
