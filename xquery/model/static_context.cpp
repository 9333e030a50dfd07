#include "xquery/model/static_context.hpp"

namespace pando {

std::optional<std::string_view> StaticContext::namespace_for(std::string_view prefix) const {
  std::string_view uri;
  for (auto binding = namespaces.rbegin(); binding != namespaces.rend(); ++binding) {
    if (binding->prefix == prefix) {
      uri = binding->uri;
      break;
    }
  }
  return uri.empty() && !prefix.empty() ? std::nullopt : std::optional(uri);
}

}  // namespace pando
