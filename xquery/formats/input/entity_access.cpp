#include "xquery/formats/input/entity_access.hpp"

#include <filesystem>

#include "xquery/formats/input/byte_stream.hpp"
#include "xquery/formats/input/xml_limits.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/uri.hpp"
#include "xquery/source.hpp"

namespace pando {
namespace {

namespace fs = std::filesystem;

/// With links and `..` resolved, as far as it exists.
fs::path real_path(const fs::path& path) {
  std::error_code failure;
  return fs::weakly_canonical(fs::absolute(path, failure), failure);
}

bool lies_in(const fs::path& file, const fs::path& folder) {
  const fs::path relative = real_path(file).lexically_relative(real_path(folder));
  return !relative.empty() && *relative.begin() != "..";
}

EntityFile existing_file(const fs::path& path, const fs::path& tree) {
  std::error_code failure;
  if (!fs::is_regular_file(path, failure)) {
    raise("FODC0002", "there is no file {}", path.string());
  }
  return {path.string(), tree.string()};
}

}  // namespace

EntityFile FileAccess::document(const std::string& path) {
  if (path.empty()) {
    return {};
  }
  const std::size_t slash = path.rfind('/');
  return {path, slash == std::string::npos ? "." : path.substr(0, slash + 1)};
}

EntityFile FileAccess::locate(const ExternalId& id, const EntityFile& referrer) const {
  if (const auto match = catalog_.find(id)) {
    const fs::path path = match->path;
    const bool with_catalog = lies_in(path, match->catalog_folder);
    return existing_file(path, with_catalog ? fs::path(match->catalog_folder) : path.parent_path());
  }
  const std::optional<std::string> reference = file_path(id.system_id);
  if (!reference) {
    raise("FODC0002", "nothing is fetched from the network; map it to a local file with --catalog");
  }
  const fs::path path = fs::path(referrer.location).parent_path() / *reference;
  if (referrer.tree.empty() || !lies_in(path, referrer.tree)) {
    raise("FODC0002", "it lies outside the document's folder; map it with --catalog");
  }
  return existing_file(path, referrer.tree);
}

std::string FileAccess::read(const EntityFile& file) const {
  // A bare "-" would be standard input.
  const std::string path = file.location == "-" ? "./-" : file.location;
  return read_all(*open_file(path), limits::external_entity_bytes);
}

EntityFile SourceAccess::document(const std::string& base_uri) {
  return {base_uri, base_uri.substr(0, base_uri.rfind('/') + 1)};
}

EntityFile SourceAccess::locate(const ExternalId& id, const EntityFile& referrer) const {
  const std::string uri = resolve_uri(id.system_id, referrer.location);
  if (referrer.tree.empty() || !uri.starts_with(referrer.tree) ||
      percent_decode(uri).find("/../") != std::string::npos) {
    raise("FODC0002", "it lies outside the folder of the base URI");
  }
  return {uri, referrer.tree};
}

std::string SourceAccess::read(const EntityFile& file) const {
  std::string bytes = source_.read(file.location, {}).bytes;
  // Only a source that did read a local file gets this far, so a peer's files are not probed.
  const auto path = file.location.starts_with("file:") ? file_path(file.location) : std::nullopt;
  const auto tree = file_path(file.tree);
  if (path && tree && !lies_in(*path, *tree)) {
    raise("FODC0002", "it is a link that leads outside the folder of the base URI");
  }
  return bytes;
}

bool SourceAccess::allows_general_entities() const {
  return source_.allows_external_entities();
}

}  // namespace pando
