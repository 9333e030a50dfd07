#pragma once

#include <map>
#include <string>
#include <vector>

#include "xquery/model/node.hpp"
#include "xquery/source.hpp"

namespace pando::conformance {

/// A `uri` or `location` of the catalog, made absolute.
std::string absolute_uri(Node element, std::string_view attribute_name);

/// The documents, resources and collections of a QT3 environment, under the URIs that it gives
/// them. Any other URI means a file.
class SuiteSource final : public Source {
public:
  /// Adds a `source` element, and returns the name of its document.
  std::string add_document(Node source);
  void add_resource(Node resource);
  void add_collection(Node collection);

  std::string resolve(std::string_view uri, std::string_view base_uri) override;
  /// A document of the environment is parsed once, and lives as long as the process.
  TableRef open(const std::string& name) override;
  std::vector<std::string> collection(std::optional<std::string_view> uri,
                                      std::string_view base_uri) override;
  Resource read(std::string_view uri, std::string_view base_uri) override;
  std::vector<std::pair<std::string, std::string>> environment() override;
  bool allows_external_entities() const override { return true; }

private:
  struct ResourceFile {
    std::string path;
    std::string encoding;
  };
  struct Collection {
    std::vector<std::string> documents;
    bool has_other_items = false;
  };

  std::map<std::string, std::string> document_paths_;
  std::map<std::string, ResourceFile> resources_;
  /// The default collection has the empty URI.
  std::map<std::string, Collection> collections_;
};

}  // namespace pando::conformance
