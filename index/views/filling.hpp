#pragma once

#include "index/views/editor.hpp"
#include "index/views/host.hpp"

/// The two ways in which a view is filled. What is published is pushed to it, which is quick but
/// may fail. Its keeper compares it with the indexes, which finds whatever it lacks.
namespace pando::views {

/// A new version, with what is at hand of it.
struct Publication {
  store::Binding document;
  /// Null for a removal, and for encrypted content.
  TableRef table;
};

/// Adds what a version has for some views, up to `most_bytes` in all, and gives those that were
/// left out. A view that it cannot match is told so too, unless it is its document's first.
std::vector<const View*> extract_all(const Publication& publication,
                                     std::span<const View* const> views, Extracts& extracts,
                                     std::size_t most_bytes = Extract::most_bytes);

/// The versions that a view should reflect and does not.
std::vector<store::Binding> lag_of(Host& host, const View& view);
/// Brings a view up to these versions.
void top_up(Host& host, const View& view, std::span<const store::Binding> documents);
/// Afterwards it reflects every write that was acknowledged before.
inline void catch_up(Host& host, const View& view) {
  top_up(host, view, lag_of(host, view));
}

}  // namespace pando::views
