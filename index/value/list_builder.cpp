#include "index/value/list_builder.hpp"

#include <algorithm>

#include "xquery/model/limits.hpp"

namespace pando::store {
namespace {

std::size_t weight_of(const Parts& list) {
  std::size_t weight = 0;
  for (const PartRef& part : list) {
    weight += part->weight();
  }
  return weight;
}

/// The level below, if that is light enough to need no runs. Three runs never are.
std::optional<Parts> unwrapped(const Parts& runs) {
  if (runs.size() > inline_limit / least_run) {
    return std::nullopt;
  }
  Parts below;
  for (const PartRef& part : runs) {
    std::ranges::copy(part->run()->entries(), std::back_inserter(below));
  }
  return weight_of(below) <= inline_limit ? std::optional(std::move(below)) : std::nullopt;
}

}  // namespace

void ListBuilder::add(NodeRef node) {
  if (node->kind() != NodeKind::text) {
    flush_text();
    push(0, std::move(node));
  } else if (node->bytes() != 0) {
    texts_.push_back(std::move(node));
  }
}

void ListBuilder::copy(const Parts& list, std::uint64_t from, std::uint64_t to) {
  if (from < to) {
    copy(list, level_of(list), 0, from, to);
  }
}

void ListBuilder::copy(const Parts& list, std::size_t level, std::uint64_t at, std::uint64_t from,
                       std::uint64_t to) {
  check_stack();
  for (const PartRef& part : list) {
    const std::uint64_t begin = std::exchange(at, at + part->rows());
    if (at <= from || begin >= to) {
      continue;
    }
    // A run at either end is opened: its text may join another's, and the last run of a list does
    // not end at a cut.
    if (part->node() != nullptr) {
      add(NodeRef(part->node()));
    } else if (level > 0 && begin > from && at < to && is_at_cut(level)) {
      push(level, part);
    } else {
      copy(part->run()->entries(), level - (level > 0 ? 1 : 0), begin, from, to);
    }
  }
}

bool ListBuilder::is_at_cut(std::size_t level) {
  flush_text();
  const auto below = std::span(levels_).first(std::min(level, levels_.size()));
  return std::ranges::all_of(below, [](const Level& lower) { return lower.open.empty(); });
}

void ListBuilder::flush_text() {
  if (texts_.size() == 1) {
    push(0, std::move(texts_.front()));
  } else if (texts_.size() > 1) {
    std::string joined;
    for (const NodeRef& text : texts_) {
      joined += text->value();
    }
    push(0, make_leaf({NodeKind::text}, joined, seed_));
  }
  texts_.clear();
}

void ListBuilder::push(std::size_t level, PartRef part) {
  while (levels_.size() <= level) {
    levels_.push_back({RunCutter(seed_)});
  }
  const bool ends_run = levels_[level].cutter.ends_run(part->weight(), part->fingerprint());
  levels_[level].open.push_back(std::move(part));
  if (ends_run) {
    close_run(level);
  }
}

void ListBuilder::close_run(std::size_t level) {
  push(level + 1, make_ref<Run>(std::exchange(levels_[level].open, {})));
}

Parts ListBuilder::finish() && {
  flush_text();
  if (levels_.empty()) {
    return {};
  }
  std::size_t level = 0;
  for (; level + 1 < levels_.size() || weight_of(levels_[level].open) > inline_limit; ++level) {
    if (!levels_[level].open.empty()) {
      close_run(level);
    }
  }
  Parts list = std::move(levels_[level].open);
  for (; level > 0; --level) {
    std::optional<Parts> below = unwrapped(list);
    if (!below) {
      break;
    }
    list = std::move(*below);
  }
  return list;
}

NodeRef make_leaf(Label label, std::string_view value, CutSeed seed) {
  if (value.size() <= inline_limit) {
    return make_ref<TreeNode>(std::move(label), value);
  }
  ListBuilder pieces(seed);
  while (!value.empty()) {
    const std::string_view piece = value.substr(0, piece_length(value, seed));
    value.remove_prefix(piece.size());
    pieces.push(0, make_ref<Run>(piece));
  }
  return make_ref<TreeNode>(std::move(label), std::move(pieces).finish());
}

}  // namespace pando::store
