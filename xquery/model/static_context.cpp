#include "xquery/model/static_context.hpp"

namespace pando {

std::optional<std::string_view> binding_in(std::span<const NamespaceBinding> bindings,
                                           std::string_view prefix) {
  for (auto binding = bindings.rbegin(); binding != bindings.rend(); ++binding) {
    if (binding->prefix == prefix) {
      return binding->uri;
    }
  }
  return std::nullopt;
}

std::optional<std::string_view> StaticContext::namespace_for(std::string_view prefix) const {
  const std::string_view uri = binding_in(namespaces, prefix).value_or("");
  return uri.empty() && !prefix.empty() ? std::nullopt : std::optional(uri);
}

}  // namespace pando
