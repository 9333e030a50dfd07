#pragma once

#include <cstdint>
#include <unordered_map>

#include "xquery/formats/output/output_buffer.hpp"
#include "xquery/model/normalization.hpp"

namespace pando {

/// Where characters stand in the output, which decides those that cannot stand for themselves.
enum class Escaping : std::uint8_t {
  /// Text with no way to escape: that of the text method, or of a script.
  none,
  xml_text,
  xml_attribute,
  html_attribute,
  json_string,
};

/// The character expansion phase (Serialization 4): character maps, normalization and escaping.
class Escaper {
public:
  /// Raises SESU0007 or SESU0011 for an encoding or a normalization form that is not supported.
  Escaper(const SerializationOptions& options, OutputBuffer& out);

  OutputBuffer& out() const { return out_; }

  void write(std::string_view text, Escaping escaping) {
    if (transforms_) [[unlikely]] {
      write_mapped(text, escaping);
    } else {
      escape(text, escaping);
    }
  }
  /// With neither character maps nor normalization.
  void escape(std::string_view text, Escaping escaping);
  /// An HTML attribute that holds a URI, to which character maps do not apply.
  void write_uri(std::string_view uri, Escaping escaping);
  void write_cdata(std::string_view content);
  /// A name or a comment, which can be neither mapped nor escaped.
  void write_literal(std::string_view text) {
    if (repertoire_) [[unlikely]] {
      require_encodable(text);
    }
    out_.write(text);
  }

private:
  void write_mapped(std::string_view text, Escaping escaping);
  std::string normalized(std::string_view text) const;
  /// Writes the character at the front of `text`, and removes it.
  void escape_first(std::string_view& text, Escaping escaping);
  bool escape_in_markup(char32_t c, std::string_view rest, Escaping escaping);
  bool escape_in_json(char32_t c);
  void write_reference(char32_t c);

  bool is_encodable(char32_t c);
  void require_encodable(std::string_view text);

  const SerializationOptions& options_;
  OutputBuffer& out_;
  std::optional<Normalization> form_;
  bool transforms_;
  bool forbids_controls_;  // HTML before version 5

  std::optional<Converter> repertoire_;  // none if the encoding has every character
  std::unordered_map<char32_t, bool> encodable_;
};

}  // namespace pando
