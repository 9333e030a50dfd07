#include "xquery/model/uri.hpp"

#include <algorithm>
#include <charconv>
#include <utility>

#include "xquery/model/ascii.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

constexpr std::size_t npos = std::string_view::npos;

bool is_scheme(std::string_view text) {
  return !text.empty() && is_ascii_letter(text[0]) && std::ranges::all_of(text, [](char c) {
    return is_ascii_letter(c) || is_digit(c) || c == '+' || c == '-' || c == '.';
  });
}

/// Cuts off, and returns, what follows the first `mark`.
std::optional<std::string_view> cut_after(std::string_view& text, char mark) {
  const std::size_t at = text.find(mark);
  if (at == npos) {
    return std::nullopt;
  }
  return std::exchange(text, text.substr(0, at)).substr(at + 1);
}

/// The byte of the `%HH` at the start of `text`.
std::optional<char> escaped_byte(std::string_view text) {
  unsigned byte = 0;
  if (text.size() < 3 || text[0] != '%' ||
      std::from_chars(text.data() + 1, text.data() + 3, byte, 16).ptr != text.data() + 3) {
    return std::nullopt;
  }
  return static_cast<char>(byte);
}

/// RFC 3986, 5.2.4.
std::string remove_dot_segments(std::string_view path) {
  std::string out = path.starts_with('/') ? "/" : "";
  const std::size_t root = out.size();
  for (std::size_t at = root; at < path.size();) {
    const std::size_t end = std::min(path.find('/', at), path.size());
    const std::string_view segment = path.substr(at, end - at);
    if (segment == ".." && out.size() > root) {
      out.pop_back();
      out.resize(out.rfind('/') + 1);
    } else if (segment != "." && segment != "..") {
      out += path.substr(at, end + 1 - at);
    }
    at = end + 1;
  }
  return out;
}

/// RFC 3986, 5.2.3.
std::string merge_paths(const UriParts& base, std::string_view path) {
  if (base.authority && base.path.empty()) {
    return std::string("/").append(path);
  }
  return std::string(base.path.substr(0, base.path.rfind('/') + 1)).append(path);
}

/// RFC 3986, 5.3.
std::string recompose(const UriParts& parts) {
  std::string out;
  if (parts.scheme) {
    out.append(*parts.scheme).append(":");
  }
  if (parts.authority) {
    out.append("//").append(*parts.authority);
  }
  out += parts.path;
  if (parts.query) {
    out.append("?").append(*parts.query);
  }
  if (parts.fragment) {
    out.append("#").append(*parts.fragment);
  }
  return out;
}

}  // namespace

UriParts split_uri(std::string_view reference) {
  UriParts parts;
  parts.fragment = cut_after(reference, '#');
  parts.query = cut_after(reference, '?');
  if (const std::size_t colon = reference.find(':');
      colon != npos && is_scheme(reference.substr(0, colon))) {
    parts.scheme = reference.substr(0, colon);
    reference.remove_prefix(colon + 1);
  }
  if (reference.starts_with("//")) {
    const std::size_t end = std::min(reference.find('/', 2), reference.size());
    parts.authority = reference.substr(2, end - 2);
    reference.remove_prefix(end);
  }
  parts.path = reference;
  return parts;
}

bool is_absolute_uri(std::string_view reference) {
  return split_uri(reference).scheme.has_value();
}

bool is_valid_uri(std::string_view reference) {
  for (std::size_t at = reference.find('%'); at != npos; at = reference.find('%', at + 1)) {
    if (!escaped_byte(reference.substr(at))) {
      return false;
    }
  }
  const UriParts parts = split_uri(reference);
  const bool bad_scheme = !parts.scheme && parts.path.find(':') < parts.path.find('/');
  return !bad_scheme && parts.fragment.value_or("").find('#') == npos;
}

std::string resolve_uri(std::string_view reference, std::string_view base) {
  UriParts target = split_uri(reference);
  if (target.scheme || base.empty()) {
    return std::string(reference);
  }
  const UriParts from = split_uri(base);
  std::string path;
  if (target.authority || target.path.starts_with('/')) {
    path = remove_dot_segments(target.path);
  } else if (target.path.empty()) {
    path = from.path;
    target.query = target.query ? target.query : from.query;
  } else {
    path = remove_dot_segments(merge_paths(from, target.path));
  }
  target.scheme = from.scheme;
  target.authority = target.authority ? target.authority : from.authority;
  target.path = path;
  return recompose(target);
}

bool is_unreserved(char c) {
  return is_ascii_letter(c) || is_digit(c) || c == '-' || c == '.' || c == '_' || c == '~';
}

std::string percent_encode(std::string_view text, Callback<bool(char)> keep) {
  constexpr std::string_view hex = "0123456789ABCDEF";
  std::string out;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (keep(c)) {
      out += c;
    } else {
      out += {'%', hex[byte / 16], hex[byte % 16]};
    }
  }
  return out;
}

std::string percent_decode(std::string_view text) {
  std::string out;
  while (!text.empty()) {
    const std::optional<char> byte = escaped_byte(text);
    out += byte.value_or(text[0]);
    text.remove_prefix(byte ? 3 : 1);
  }
  return out;
}

std::string file_uri(std::string_view path) {
  constexpr std::string_view allowed_in_path = "/!$&'()*+,;=:@";
  return "file://" + percent_encode(path, [&](char c) {
           return is_unreserved(c) || allowed_in_path.find(c) != npos;
         });
}

std::optional<std::string> file_path(std::string_view reference) {
  const UriParts parts = split_uri(reference);
  const std::string_view host = parts.authority.value_or("");
  const bool is_file = ascii_lower_case(parts.scheme.value_or("file")) == "file";
  std::string path = percent_decode(parts.path);
  // The system would end the path at a null byte, and so open another file.
  if (!is_file || (!host.empty() && host != "localhost") || path.find('\0') != npos) {
    return std::nullopt;
  }
  return path;
}

}  // namespace pando
