#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "xquery/model/callback.hpp"

/// URI references, as in RFC 3986. Characters that it would have escaped, such as spaces and
/// letters outside ASCII, are let through, as XML's "legacy extended IRIs" allow.
namespace pando {

/// The five components of a reference (RFC 3986, 3). An absent one is not an empty one.
struct UriParts {
  std::optional<std::string_view> scheme;
  std::optional<std::string_view> authority;
  std::string_view path;
  std::optional<std::string_view> query;
  std::optional<std::string_view> fragment;
};
UriParts split_uri(std::string_view reference);

/// Whether it starts with a scheme.
bool is_absolute_uri(std::string_view reference);
/// False for what no escaping would mend: a bad scheme, a stray `%`, a second `#`.
bool is_valid_uri(std::string_view reference);

/// RFC 3986, 5.2. The base may itself be a path, such as a stored document's name. A reference is
/// returned as it is if it is absolute, or if the base is empty.
std::string resolve_uri(std::string_view reference, std::string_view base);

/// Letters, digits and `-._~`.
bool is_unreserved(char c);
/// Writes each byte that `keep` refuses as `%HH`.
std::string percent_encode(std::string_view text, Callback<bool(char)> keep);
/// The bytes, which need not be UTF-8. A `%` that starts no escape stays.
std::string percent_decode(std::string_view text);

/// The `file:` URI of an absolute path.
std::string file_uri(std::string_view path);
/// The path that a local `file:` URI, or a reference with no scheme, stands for.
std::optional<std::string> file_path(std::string_view reference);

}  // namespace pando
