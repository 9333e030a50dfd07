#include "xquery/model/qname.hpp"

namespace pando {

QName::QName(std::string_view uri, std::string_view local, std::string_view prefix) {
  auto parts = make_ref<Parts>();
  const std::size_t local_start = prefix.empty() ? 0 : prefix.size() + 1;
  parts->text.reserve(local_start + local.size() + uri.size());
  if (!prefix.empty()) {
    parts->text.append(prefix).push_back(':');
  }
  parts->text.append(local).append(uri);

  const std::string_view text = parts->text;
  parts->lexical = text.substr(0, local_start + local.size());
  parts->prefix = text.substr(0, prefix.size());
  parts->local = parts->lexical.substr(local_start);
  parts->uri = text.substr(parts->lexical.size());
  parts->hash = std::hash<std::string_view>()(text.substr(local_start));
  parts_ = std::move(parts);
}

std::string QName::expanded() const {
  return std::string("Q{").append(uri()).append("}").append(local());
}

std::string QName::display() const {
  return prefix().empty() && !uri().empty() ? expanded() : std::string(lexical());
}

}  // namespace pando
