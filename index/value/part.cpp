#include "index/value/part.hpp"

#include <algorithm>

#include "index/store/failure.hpp"
#include "xquery/model/limits.hpp"

namespace pando::store {
namespace {

std::uint64_t fingerprint_of(const Label& label) {
  return label_fingerprint(name_fingerprint(label.name), label.kind);
}

void append_text(const Parts& list, std::string& text) {
  check_stack();
  for (const PartRef& part : list) {
    if (const Run* run = part->run()) {
      text += run->piece();
      append_text(run->entries(), text);
    } else if (part->node()->kind() <= NodeKind::text) {
      text += part->node()->short_value();
      append_text(part->node()->entries(), text);
    }
  }
}

Run::Contents parse(const LoadedBlock& block, const std::shared_ptr<const StoredTree>& tree) {
  const Content& content = block.content();
  Run::Contents contents;
  std::vector<std::pair<const Label*, Parts>> open(1);
  for (const Content::Entry& entry : content.entries) {
    if (entry.step == Step::piece) {
      contents.piece += entry.value;
    } else if (entry.step == Step::link) {
      open.back().second.push_back(
          make_ref<Run>(tree, block.children()[entry.index], content.links[entry.index]));
    } else if (entry.step == Step::close) {
      PartRef node = make_ref<TreeNode>(*open.back().first, std::move(open.back().second));
      open.pop_back();
      open.back().second.push_back(std::move(node));
    } else if (const Label& label = content.labels[entry.index];
               entry.step == Step::long_value || label.kind <= NodeKind::element) {
      open.emplace_back(&label, Parts());
    } else {
      open.back().second.push_back(make_ref<TreeNode>(label, entry.value));
    }
  }
  contents.entries = std::move(open.front().second);
  return contents;
}

Run::Contents load(const std::shared_ptr<const StoredTree>& tree, const Hash& hash,
                   const Summary* link) {
  try {
    return parse(LoadedBlock(*tree, {&hash, 1}, link), tree);
  } catch (const Damaged& fault) {
    throw Damaged(tree->name + " is damaged: " + fault.what());
  }
}

bool same_content(const Parts& left, const Parts& right) {
  check_stack();
  return std::ranges::equal(left, right, [](const PartRef& one, const PartRef& other) {
    return same_content(*one, *other);
  });
}

}  // namespace

TreeNode::TreeNode(Label label, std::string_view value)
    : Part(false), label_(std::move(label)), value_(value) {
  weight_ = static_cast<std::uint32_t>(node_weight + value.size());
  fingerprint_ = pando::fingerprint(value, fingerprint_of(label_));
  rows_ = 1;
  bytes_ = value.size();
}

TreeNode::TreeNode(Label label, Parts entries)
    : Part(false), label_(std::move(label)), entries_(std::move(entries)) {
  weight_ = node_weight;
  fingerprint_ = fingerprint_of(label_);
  rows_ = 1;
  for (const PartRef& entry : entries_) {
    weight_ += entry->weight();
    fingerprint_ = mix(fingerprint_, entry->fingerprint());
    rows_ += entry->rows();
    bytes_ += entry->bytes();
  }
}

std::string TreeNode::value() const {
  std::string text = value_;
  append_text(entries_, text);
  return text;
}

Run::Run(Parts entries)
    : Part(true), summary_(summary_of(entries)), contents_(Contents{std::move(entries)}) {
  measure();
}

Run::Run(std::string_view piece)
    : Part(true), summary_{.bytes = piece.size()}, contents_(Contents{{}, std::string(piece)}) {
  measure();
}

Run::Run(std::shared_ptr<const StoredTree> tree, const Hash& hash, Summary summary)
    : Part(true), summary_(std::move(summary)), tree_(std::move(tree)), hash_(hash) {
  measure();
}

void Run::measure() {
  weight_ = link_weight;
  rows_ = summary_.rows;
  bytes_ = summary_.bytes;
  fingerprint_ = link_fingerprint(rows_, bytes_);
}

const Run::Contents& Run::loaded() const {
  const std::lock_guard lock(loading_);
  if (!contents_) {
    contents_ = load(tree_, hash_, &summary_);
  }
  return *contents_;
}

NodeRef load_tree(std::shared_ptr<const StoredTree> tree) {
  const Parts roots = load(tree, tree->root, nullptr).entries;
  if (roots.size() != 1 || roots.front()->node() == nullptr) {
    throw Damaged(tree->name + " is damaged: its first block is not that of one node");
  }
  return NodeRef(roots.front()->node());
}

Summary summary_of(const Parts& list) {
  Tally tally;
  for (const PartRef& part : list) {
    if (const TreeNode* node = part->node()) {
      tally.node(node->kind(), node->label().name);
      tally.link({.rows = node->rows() - 1, .bytes = node->bytes()});
    } else {
      tally.link(part->run()->summary());
    }
  }
  return tally.summary();
}

bool same_content(const Part& left, const Part& right) {
  if (&left == &right || left.fingerprint() != right.fingerprint()) {
    return &left == &right;
  }
  if (const Run* one = left.run(), *other = right.run(); one != nullptr && other != nullptr) {
    if (one->stored_in() != nullptr && other->stored_in() != nullptr) {
      return one->hash() == other->hash();
    }
    return one->piece() == other->piece() && same_content(one->entries(), other->entries());
  }
  const TreeNode* const one = left.node();
  const TreeNode* const other = right.node();
  return one != nullptr && other != nullptr && one->kind() == other->kind() &&
         one->label().annotation == other->label().annotation &&
         one->label().name.identical(other->label().name) &&
         one->short_value() == other->short_value() &&
         same_content(one->entries(), other->entries());
}

std::size_t level_of(std::span<const PartRef> list) {
  const Run* const run = list.empty() ? nullptr : list.back()->run();
  return run == nullptr ? 0 : 1 + level_of(run->entries());
}

}  // namespace pando::store
