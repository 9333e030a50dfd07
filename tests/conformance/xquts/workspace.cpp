#include "tests/conformance/xquts/workspace.hpp"

#include "tests/conformance/catalog_file.hpp"
#include "xquery/model/uri.hpp"

namespace pando::conformance {

void Workspace::apply(const std::vector<DocumentChange>& changes) {
  for (const DocumentChange& change : changes) {
    documents_[change.name] = change.table();
  }
}

std::string Workspace::resolve(std::string_view uri, std::string_view base_uri) {
  return resolve_uri(uri, base_uri);
}

TableRef Workspace::open(const std::string& name) {
  if (const auto path = file_path(name); path && !documents_.contains(name)) {
    documents_[name] = read_catalog_file(*path);
  }
  const TableRef& document = documents_[name];
  return document ? document : Source::open(name);
}

}  // namespace pando::conformance
