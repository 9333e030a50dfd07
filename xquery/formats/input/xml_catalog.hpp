#pragma once

#include <optional>
#include <string>
#include <vector>

#include "xquery/formats/input/xml_prolog.hpp"
#include "xquery/model/node.hpp"

namespace pando {

/// OASIS XML Catalogs 1.1: public ids, system ids and URIs, mapped to local files.
class XmlCatalog {
public:
  /// Reads these catalog files, and the local ones that they lead to. Throws an Error.
  explicit XmlCatalog(const std::vector<std::string>& paths);

  struct Match {
    std::string path;
    /// The folder of the catalog file that has the entry.
    std::string catalog_folder;
  };
  /// The system id is also tried as a URI. An entry that maps to a remote resource does not count.
  std::optional<Match> find(const ExternalId& id) const;

private:
  /// In the order in which they are tried (7.1.2).
  enum class Rule : std::uint8_t { system, rewrite, suffix, public_id };
  struct Entry {
    Rule rule;
    std::string key;
    std::string target;
  };
  struct File {
    std::string path;
    std::vector<Entry> entries;
  };

  void load(const std::string& path);
  static void read_entries(Node parent, const std::string& base, File& file,
                           std::vector<std::string>& further_catalogs);
  static std::optional<std::string> look_up(const File& file, const ExternalId& id);

  std::vector<File> files_;
};

}  // namespace pando
