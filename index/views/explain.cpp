// The plan of a rewriting, for people.

#include <fmt/format.h>

#include "index/views/planner.hpp"

namespace pando::views {
namespace {

class Explainer {
public:
  Explainer(const Answer& answer, const Host& host)
      : labels_(answer.rewriting.labels), host_(host) {}

  void line(std::size_t depth, std::string_view content) {
    text.append(2 * depth, ' ').append(content).push_back('\n');
  }

  void tree(const Plan& plan, std::size_t depth) {
    const std::string site = host_.name_of(plan.site);
    line(depth, plan.scan
                    ? fmt::format("view {} at {}", plan.scan->name, site)
                    : fmt::format("{} at {}", plan.conditions.empty() ? "product" : "join", site));
    for (const Selection& selection : plan.selections) {
      TreePattern tested{{selection.test}};
      tested.nodes.front().words.resize(selection.in_subtree ? selection.test.words.size() : 0);
      line(depth + 1, fmt::format("select {}{}", labels_[selection.slot], tested.text().substr(1)));
    }
    for (const Navigation& navigation : plan.navigations) {
      line(depth + 1,
           fmt::format("navigate {}{}", labels_[navigation.from], navigation.pattern.text()));
    }
    for (const Condition& condition : plan.conditions) {
      line(depth + 1, written(condition));
    }
    for (const Plan& input : plan.inputs) {
      tree(input, depth + 1);
    }
  }

  std::string text;

private:
  std::string written(const Condition& condition) const {
    constexpr std::string_view forms[] = {
        "by id: {0}",
        "by value: {0} = {1}",
        "by structure: {0} is the parent of {1}",
        "by structure: {1} is the parent of {0}",
        "within one document",
        "by structure: {0} is an ancestor of {1}",
        "by structure: {1} is an ancestor of {0}",
    };
    return fmt::format(fmt::runtime(forms[static_cast<int>(condition.kind)]),
                       labels_[condition.left], labels_[condition.right]);
  }

  const std::vector<std::string>& labels_;
  const Host& host_;
};

}  // namespace

std::string explain(const Answer& answer, const Host& host) {
  const Ordering& ordering = answer.rewriting.ordering;
  std::vector<std::string_view> keys;
  for (const Slot key : ordering.keys) {
    keys.push_back(answer.rewriting.labels[key]);
  }
  Explainer explainer(answer, host);
  explainer.line(0, fmt::format("pattern {}: {}", answer.site + 1, answer.pattern.text()));
  explainer.line(1, fmt::format("reads about {} bytes, in place of {}", answer.cost.read,
                                answer.cost_without.read));
  if (answer.cost_without.received > 0) {
    explainer.line(1, fmt::format("receives at most {} bytes, in place of {}", answer.cost.received,
                                  answer.cost_without.received));
  }
  explainer.line(1, fmt::format("sort{} and drop duplicates by {}",
                                !ordering.guide        ? ""
                                : ordering.by_document ? " each document's tuples"
                                                       : " as they stream,",
                                fmt::join(keys, ", ")));
  explainer.tree(answer.rewriting.plan, 2);
  return std::move(explainer.text);
}

}  // namespace pando::views
