#include "xquery/model/identity.hpp"

#include <fmt/format.h>

#include "xquery/model/provenance.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {

std::string_view id_of(Node node) {
  const Node id = node.kind() == NodeKind::element ? node.attribute(ns::active, "id") : Node();
  return id ? trim(id.value()) : "";
}

std::string Identities::step_to(Node node) {
  const QName& name = node.name();
  if (node.kind() == NodeKind::attribute) {
    return "/@" + name.display();
  }
  const std::pair key(node.table->serial(), node.row);
  if (!positions_.contains(key)) {
    std::uint32_t count = 0;
    for (const Node sibling : node.parent().children()) {
      if (sibling.kind() == node.kind() && sibling.name() == name) {
        positions_[{key.first, sibling.row}] = ++count;
      }
    }
  }
  constexpr std::string_view tests[] = {"", "", "text()", "comment()", "?", "", "xmlns:"};
  return fmt::format("/{}{}[{}]", tests[static_cast<int>(node.kind())],
                     name.uri().empty() ? std::string(name.local()) : name.expanded(),
                     positions_[key]);
}

std::string Identities::of(Node node) {
  std::vector<std::string> steps;
  for (node = replica_of(node); id_of(node).empty() && node.parent(); node = node.parent()) {
    steps.push_back(step_to(node));
  }
  const std::string_view id = id_of(node);
  if (id.empty() && !node.table->named()) {
    return {};
  }
  return fmt::format("{}{}", id.empty() ? node.table->origin().name + '#' : std::string(id),
                     fmt::join(steps.rbegin(), steps.rend(), ""));
}

}  // namespace pando
