#pragma once

#include <mutex>
#include <span>
#include <vector>

#include "index/store/cuts.hpp"
#include "index/store/stored_tree.hpp"
#include "xquery/model/callback.hpp"

/// A tree as immutable objects that are cut exactly as its blocks are. A new tree shares all that
/// it does not change with the old one, and a block is loaded only when its entries are asked for.
namespace pando::store {

class Part;
class Run;
class TreeNode;

using PartRef = Ref<const Part>;
using NodeRef = Ref<const TreeNode>;
/// All nodes, or all runs of one level.
using Parts = std::vector<PartRef>;

/// An entry of a list: a node with its subtree, or a run of entries that is a block of its own.
class Part : public Object {
public:
  /// One of the two is null.
  const TreeNode* node() const;
  const Run* run() const;

  std::uint32_t weight() const { return weight_; }
  std::uint64_t fingerprint() const { return fingerprint_; }
  /// The nodes at all levels, and the bytes of their values.
  std::uint64_t rows() const { return rows_; }
  std::uint64_t bytes() const { return bytes_; }

private:
  friend class Run;
  friend class TreeNode;

  explicit Part(bool is_run) : is_run_(is_run) {}

  bool is_run_;
  std::uint32_t weight_ = 0;
  std::uint64_t fingerprint_ = 0;
  std::uint64_t rows_ = 0;
  std::uint64_t bytes_ = 0;
};

class TreeNode final : public Part {
public:
  /// A node whose value is no longer than `inline_limit`.
  TreeNode(Label label, std::string_view value);
  /// A document or an element with its list, or another node with the runs of its long value.
  TreeNode(Label label, Parts entries);

  const Label& label() const { return label_; }
  NodeKind kind() const { return label_.kind; }
  bool is_container() const { return kind() <= NodeKind::element; }
  bool is_attached() const { return kind() >= NodeKind::attribute; }
  /// Namespace declarations, attributes and children; or the runs of a long value.
  const Parts& entries() const { return entries_; }
  /// Empty if it has entries.
  std::string_view short_value() const { return value_; }
  /// The string value.
  std::string value() const;

private:
  Label label_;
  std::string value_;
  Parts entries_;
};

class Run final : public Part {
public:
  explicit Run(Parts entries);
  /// A piece of a long value.
  explicit Run(std::string_view piece);
  Run(std::shared_ptr<const StoredTree> tree, const Hash& hash, Summary summary);

  const Summary& summary() const { return summary_; }
  /// These load the block, and throw Damaged. One of the two is empty.
  const Parts& entries() const { return loaded().entries; }
  std::string_view piece() const { return loaded().piece; }

  /// Where it came from, and its hash; null for a run that was made in memory.
  const StoredTree* stored_in() const { return tree_.get(); }
  const Hash& hash() const { return hash_; }

  struct Contents {
    Parts entries;
    std::string piece;
  };

private:
  void measure();
  const Contents& loaded() const;

  Summary summary_;
  std::shared_ptr<const StoredTree> tree_;
  Hash hash_;
  mutable std::mutex loading_;
  mutable std::optional<Contents> contents_;
};

inline const TreeNode* Part::node() const {
  return is_run_ ? nullptr : static_cast<const TreeNode*>(this);
}

inline const Run* Part::run() const {
  return is_run_ ? static_cast<const Run*>(this) : nullptr;
}

/// Loads the root block. Throws Damaged.
NodeRef load_tree(std::shared_ptr<const StoredTree> tree);

/// What a link to these entries would say.
Summary summary_of(const Parts& list);
/// Whether two parts have the same content. Stored runs are compared by their hashes alone.
bool same_content(const Part& left, const Part& right);

/// How many runs lie between a list and its nodes.
std::size_t level_of(std::span<const PartRef> list);

}  // namespace pando::store
