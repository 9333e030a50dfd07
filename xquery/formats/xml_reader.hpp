#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "xquery/model/node_table.hpp"

namespace pando {

class Source;

/// How XML files are read; each member is a flag of the command line.
struct XmlOptions {
  /// --encoding: for files that are not in the encoding that they declare, or else UTF-8.
  std::string encoding;
  /// --catalog: paths of OASIS XML catalogs, which map public and system ids to local files.
  std::vector<std::string> catalogs;
  /// --external-entities: read external general entities, from where a DTD may be read.
  bool external_entities = false;
  /// --schema: the path of an XSD that every document must be valid against. It adds nothing to
  /// the tree.
  std::string schema;
};

/// Parses XML into node tables. It never uses the network, and reads a DTD only from the document's
/// own folder tree or a catalog. Several threads may share one reader; it keeps its parsers, and
/// the DTDs that they have read, from one document to the next.
///
/// A document that cannot be read is an Error FODC0002, with file, line and column.
class XmlReader {
public:
  /// Throws an Error for an unknown encoding, or a catalog or schema that cannot be read.
  explicit XmlReader(XmlOptions options = {});
  ~XmlReader();

  /// A file, which may be compressed with gzip. The path "-" is standard input, whose DTD is
  /// looked for under the working directory.
  TableRef read_file(const std::string& path, NodeTable::Origin origin = {}) const;
  /// The same, for a caller that knows it to be no pipe.
  TableRef read_regular_file(const std::string& path, NodeTable::Origin origin) const;
  /// A file's bytes that are already in memory. Messages name `path`, and a DTD is looked for
  /// beside it; with no `path`, only in the catalogs.
  TableRef read_bytes(std::string_view bytes, NodeTable::Origin origin = {},
                      const std::string& path = {}) const;

  /// fn:parse-xml: `text` is UTF-8 whatever it declares, and a DTD can come only from `source`.
  /// Errors are FODC0006.
  static TableRef parse(std::string_view text, const std::string& base_uri, Source& source);
  /// fn:parse-xml-fragment: an external parsed entity as a document node.
  static TableRef parse_fragment(std::string_view text, const std::string& base_uri);

private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace pando
