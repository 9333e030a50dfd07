#include "tests/conformance/qt3/suite_source.hpp"

#include <algorithm>
#include <mutex>
#include <stdexcept>

#include "tests/conformance/catalog_file.hpp"
#include "xquery/formats/file_source.hpp"
#include "xquery/formats/file_uri.hpp"
#include "xquery/model/uri.hpp"

namespace pando::conformance {
namespace {

FileSource& files() {
  static FileSource source;
  return source;
}

TableRef cached_document(const std::string& name, const std::string& path) {
  static const XmlReader reader({.external_entities = true});
  static std::map<std::pair<std::string, std::string>, TableRef> documents;
  static std::mutex mutex;

  const std::scoped_lock lock(mutex);
  TableRef& document = documents[{name, path}];
  if (!document) {
    document = reader.read_file(path, {name, name});
  }
  return document;
}

}  // namespace

std::string absolute_uri(Node element, std::string_view attribute_name) {
  const std::string uri = attribute(element, attribute_name);
  return uri.empty() ? uri : resolve_uri(uri, element.table->origin().base_uri);
}

std::string SuiteSource::add_document(Node source) {
  const std::string path = referenced_path(source, attribute(source, "file"));
  std::string name = absolute_uri(source, "uri");
  if (name.empty()) {
    name = absolute_file_uri(path);
  }
  document_paths_[name] = path;
  return name;
}

void SuiteSource::add_resource(Node resource) {
  resources_[absolute_uri(resource, "uri")] = {
      referenced_path(resource, attribute(resource, "file")), attribute(resource, "encoding")};
}

void SuiteSource::add_collection(Node collection) {
  Collection& added = collections_[absolute_uri(collection, "uri")];
  for (const Node member : elements(collection)) {
    if (member.name().local() == "source") {
      added.documents.push_back(add_document(member));
    } else {
      added.has_other_items = true;
    }
  }
  std::ranges::sort(added.documents);
}

std::string SuiteSource::resolve(std::string_view uri, std::string_view base_uri) {
  const std::string name = resolve_uri(uri, base_uri);
  return document_paths_.contains(name) ? name : files().resolve(uri, base_uri);
}

TableRef SuiteSource::open(const std::string& name) {
  const auto found = document_paths_.find(name);
  return found == document_paths_.end() ? files().open(name) : cached_document(name, found->second);
}

std::vector<std::string> SuiteSource::collection(std::optional<std::string_view> uri,
                                                 std::string_view base_uri) {
  const auto found = collections_.find(uri ? resolve_uri(*uri, base_uri) : "");
  if (found == collections_.end()) {
    return files().collection(uri, base_uri);
  }
  if (found->second.has_other_items) {
    throw std::runtime_error("a collection in Pando holds only documents");
  }
  return found->second.documents;
}

Source::Resource SuiteSource::read(std::string_view uri, std::string_view base_uri) {
  const auto found = resources_.find(resolve_uri(uri, base_uri));
  if (found == resources_.end()) {
    return files().read(uri, base_uri);
  }
  return {read_bytes(found->second.path), found->second.encoding};
}

std::vector<std::pair<std::string, std::string>> SuiteSource::environment() {
  // The test set fn-environment-variable asks its driver to set these.
  return {{"QTTEST", "42"}, {"QTTEST2", "other"}, {"QTTESTEMPTY", ""}};
}

}  // namespace pando::conformance
