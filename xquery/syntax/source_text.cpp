#include "xquery/syntax/source_text.hpp"

#include <algorithm>

#include "xquery/model/limits.hpp"
#include "xquery/model/unicode.hpp"
#include "xquery/syntax/program.hpp"

namespace pando::syntax {
namespace {

void check_characters(ModuleText& module) {
  if (const std::size_t bad = find_invalid_utf8(module.text); bad != std::string::npos) {
    // The message quotes the line, and must itself be UTF-8.
    module.text.resize(bad);
    throw Error("XPST0003", "the query is not valid UTF-8").locate(locate(module, bad));
  }
  for (std::size_t at = 0; at < module.text.size();) {
    const std::size_t start = at;
    const char32_t character = next_character(module.text, at);
    if (!is_xml_character(character)) {
      module.text.resize(start);
      throw Error("XPST0003", fmt::format("the character U+{:04X} is not allowed in a query",
                                          static_cast<std::uint32_t>(character)))
          .locate(locate(module, start));
    }
  }
}

}  // namespace

ModuleText prepare(const ModuleText& module) {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  std::string_view text = module.text;
  if (text.size() > limits::query_bytes) {
    raise("XPDY0130", "{} has {} bytes, and the limit for a module is {}", module.file, text.size(),
          limits::query_bytes);
  }
  if (text.starts_with(byte_order_mark)) {
    text.remove_prefix(byte_order_mark.size());
  }
  ModuleText prepared{with_line_feeds(text), module.file, module.uri};
  check_characters(prepared);
  return prepared;
}

Location locate(const ModuleText& module, std::size_t offset) {
  const std::string_view text = module.text;
  const std::string_view before = text.substr(0, offset);
  const std::string_view rest = text.substr(before.rfind('\n') + 1);
  Location location = location_after(before, module.file);
  location.line_text = rest.substr(0, rest.find('\n'));
  return location;
}

}  // namespace pando::syntax

pando::Location pando::ast::Program::locate(Position at) const {
  return syntax::locate(modules[at.module], at.offset);
}
