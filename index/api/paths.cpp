#include <charconv>
#include <span>

#include "index/api/state.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"

namespace pando::value {
namespace {

using Steps = std::span<const std::string_view>;
/// Changes a list at the index of a child that a path selects.
using Edit = Callback<ChildList(const ChildList&, std::size_t index)>;

std::vector<std::string_view> steps_of(std::string_view path) {
  std::vector<std::string_view> steps;
  for (bool more = !path.empty(); more;) {
    // A URI may have slashes of its own.
    const std::size_t end = path.find('/', path.starts_with("Q{") ? path.find('}') : 0);
    PathStep::parse(steps.emplace_back(path.substr(0, end)));
    more = end != std::string_view::npos;
    path.remove_prefix(more ? end + 1 : 0);
  }
  return steps;
}

Node edited(const Node& node, Steps steps, Edit edit) {
  check_stack();
  if (steps.empty()) {
    throw std::invalid_argument("this edit needs a path of at least one step");
  }
  ChildList children = node.children();
  const std::vector<std::size_t> selected = children.find(steps.front());
  // From the end, so that the indexes that are still to come stay true.
  for (auto index = selected.rbegin(); index != selected.rend(); ++index) {
    children = steps.size() == 1
                   ? edit(children, *index)
                   : children.replace(*index, edited(children.get(*index), steps.subspan(1), edit));
  }
  return selected.empty() ? node : node.with_children(children);
}

Node with_last_child(const Node& parent, const Node& child) {
  return parent.with_children(parent.children().append(child));
}

}  // namespace

PathStep PathStep::parse(std::string_view text) {
  PathStep step;
  if (const std::size_t bracket = text.rfind('['); text.ends_with(']') && bracket != text.npos) {
    const char* const end = &text.back();
    if (std::from_chars(&text[bracket + 1], end, step.position.emplace()).ptr != end ||
        step.position == 0) {
      throw std::invalid_argument(
          fmt::format("the step '{}' needs a position from 1 in its brackets", excerpt(text)));
    }
    text = text.substr(0, bracket);
  }
  if (text != "*") {
    const QName name = parse_name(text);
    step.name.local = name.local();
    step.name.uri = text.starts_with("Q{") ? std::optional<std::string>(name.uri()) : std::nullopt;
  }
  return step;
}

std::vector<Node> select(const Node& root, std::string_view path) {
  std::vector<Node> nodes{root};
  for (const std::string_view step : steps_of(path)) {
    for (const Node& parent : std::exchange(nodes, {})) {
      const ChildList children = parent.children();
      for (const std::size_t index : children.find(step)) {
        nodes.push_back(children.get(index));
      }
    }
  }
  return nodes;
}

Node append(const Node& root, std::string_view path, const Node& node) {
  if (path.empty()) {
    return with_last_child(root, node);
  }
  return edited(root, steps_of(path), [&node](const ChildList& list, std::size_t index) {
    return list.replace(index, with_last_child(list.get(index), node));
  });
}

Node insert_before(const Node& root, std::string_view path, const Node& node) {
  return edited(root, steps_of(path), [&node](const ChildList& list, std::size_t index) {
    return list.insert(index, node);
  });
}

Node replace(const Node& root, std::string_view path, const Node& node) {
  return edited(root, steps_of(path), [&node](const ChildList& list, std::size_t index) {
    return list.replace(index, node);
  });
}

Node remove(const Node& root, std::string_view path) {
  return edited(root, steps_of(path),
                [](const ChildList& list, std::size_t index) { return list.erase(index); });
}

}  // namespace pando::value
