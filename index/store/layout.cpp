#include "index/store/layout.hpp"

#include <algorithm>
#include <span>

#include "xquery/model/column.hpp"

namespace pando::store {
namespace {

/// A node or a link in the list of an open node.
struct Entry {
  Row begin;
  Row end;
  std::uint32_t weight;
  /// Where the links in this entry start among those that no region has taken yet.
  std::uint32_t first_link;
  std::uint64_t bytes;
  std::uint64_t fingerprint;
};

/// Works from the leaves up in one pass, with its own stack.
class Planner {
public:
  Planner(const NodeTable& table, CutSeed seed) : table_(table), seed_(seed) {
    name_fingerprints_.push_back(0);
    for (const QName& name : table.names().entries()) {
      name_fingerprints_.push_back(name_fingerprint(name));
    }
  }

  std::vector<Region> plan() && {
    for (Row row{}; row < table_.end(); ++row) {
      visit(row);
      while (!open_.empty() && open_.back().end == row + 1) {
        close(false);
      }
    }
    add_region({Row{}, table_.end()}, links_);
    return std::move(regions_);
  }

private:
  struct OpenNode {
    Row row;
    Row end;
    std::size_t first_entry;
    std::uint32_t first_link;
  };

  std::uint32_t link_count() const { return static_cast<std::uint32_t>(links_.size()); }

  std::uint64_t label_fingerprint(Row row) const {
    const Tag tag = table_.tag(row);
    return store::label_fingerprint(name_fingerprints_[static_cast<std::uint32_t>(tag.name())],
                                    tag.kind());
  }

  void visit(Row row) {
    if (table_.kind(row) <= NodeKind::element) {
      open(row);
      return;
    }
    const std::string_view value = table_.value(row);
    if (value.size() > inline_limit) [[unlikely]] {
      add_long_value(row, value);
      return;
    }
    entries_.push_back({row, row + 1, static_cast<std::uint32_t>(node_weight + value.size()),
                        link_count(), value.size(), fingerprint(value, label_fingerprint(row))});
  }

  void open(Row row) { open_.push_back({row, table_.end(row), entries_.size(), link_count()}); }

  void add_long_value(Row row, std::string_view value) {
    open(row);
    while (!value.empty()) {
      const std::string_view piece = value.substr(0, piece_length(value, seed_));
      value.remove_prefix(piece.size());
      add_link(add_region({row, row + 1, true, piece}, {}), piece.size());
    }
    close(true);
  }

  /// Replaces the open node's list by one entry for the node.
  void close(bool in_value) {
    const OpenNode node = open_.back();
    open_.pop_back();
    while (weight_from(node.first_entry) > inline_limit) {
      link_runs(node, in_value);
    }
    Entry whole{node.row, node.end, node_weight, node.first_link, 0, label_fingerprint(node.row)};
    for (const Entry& entry : entries_.values().subspan(node.first_entry)) {
      whole.weight += entry.weight;
      whole.bytes += entry.bytes;
      whole.fingerprint = mix(whole.fingerprint, entry.fingerprint);
    }
    entries_.truncate(node.first_entry);
    entries_.push_back(whole);
  }

  std::size_t weight_from(std::size_t first_entry) const {
    std::size_t weight = 0;
    for (const Entry& entry : entries_.values().subspan(first_entry)) {
      weight += entry.weight;
    }
    return weight;
  }

  /// Replaces a node's list by links to runs of it: one more level of its balanced tree.
  void link_runs(const OpenNode& node, bool in_value) {
    const std::span<const Entry> list = entries_.values().subspan(node.first_entry);
    std::vector<std::pair<std::uint32_t, std::uint64_t>> runs;  // each region with its bytes
    RunCutter cutter(seed_);
    std::size_t first = 0;
    std::uint64_t bytes = 0;
    for (std::size_t at = 0; at < list.size(); ++at) {
      bytes += list[at].bytes;
      const bool last = at + 1 == list.size();
      if (cutter.ends_run(list[at].weight, list[at].fingerprint) || last) {
        const std::uint32_t end_link = last ? link_count() : list[at + 1].first_link;
        const std::span links(links_.data() + list[first].first_link, links_.data() + end_link);
        runs.emplace_back(add_region({list[first].begin, list[at].end, in_value}, links), bytes);
        first = at + 1;
        bytes = 0;
      }
    }
    entries_.truncate(node.first_entry);
    links_.resize(node.first_link);
    for (const auto& [region, run_bytes] : runs) {
      add_link(region, run_bytes);
    }
  }

  std::uint32_t add_region(Region region, std::span<const std::uint32_t> links) {
    region.links.assign(links.begin(), links.end());
    for (const std::uint32_t link : links) {
      region.height = std::max(region.height, regions_[link].height + 1);
    }
    regions_.push_back(std::move(region));
    return static_cast<std::uint32_t>(regions_.size() - 1);
  }

  void add_link(std::uint32_t index, std::uint64_t bytes) {
    const Region& region = regions_[index];
    const std::uint32_t rows = region.in_value ? 0 : region.end - region.begin;
    entries_.push_back({region.begin, region.end, link_weight, link_count(), bytes,
                        link_fingerprint(rows, bytes)});
    links_.push_back(index);
  }

  const NodeTable& table_;
  CutSeed seed_;
  std::vector<std::uint64_t> name_fingerprints_;
  std::vector<OpenNode> open_;
  Column<Entry> entries_;
  std::vector<std::uint32_t> links_;
  std::vector<Region> regions_;
};

}  // namespace

std::vector<Region> lay_out(const NodeTable& table, CutSeed seed) {
  return Planner(table, seed).plan();
}

}  // namespace pando::store
