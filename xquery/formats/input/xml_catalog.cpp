#include "xquery/formats/input/xml_catalog.hpp"

#include <algorithm>
#include <filesystem>

#include "xquery/formats/xml_reader.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/unicode.hpp"
#include "xquery/model/uri.hpp"

namespace pando {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view catalog_namespace = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

std::string_view attribute_value(Node element, std::string_view name, std::string_view uri = {}) {
  const Node attribute = element.attribute(uri, name);
  return attribute ? attribute.value() : std::string_view();
}

bool is_catalog_element(Node node) {
  const std::string_view uri = node.name().uri();
  return node.kind() == NodeKind::element && (uri == catalog_namespace || uri.empty());
}

}  // namespace

XmlCatalog::XmlCatalog(const std::vector<std::string>& paths) {
  for (const std::string& path : paths) {
    load(path);
  }
}

void XmlCatalog::load(const std::string& path) {
  check_stack();
  const TableRef table = XmlReader().read_file(path);
  std::error_code ignored;
  File file{fs::weakly_canonical(fs::absolute(path), ignored).string()};
  if (std::ranges::any_of(files_, [&](const File& known) { return known.path == file.path; })) {
    return;
  }
  for (const Node root : root_of(table).children()) {
    if (root.kind() == NodeKind::element &&
        (!is_catalog_element(root) || root.name().local() != "catalog")) {
      throw Error("FODC0002", fmt::format("this is not an OASIS XML catalog: its root is <{}>",
                                          root.name().display()))
          .locate({path});
    }
  }
  std::vector<std::string> further_catalogs;
  read_entries(root_of(table), file_uri(file.path), file, further_catalogs);
  files_.push_back(std::move(file));
  for (const std::string& uri : further_catalogs) {
    // Section 8: a further catalog that is out of reach is passed over.
    if (const auto further = file_path(uri); further && fs::is_regular_file(*further, ignored)) {
      load(*further);
    }
  }
}

void XmlCatalog::read_entries(Node parent, const std::string& outer_base, File& file,
                              std::vector<std::string>& further_catalogs) {
  struct Syntax {
    std::string_view element, key, target;
    Rule rule;
  };
  static constexpr Syntax syntaxes[] = {
      {"system", "systemId", "uri", Rule::system},
      {"uri", "name", "uri", Rule::system},
      {"rewriteSystem", "systemIdStartString", "rewritePrefix", Rule::rewrite},
      {"rewriteURI", "uriStartString", "rewritePrefix", Rule::rewrite},
      {"systemSuffix", "systemIdSuffix", "uri", Rule::suffix},
      {"uriSuffix", "uriSuffix", "uri", Rule::suffix},
      {"public", "publicId", "uri", Rule::public_id},
  };
  check_stack();
  for (const Node child : parent.children()) {
    if (!is_catalog_element(child)) {
      continue;
    }
    const std::string_view name = child.name().local();
    const std::string base = resolve_uri(attribute_value(child, "base", ns::xml), outer_base);
    const auto* const syntax = std::ranges::find(syntaxes, name, &Syntax::element);
    if (syntax != std::end(syntaxes)) {
      file.entries.push_back({syntax->rule,
                              collapse_whitespace(attribute_value(child, syntax->key)),
                              resolve_uri(attribute_value(child, syntax->target), base)});
    } else if (name == "nextCatalog" || name.starts_with("delegate")) {
      further_catalogs.push_back(resolve_uri(attribute_value(child, "catalog"), base));
    } else {
      read_entries(child, base, file, further_catalogs);
    }
  }
}

std::optional<std::string> XmlCatalog::look_up(const File& file, const ExternalId& id) {
  const std::string public_id = collapse_whitespace(id.public_id);
  // A rewritten id must not climb out of the folder that it is mapped to.
  const auto climbs = [&](std::size_t from) {
    return percent_decode(id.system_id.substr(from)).find("../") != std::string::npos;
  };
  const auto matches = [&](const Entry& entry) {
    switch (entry.rule) {
      case Rule::system: return id.system_id == entry.key;
      case Rule::rewrite: return id.system_id.starts_with(entry.key) && !climbs(entry.key.size());
      case Rule::suffix: return id.system_id.ends_with(entry.key);
      default: return public_id == entry.key;
    }
  };
  const Entry* best = nullptr;
  for (const Entry& entry : file.entries) {
    const bool better = best == nullptr || entry.rule < best->rule ||
                        (entry.rule == best->rule && entry.key.size() > best->key.size());
    if (better && !entry.key.empty() && matches(entry)) {
      best = &entry;
    }
  }
  if (best == nullptr) {
    return std::nullopt;
  }
  return best->rule == Rule::rewrite ? best->target + id.system_id.substr(best->key.size())
                                     : best->target;
}

std::optional<XmlCatalog::Match> XmlCatalog::find(const ExternalId& id) const {
  for (const File& file : files_) {
    const std::optional<std::string> uri = look_up(file, id);
    if (const auto path = uri ? file_path(*uri) : std::nullopt) {
      return Match{*path, fs::path(file.path).parent_path().string()};
    }
  }
  return std::nullopt;
}

}  // namespace pando
