#include "index/active/url.hpp"

#include <algorithm>
#include <charconv>
#include <stdexcept>

#include <fmt/format.h>

#include "xquery/model/ascii.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/uri.hpp"

namespace pando::active {
namespace {

constexpr std::size_t longest_url = 8000;

bool is_host(std::string_view host) {
  if (host.starts_with('[') && host.ends_with(']')) {
    return host.find_first_not_of("0123456789abcdef:", 1) == host.size() - 1;
  }
  return !host.empty() && std::ranges::all_of(host, is_unreserved);
}

/// Servers differ in what they take for a way up, so whatever one might is refused.
bool may_climb(std::string_view path) {
  std::string plain = percent_decode(percent_decode(path)) + '/';
  std::ranges::replace_if(
      plain, [](char c) { return c == '\\' || c == ';' || c == '\0'; }, '/');
  return plain.find("/../") != plain.npos || plain.find("/./") != plain.npos;
}

std::string escaped(std::string_view text) {
  return percent_encode(text, [](char c) { return c > ' ' && c < 0x7F; });
}

}  // namespace

Url Url::parse(std::string_view text) {
  const auto require = [text](bool holds, std::string_view fault) {
    if (!holds) {
      throw std::invalid_argument(fmt::format("the URL '{}' {}", excerpt(escaped(text)), fault));
    }
  };
  require(text.size() <= longest_url, "is too long");
  const UriParts parts = split_uri(text);
  const std::string scheme = ascii_lower_case(parts.scheme.value_or(""));
  require((scheme == "http" || scheme == "https") && parts.authority,
          "does not start with http:// or https://");
  Url url{scheme == "https", ascii_lower_case(parts.authority.value_or(""))};
  url.port = url.is_secure ? 443 : 80;
  if (const std::size_t colon = url.host.rfind(':');
      colon != text.npos && !url.host.ends_with(']')) {
    const char* const end = url.host.data() + url.host.size();
    const auto [stop, error] = std::from_chars(&url.host[colon + 1], end, url.port);
    require(stop == end && error == std::errc() && url.port != 0, "has no valid host and port");
    url.host.resize(colon);
  }
  require(is_host(url.host), "has no valid host");
  require(!may_climb(parts.path), "has a segment . or ..");
  url.path = parts.path.empty() ? "/" : escaped(parts.path);
  url.query = parts.query ? '?' + escaped(*parts.query) : "";
  return url;
}

bool Url::is_under(const Url& prefix) const {
  return origin() == prefix.origin() && path.starts_with(prefix.path) &&
         (prefix.path.ends_with('/') || path == prefix.path || path[prefix.path.size()] == '/');
}

std::string Url::origin() const {
  return fmt::format("{}://{}:{}", is_secure ? "https" : "http", host, port);
}

}  // namespace pando::active
