#include "xquery/formats/input/xml_prolog.hpp"

#include <algorithm>

#include "xquery/formats/utf16.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

constexpr std::u16string_view spaces = u" \t\r\n";

/// Reads tokens from the front of a text. Each step says whether it found what it looked for.
class PrologCursor {
public:
  explicit PrologCursor(std::u16string_view text) : rest_(text) {}

  std::u16string_view rest() const { return rest_; }
  bool skip_spaces() { return !take(rest_.find_first_not_of(spaces)).empty(); }
  bool skip(std::u16string_view token) {
    return rest_.starts_with(token) && !take(token.size()).empty();
  }
  bool skip_past(std::u16string_view token) {
    take(rest_.find(token));
    return skip(token);
  }
  bool skip_name() {
    const auto end =
        std::ranges::find_if(rest_, [](char16_t c) { return c != u':' && !is_name_character(c); });
    const std::u16string_view name = take(static_cast<std::size_t>(end - rest_.begin()));
    return !name.empty() && is_name_start(name.front());
  }
  /// Whitespace and a quoted id. One with unusual characters is left to Xerces.
  bool read_literal(std::string& value) {
    if (!skip_spaces() || !(rest_.starts_with(u'"') || rest_.starts_with(u'\''))) {
      return false;
    }
    const std::u16string_view quote = take(1);
    const std::u16string_view text = take(rest_.find(quote));
    value = to_utf8(text);
    const auto usual = [](char16_t c) { return c >= u' ' && c <= u'z' && c != u'>' && c != u'['; };
    return skip(quote) && std::ranges::all_of(text, usual);
  }

private:
  std::u16string_view take(std::size_t count) {
    const std::u16string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  std::u16string_view rest_;
};

void skip_comments_and_instructions(PrologCursor& cursor) {
  do {
    cursor.skip_spaces();
  } while ((cursor.skip(u"<?") && cursor.skip_past(u"?>")) ||
           (cursor.skip(u"<!--") && cursor.skip_past(u"-->")));
}

XmlProlog inspect_doctype(PrologCursor& cursor) {
  XmlProlog prolog;
  if (!cursor.skip_spaces() || !cursor.skip_name()) {
    return {};
  }
  cursor.skip_spaces();
  if (cursor.skip(u">")) {
    return {XmlProlog::Doctype::none};
  }
  const bool identified =
      cursor.skip(u"PUBLIC") ? cursor.read_literal(prolog.dtd.public_id) : cursor.skip(u"SYSTEM");
  if (identified && cursor.read_literal(prolog.dtd.system_id)) {
    cursor.skip_spaces();
    prolog.doctype = cursor.skip(u">") ? XmlProlog::Doctype::external : XmlProlog::Doctype::other;
  }
  return prolog;
}

}  // namespace

XmlProlog inspect_prolog(std::u16string_view start) {
  PrologCursor cursor(start);
  skip_comments_and_instructions(cursor);
  if (cursor.skip(u"<!DOCTYPE")) {
    return inspect_doctype(cursor);
  }
  const bool at_root = cursor.skip(u"<") && cursor.skip_name();
  return {at_root ? XmlProlog::Doctype::none : XmlProlog::Doctype::other};
}

void check_document_start(std::u16string_view start, const std::string& file) {
  PrologCursor cursor(start);
  const bool spaced = cursor.skip_spaces();
  const std::u16string_view blank = start.substr(0, start.size() - cursor.rest().size());
  const auto fail = [&](const char* cause) {
    const std::size_t column = blank.size() - (blank.rfind(u'\n') + 1) + 1;
    throw Error("FODC0002", cause).locate({file, count_line_feeds(blank) + 1, column});
  };
  if (start.empty()) {
    fail("the document is empty");
  }
  if (!cursor.rest().empty() && !cursor.rest().starts_with(u'<')) {
    fail("this is not XML: it starts with text, where '<' is expected");
  }
  if (spaced && cursor.skip(u"<?xml") && cursor.skip_spaces()) {
    fail(
        "blank lines or spaces come before the XML declaration, which must be the very first thing "
        "in a document; remove that whitespace");
  }
}

}  // namespace pando
