#pragma once

#include <functional>
#include <unordered_map>

#include "index/views/tuples.hpp"
#include "xquery/model/tree_builder.hpp"

/// Tuples as they are stored and sent. A page needs no other to be read.
namespace pando::views {

struct Page {
  std::string bytes;
  std::uint64_t tuples = 0;
};

class PageWriter {
public:
  /// A page ends with the tuple that takes it past this.
  static constexpr std::size_t usual_bytes = 64 << 10;

  /// Neighbours that agree in the `counted` columns count as one tuple.
  explicit PageWriter(Shape shape, std::vector<std::uint32_t> counted = {});

  /// Says whether the page is full.
  bool add(Tuple tuple);
  bool empty() const { return size_ == 0; }
  /// The writer is then ready for another.
  Page take();

private:
  void add_cell(const Cell& cell, Aspect aspect);

  Shape shape_;
  std::vector<std::uint32_t> counted_;
  std::vector<Cell> last_;
  std::uint64_t size_ = 0;
  std::uint64_t count_ = 0;
  std::unordered_map<const std::string*, std::uint64_t> numbers_of_names_;
  std::vector<std::string> names_;
  std::string ids_;
  std::string values_;
  TreeBuilder subtrees_;
  std::size_t subtree_bytes_ = 0;
};

/// What is wanted of a page.
struct Interest {
  /// Without them, the columns that have subtrees give only ids.
  bool subtrees = true;
  /// Empty for all tuples.
  std::function<bool(Tuple)> test;
};

/// Throws Damaged.
Tuples read_page(std::string_view bytes, DocumentNames& names, const Interest& interest = {});

}  // namespace pando::views
