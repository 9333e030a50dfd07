#pragma once

#include <memory>
#include <string>

#include "xquery/formats/input/byte_stream.hpp"
#include "xquery/formats/input/entity_access.hpp"

namespace pando {

/// One document to parse.
struct ParseRequest {
  const EntityAccess& access;
  EntityFile document;
  /// What messages call it.
  std::string file;
  /// Overrides what the document declares.
  std::string_view encoding;
  /// For a DTD or entity that is not in the encoding that it declares.
  std::string_view fallback_encoding;
  /// Whether later requests see the same files, so that a DTD may be kept for them.
  bool keep_dtd = false;
  /// Whether the root element only wraps a fragment.
  bool unwrap = false;
};

/// Xerces scanners for one thread at a time, with the grammars and names that they have met. It
/// drives them directly, as SAX2 would only add a layer. After an exception it must be discarded.
class XmlParser {
public:
  XmlParser();
  ~XmlParser();

  TableRef parse(ByteStream& bytes, const ParseRequest& request, NodeTable::Origin origin);

  /// Reads the schema that `validate` uses, and those that it refers to.
  void load_schema(const std::string& path, const EntityAccess& access);
  /// Throws an Error at the first fault in a document that has been parsed already.
  void validate(ByteStream& bytes, const ParseRequest& request);

  /// Whether it has gathered so much that a new parser would be better.
  bool worn() const;

private:
  class Scanners;
  std::unique_ptr<Scanners> scanners_;
};

}  // namespace pando
