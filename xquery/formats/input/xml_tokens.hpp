#pragma once

#include <string>
#include <string_view>

/// The lexical parts of XML in UTF-8. The text ends in a zero byte, and `padding` bytes can be read
/// from there. Each function returns where its part ends; or null if that is not there, is not
/// well-formed or is cut short.
namespace pando::xml_tokens {

inline constexpr std::size_t padding = 16;

/// Characters that stand for themselves in content, of which there may be none.
const char* plain_text(const char* at);
const char* spaces(const char* at);
/// An ASCII name, with any colons.
const char* name(const char* at);
/// `&lt;` or `&#60;`, whose character is appended to `out`.
const char* reference(const char* at, std::string& out);
/// `="value"`, which is normalized and appended to `out`.
const char* attribute_value(const char* at, std::string& out);
/// Characters and then `end`. They are appended to `out`, with their line ends normalized.
const char* text_until(const char* at, std::string_view end, std::string& out);
/// A byte-order mark and an XML declaration, either of which may be absent.
const char* declaration(const char* at);

}  // namespace pando::xml_tokens
