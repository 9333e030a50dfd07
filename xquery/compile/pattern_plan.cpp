#include "xquery/compile/pattern_plan.hpp"

#include <algorithm>

#include "xquery/model/cast.hpp"
#include "xquery/model/keywords.hpp"

namespace pando::ast {
namespace {

using Test = PatternPlan::Probe::Test;

void add_condition(TreePattern::Node& node, Test test, const Sequence& atoms) {
  TreePattern::Values values;
  for (const Item& atom : atoms) {
    const bool is_plain_text = is_string(atom.type()) || atom.type() == Type::untyped_atomic;
    if (is_plain_text && atom.as_text().size() <= TreePattern::longest_sought) {
      values.texts.emplace_back(atom.as_text());
    } else if (is_numeric(atom.type()) && test == Test::general) {
      values.numbers.push_back(to_double(atom));
    } else {
      return;
    }
  }
  if (test == Test::general || (test == Test::value && atoms.size() == 1)) {
    node.values.push_back(std::move(values));
  } else if (test == Test::word && atoms.size() == 1) {
    std::vector<std::string> words = keywords_of(values.texts.front());
    constexpr std::size_t most_words = 16;
    words.resize(std::min(words.size(), most_words));
    node.words.insert(node.words.end(), words.begin(), words.end());
  }
}

}  // namespace

std::vector<TreePattern> PatternPlan::bind(
    Callback<std::optional<Sequence>(std::size_t)> atoms_of) const {
  std::vector<TreePattern> bound = patterns;
  for (std::size_t index = 0; index < probes.size(); ++index) {
    const Probe& probe = probes[index];
    if (const std::optional<Sequence> atoms = atoms_of(index);
        atoms && atoms->size() <= most_values) {
      add_condition(bound[probe.pattern].nodes[probe.node], probe.test, *atoms);
    }
  }
  if (std::ranges::any_of(bound, &TreePattern::is_vague)) {
    bound.clear();
  }
  return bound;
}

}  // namespace pando::ast
