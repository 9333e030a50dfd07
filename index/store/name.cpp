#include "index/store/name.hpp"

#include <algorithm>
#include <vector>

#include "xquery/model/error.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::store {
namespace {

bool has_control_character(std::string_view text) {
  for (std::size_t at = 0; at < text.size();) {
    const char32_t character = next_character(text, at);
    if (character < 0x20 || (character >= 0x7F && character < 0xA0) ||
        !is_xml_character(character)) {
      return true;
    }
  }
  return false;
}

/// The hidden prefix that some other name follows here; empty if there is none.
std::string_view kind_prefix_of(std::string_view name) {
  for (const std::string_view prefix :
       {view_prefix, series_prefix, service_prefix, ledger_prefix, inverse_prefix, copy_prefix}) {
    if (is_under(name, prefix)) {
      return prefix;
    }
  }
  return {};
}

}  // namespace

std::optional<std::string> name_fault(std::string_view name) {
  if (name.size() > name_limit) {
    return fmt::format("it has {} bytes, and the limit is {}", name.size(), name_limit);
  }
  if (!name.starts_with('/')) {
    return "it does not start with /";
  }
  if (find_invalid_utf8(name) != std::string_view::npos) {
    return "it is not UTF-8";
  }
  if (has_control_character(name)) {
    return "it has a control character";
  }
  for (const std::string_view segment : segments_of(name.substr(1))) {
    if (segment.empty() || segment == "." || segment == "..") {
      return fmt::format("it has the segment '{}'", segment);
    }
  }
  return std::nullopt;
}

void check_name(std::string_view name) {
  if (const std::optional<std::string> fault = name_fault(name)) {
    std::string shown = excerpt(name);
    const bool is_utf8 = find_invalid_utf8(shown) == std::string_view::npos;
    std::ranges::replace_if(
        shown, [is_utf8](unsigned char byte) { return byte < 0x20 || (byte > 0x7F && !is_utf8); },
        '?');
    raise("FODC0005", "'{}' cannot be the name of a document: {}", shown, *fault);
  }
}

std::string value_name(const Hash& value) {
  return fmt::format("{}/{}", value_prefix, value.hex());
}

bool is_value_name(std::string_view name) {
  return name.size() > value_prefix.size() && is_under(name, value_prefix) &&
         Hash::from_hex(name.substr(value_prefix.size() + 1));
}

bool is_hidden_name(std::string_view name) {
  const std::string_view prefix = kind_prefix_of(name);
  if (prefix.empty()) {
    return is_value_name(name);
  }
  const std::string_view rest = name.substr(prefix.size());
  const bool is_nested = prefix == ledger_prefix && is_under(rest, copy_prefix);
  return name.size() <= name_limit && (is_nested ? is_hidden_name(rest) : !name_fault(rest));
}

std::string label_of(std::string_view name) {
  if (const std::string_view prefix = kind_prefix_of(name); !prefix.empty()) {
    return fmt::format("the {} {}", prefix.substr(2), label_of(name.substr(prefix.size())));
  }
  return is_value_name(name) ? fmt::format("the value {}", name.substr(value_prefix.size() + 1))
                             : std::string(name);
}

std::string_view listing_start(std::string_view prefix) {
  return prefix.empty() ? "/\x02" : "";
}

void check_stored_name(std::string_view name) {
  if (!is_hidden_name(name)) {
    check_name(name);
  }
}

std::string normalize_name(std::string_view typed) {
  std::string name;
  for (const std::string_view segment : segments_of(typed)) {
    if (!segment.empty()) {
      name.append("/").append(segment);
    }
  }
  return name;
}

bool is_under(std::string_view name, std::string_view prefix) {
  return name.starts_with(prefix) && (name.size() == prefix.size() || name[prefix.size()] == '/');
}

std::vector<std::string_view> segments_of(std::string_view path) {
  std::vector<std::string_view> segments;
  for (std::size_t start = 0; start <= path.size();) {
    const std::size_t end = std::min(path.find('/', start), path.size());
    segments.push_back(path.substr(start, end - start));
    start = end + 1;
  }
  return segments;
}

}  // namespace pando::store
