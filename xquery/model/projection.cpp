#include "xquery/model/projection.hpp"

#include <algorithm>

namespace pando {

Projection Projection::bound(const std::vector<std::pair<QName, std::string>>& variables) const {
  Projection narrowed = *this;
  for (Step& step : narrowed.steps) {
    for (const auto& [node, variable] : std::exchange(step.parameters, {})) {
      const auto given =
          std::ranges::find(variables, variable, &std::pair<QName, std::string>::first);
      if (given != variables.end()) {
        step.guard.nodes[node].values.push_back({{given->second}});
      }
    }
  }
  return narrowed;
}

void Projection::include(const Projection& other) {
  const auto shift = static_cast<std::uint32_t>(steps.size() - 1);
  for (Step step : other.steps) {
    std::ranges::for_each(step.next, [shift](std::uint32_t& next) { next += shift; });
    steps.push_back(std::move(step));
  }
  const auto second_root = steps.begin() + shift + 1;
  Step& root = steps.front();
  root.whole = root.whole || second_root->whole;
  root.is_searched = root.is_searched || second_root->is_searched;
  root.next.insert(root.next.end(), second_root->next.begin(), second_root->next.end());
  steps.erase(second_root);
}

}  // namespace pando
