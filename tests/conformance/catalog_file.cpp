#include "tests/conformance/catalog_file.hpp"

#include <fstream>
#include <sstream>
#include <stdexcept>

#include <fmt/core.h>
#include <unistd.h>

#include "xquery/formats/encoding.hpp"
#include "xquery/formats/file_uri.hpp"
#include "xquery/formats/xml_reader.hpp"

namespace pando::conformance {

TableRef read_catalog_file(const std::string& path) {
  static const XmlReader reader;
  const std::string uri = absolute_file_uri(path);
  return reader.read_file(path, {uri, uri});
}

std::vector<Node> elements(Node parent, std::string_view local) {
  std::vector<Node> found;
  for (const Node child : parent.children()) {
    if (child.kind() == NodeKind::element && (local.empty() || child.name().local() == local)) {
      found.push_back(child);
    }
  }
  return found;
}

Node element(Node parent, std::string_view local) {
  const std::vector<Node> found = elements(parent, local);
  return found.empty() ? Node{} : found.front();
}

std::string attribute(Node element, std::string_view name) {
  const Node found = element.attribute({}, name);
  return found ? std::string(found.value()) : std::string();
}

std::string referenced_path(Node element, std::string_view reference) {
  const std::optional<std::string> path = local_path(reference, element.table->origin().base_uri);
  if (!path || access(path->c_str(), F_OK) != 0) {
    throw std::runtime_error(fmt::format("the suite lacks the file {}", reference));
  }
  return *path;
}

std::string read_bytes(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw std::runtime_error(fmt::format("cannot read {}", path));
  }
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return std::move(bytes).str();
}

std::string read_text(const std::string& path) {
  const std::string bytes = read_bytes(path);
  return decode_text(bytes, declared_xml_encoding(bytes));
}

}  // namespace pando::conformance
