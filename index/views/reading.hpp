#pragma once

#include "index/views/host.hpp"
#include "index/views/records.hpp"

/// The results of a view that is kept here.
namespace pando::views {

/// The pages of each document of a view's first tree, in name order. Those of several runs are
/// sorted together when they are read.
struct Passage {
  std::vector<PageRef> pages;
  bool is_sorted = true;
};

std::vector<Passage> all_passages(const store::Store& store, const View& view);
/// Those of exactly the versions that a query sees, after topping the view up with any that it
/// lacks. Throws PassedOver if it lacks many, or has later ones.
std::vector<Passage> passages_for(Host& host, const View& view, const Scan& scan,
                                  const Documents& documents);

/// It holds no snapshot while the sink runs, however slow that is.
bool read_passages(Host& host, const View& view, std::span<const Passage> passages,
                   DocumentNames& names, const Interest& interest, TuplesSink sink);

}  // namespace pando::views
