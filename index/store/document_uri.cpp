#include "index/store/document_uri.hpp"

#include <algorithm>

#include "index/store/name.hpp"
#include "xquery/model/error.hpp"

namespace pando::store {

namespace {

bool has_authority(std::string_view uri) {
  const std::size_t colon = uri.find(":/");
  return colon != std::string_view::npos && colon < uri.find('/');
}

}  // namespace

std::string resolve_name(std::string_view uri, std::string_view base_uri) {
  const bool stored_base = base_uri.starts_with('/');
  if (has_authority(uri) || (uri.empty() && stored_base)) {
    return std::string(uri.empty() ? base_uri : uri);
  }
  std::string name;
  if (stored_base && !uri.starts_with('/')) {
    name = base_uri.substr(0, base_uri.rfind('/'));
  }
  for (const std::string_view segment : segments_of(uri)) {
    if (segment == "..") {
      name.resize(name.empty() ? 0 : name.rfind('/'));
    } else if (!segment.empty() && segment != ".") {
      name.append("/").append(segment);
    }
  }
  return name;
}

Collection resolve_collection(std::optional<std::string_view> uri, std::string_view base_uri) {
  if (!uri || *uri == "distributed") {
    return {};
  }
  if (*uri == "local" || *uri == "remote") {
    return {"", *uri == "local" ? Collection::Origin::local : Collection::Origin::remote};
  }
  if (has_authority(*uri)) {
    raise("FODC0002", "there is no collection '{}': in a database it is a prefix, such as /plays",
          excerpt(*uri));
  }
  return {resolve_name(*uri, base_uri)};
}

std::optional<PeerUri> parse_peer_uri(std::string_view uri) {
  constexpr std::string_view scheme = "pando://";
  if (!uri.starts_with(scheme)) {
    return std::nullopt;
  }
  uri.remove_prefix(scheme.size());
  const std::size_t slash = std::min(uri.find('/'), uri.size());
  return PeerUri{std::string(uri.substr(0, slash)), resolve_name(uri.substr(slash), "")};
}

}  // namespace pando::store
