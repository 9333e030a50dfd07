#include "index/structure/skeleton.hpp"

#include <algorithm>

#include "xquery/model/fingerprint.hpp"
#include "xquery/model/hash_index.hpp"
#include "xquery/model/table_index.hpp"

namespace pando::structure {
namespace {

class Shapes {
public:
  using Id = std::uint32_t;

  Shapes(const NodeTable& table, std::size_t most) : table_(table), most_(most) {}

  /// That of the root; nothing if it is too large.
  std::optional<Id> survey() {
    open_.push_back({table_.tag(Row{}), table_.end(), 0});
    for (Row row{1}; row < table_.end(); ++row) {
      const Tag tag = table_.tag(row);
      if (!has_path(tag)) {
        continue;
      }
      while (open_.back().end <= row) {
        close();
      }
      if (shapes_.size() > most_ || open_.size() > most_) {
        return std::nullopt;
      }
      open_.push_back({tag, table_.end(row), pending_.size()});
    }
    while (!open_.empty()) {
      close();
    }
    return shapes_[pending_.front()].size <= most_ ? std::optional(pending_.front()) : std::nullopt;
  }

  Skeleton unfold(Id root) const {
    Skeleton bones;
    std::vector<std::pair<Id, std::uint32_t>> ahead{{root, 0}};
    for (std::uint32_t begin = 0; !ahead.empty(); ++begin) {
      const auto [id, level] = ahead.back();
      ahead.pop_back();
      const Shape& shape = shapes_[id];
      if (level > 0) {
        bones.push_back({shape.tag, begin, static_cast<std::uint32_t>(shape.size), level});
      }
      for (const Id child : children_of(shape)) {
        ahead.emplace_back(child, level + 1);
      }
    }
    return bones;
  }

private:
  struct Shape {
    Tag tag;
    std::size_t first_child = 0;
    std::size_t child_count = 0;
    std::size_t size = 1;
    /// Where it was last put among the pending.
    std::size_t pending_at = 0;
  };
  struct Open {
    Tag tag;
    Row end;
    std::size_t first_pending = 0;
  };

  std::span<const Id> children_of(const Shape& shape) const {
    return std::span(children_).subspan(shape.first_child, shape.child_count);
  }

  void close() {
    const Open node = open_.back();
    open_.pop_back();
    const auto first = pending_.begin() + static_cast<std::ptrdiff_t>(node.first_pending);
    std::sort(first, pending_.end());
    const Id id = intern(node.tag, {first, std::unique(first, pending_.end())});
    pending_.resize(node.first_pending);
    // This keeps the list of a million like siblings short.
    std::size_t& at = shapes_[id].pending_at;
    if (open_.empty() || at < open_.back().first_pending || at >= pending_.size() ||
        pending_[at] != id) {
      at = pending_.size();
      pending_.push_back(id);
    }
  }

  Id intern(Tag tag, std::span<const Id> children) {
    std::uint64_t hash = tag.bits;
    for (const Id child : children) {
      hash = mix(hash, child);
    }
    const std::size_t known = index_.find(hash, [&](std::size_t id) {
      return shapes_[id].tag.bits == tag.bits &&
             std::ranges::equal(children_of(shapes_[id]), children);
    });
    if (known != HashIndex::absent) {
      return static_cast<Id>(known);
    }
    Shape shape{tag, children_.size(), children.size()};
    for (const Id child : children) {
      shape.size = std::min(shape.size + shapes_[child].size, most_ + 1);
      children_.push_back(child);
    }
    index_.add(hash, shapes_.size());
    shapes_.push_back(shape);
    return static_cast<Id>(shapes_.size() - 1);
  }

  const NodeTable& table_;
  std::size_t most_;
  std::vector<Shape> shapes_;
  std::vector<Id> children_;
  HashIndex index_;
  std::vector<Open> open_;
  /// The shapes of the children of the open nodes.
  std::vector<Id> pending_;
};

}  // namespace

void list_bones(const NodeTable& table, Skeleton& bones) {
  bones.clear();
  thread_local std::vector<Row> open_ends;
  open_ends.assign(1, table.end());
  for (Row row{1}; row < table.end(); ++row) {
    if (has_path(table.tag(row))) {
      while (open_ends.back() <= row) {
        open_ends.pop_back();
      }
      const auto level = static_cast<std::uint32_t>(open_ends.size());
      bones.push_back({table.tag(row), index_of(row), table.end(row) - row, level});
      open_ends.push_back(table.end(row));
    }
  }
}

std::optional<Skeleton> fold_alike(const NodeTable& table, std::size_t most) {
  Shapes shapes(table, most);
  const std::optional<Shapes::Id> root = shapes.survey();
  return root ? std::optional(shapes.unfold(*root)) : std::nullopt;
}

}  // namespace pando::structure
