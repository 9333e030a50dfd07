#include "index/value/diff.hpp"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "index/value/alignment.hpp"
#include "xquery/model/limits.hpp"

namespace pando::store {
namespace {

using Range = std::span<const PartRef>;

/// What a step of a path tests.
using Test = std::pair<NodeKind, std::string>;

Test test_of(const TreeNode& node) {
  return {node.kind(), node.label().name ? node.label().name.expanded() : ""};
}

/// Counts siblings as they pass, singly or by the census of a run.
class Count {
public:
  void pass(const Part& part) {
    if (const TreeNode* node = part.node()) {
      children_ += node->is_attached() ? 0 : 1;
      ++counts_[test_of(*node)];
      return;
    }
    const Summary& summary = part.run()->summary();
    children_ += summary.children;
    knows_elements_ = knows_elements_ && !summary.mixed;
    knows_others_ = false;
    for (const auto& [name, count] : summary.census) {
      counts_[{NodeKind::element, name.expanded()}] += count;
    }
  }

  std::uint64_t children() const { return children_; }
  /// How many were like this node; nothing if only the blocks that were passed over could tell.
  std::optional<std::uint64_t> like(const TreeNode& node) const {
    if (!(node.kind() == NodeKind::element ? knows_elements_ : knows_others_)) {
      return std::nullopt;
    }
    const auto found = counts_.find(test_of(node));
    return found == counts_.end() ? 0 : found->second;
  }

private:
  std::map<Test, std::uint64_t> counts_;
  std::uint64_t children_ = 0;
  bool knows_elements_ = true;
  bool knows_others_ = true;
};

/// A place in the list of one node, on one side.
class Place {
public:
  Place(const TreeNode& parent, const Place* outer) : parent_(parent), outer_(outer) {}

  void pass(const Part& part) { passed_.pass(part); }

  /// The path of the node that comes next.
  std::string path_of(const TreeNode& node) const {
    std::vector<std::string> steps;
    const TreeNode* next = &node;
    for (const Place* place = this; place != nullptr; place = place->outer_) {
      steps.push_back(place->step_to(*std::exchange(next, &place->parent_)));
    }
    std::string path;
    for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
      path.append("/").append(*step);
    }
    return path;
  }

private:
  std::string step_to(const TreeNode& node) const {
    const std::string name(node.label().name.lexical());
    switch (node.kind()) {
      case NodeKind::attribute: return "@" + name;
      case NodeKind::namespace_: return name.empty() ? "@xmlns" : "@xmlns:" + name;
      case NodeKind::element: return positioned(name, node);
      case NodeKind::text: return positioned("text()", node);
      case NodeKind::comment: return positioned("comment()", node);
      default: return positioned("processing-instruction(" + name + ")", node);
    }
  }

  std::string positioned(const std::string& test, const TreeNode& node) const {
    const std::optional<std::uint64_t> before = passed_.like(node);
    if (!before) {
      return fmt::format("node()[{}]", passed_.children() + 1);
    }
    if (!all_) {
      all_.emplace();
      std::ranges::for_each(parent_.entries(), [this](const PartRef& it) { all_->pass(*it); });
    }
    return all_->like(node) == 1 ? test : fmt::format("{}[{}]", test, *before + 1);
  }

  const TreeNode& parent_;
  const Place* outer_;
  Count passed_;
  mutable std::optional<Count> all_;
};

std::vector<std::uint64_t> keys_of(Range parts) {
  std::vector<std::uint64_t> keys;
  for (const PartRef& part : parts) {
    const Run* const run = part->run();
    keys.push_back(run != nullptr ? std::hash<Hash>()(run->hash()) : part->fingerprint());
  }
  return keys;
}

Parts opened(Range parts) {
  Parts below;
  for (const PartRef& part : parts) {
    const Run* const run = part->run();
    std::ranges::copy(run != nullptr ? Range(run->entries()) : Range(&part, 1),
                      std::back_inserter(below));
  }
  return below;
}

/// Compares the lists of two nodes.
class Comparison {
public:
  Comparison(Place before, Place after, Callback<void(const Difference&)> report)
      : before_(std::move(before)), after_(std::move(after)), report_(report) {}

  void compare(Range left, Range right) {
    check_stack();
    const std::vector<Match> matches = align(keys_of(left), keys_of(right));
    if (matches.empty()) {
      return compare_unlike(left, right);
    }
    Match next{0, 0};
    for (const Match& match : matches) {
      if (match.left != next.left || match.right != next.right) {
        compare(left.subspan(next.left, match.left - next.left),
                right.subspan(next.right, match.right - next.right));
      }
      if (same_content(*left[match.left], *right[match.right])) {
        pass(*left[match.left], *right[match.right]);
      } else {
        compare_unlike(left.subspan(match.left, 1), right.subspan(match.right, 1));
      }
      next = {match.left + 1, match.right + 1};
    }
    compare(left.subspan(next.left), right.subspan(next.right));
  }

private:
  /// The higher runs are opened first, since those below them may be the other side's.
  void compare_unlike(Range left, Range right) {
    const auto is_run = [](const PartRef& part) { return part->run() != nullptr; };
    if (std::ranges::none_of(left, is_run) && std::ranges::none_of(right, is_run)) {
      return pair_up(left, right);
    }
    const std::size_t left_level = level_of(left);
    const std::size_t right_level = level_of(right);
    compare(left_level >= right_level ? Range(opened(left)) : left,
            right_level >= left_level ? Range(opened(right)) : right);
  }

  /// Nodes of the same kind and name, in the same order, are taken for versions of each other.
  void pair_up(Range left, Range right) {
    std::map<Test, std::size_t> ahead;
    for (const PartRef& part : right) {
      ++ahead[test_of(*part->node())];
    }
    for (const PartRef& part : left) {
      const TreeNode& old = *part->node();
      const Test test = test_of(old);
      if (ahead[test] == 0) {
        report_({before_.path_of(old), &old, nullptr});
        before_.pass(old);
        continue;
      }
      for (bool paired = false; !paired; right = right.subspan(1)) {
        const TreeNode& next = *right.front()->node();
        --ahead[test_of(next)];
        paired = test_of(next) == test;
        paired ? compare_nodes(old, next) : report_added(next);
      }
    }
    for (const PartRef& part : right) {
      report_added(*part->node());
    }
  }

  void compare_nodes(const TreeNode& old, const TreeNode& now) {
    if (!old.label().name.identical(now.label().name)) {
      report_({before_.path_of(old), &old, nullptr});
      report_({after_.path_of(now), nullptr, &now});
    } else if (now.is_container()) {
      Comparison({old, &before_}, {now, &after_}, report_).compare(old.entries(), now.entries());
    } else if (old.value() != now.value()) {
      report_({after_.path_of(now), &old, &now});
    }
    pass(old, now);
  }

  void report_added(const TreeNode& node) {
    report_({after_.path_of(node), nullptr, &node});
    after_.pass(node);
  }

  void pass(const Part& old, const Part& now) {
    before_.pass(old);
    after_.pass(now);
  }

  Place before_;
  Place after_;
  Callback<void(const Difference&)> report_;
};

}  // namespace

void diff(const TreeNode& before, const TreeNode& after, Callback<void(const Difference&)> report) {
  Comparison({before, nullptr}, {after, nullptr}, report)
      .compare(before.entries(), after.entries());
}

}  // namespace pando::store
