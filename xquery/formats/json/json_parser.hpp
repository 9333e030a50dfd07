#pragma once

#include <string>
#include <string_view>

#include "xquery/model/callback.hpp"

namespace pando {

/// What stands between the quotes of a JSON string, with escapes that are known to be well formed.
struct JsonString {
  std::string_view source;
  /// Whether it has no escape, and no character that anyone would escape.
  bool is_plain = true;

  /// Calls `visit` with each character and the text that stood for it. A surrogate that is not half
  /// of a pair counts as a character.
  void for_each(Callback<void(char32_t character, std::string_view text)> visit) const;
};

/// The length of the escape at the start of `text`, such as 2 for `\n`; 0 if it is malformed.
std::size_t json_escape_length(std::string_view text);

/// Takes a JSON text as events. The defaults ignore them, which leaves a check of the syntax.
class JsonHandler {
public:
  virtual ~JsonHandler() = default;

  virtual void start_object() {}
  virtual void key(JsonString /*name*/) {}
  virtual void end_object() {}
  virtual void start_array() {}
  virtual void end_array() {}
  virtual void string(JsonString /*value*/) {}
  virtual void number(std::string_view /*text*/) {}
  virtual void boolean(bool /*value*/) {}
  virtual void null() {}
};

/// Parses RFC 7159 from valid UTF-8, without recursion. Raises FOJS0001, with the line and column,
/// or XPDY0130 past the depth that a document may have.
void parse_json(std::string_view text, JsonHandler& handler);

}  // namespace pando
