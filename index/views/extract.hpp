#pragma once

#include "index/views/matcher.hpp"
#include "index/views/page.hpp"

namespace pando::views {

/// What one version of a document gives to one view.
struct Extract {
  /// The most that it may take.
  static constexpr std::size_t most_bytes = std::size_t{1} << 30;

  /// For a removal, or for content that cannot match.
  static Extract none(const store::Binding& document) {
    return {document.name, document.version.number};
  }
  std::size_t bytes() const;

  std::string name;
  store::VersionNumber number{};
  /// Of the content that was looked at.
  std::optional<store::Hash> root;
  std::uint64_t document_bytes = 0;
  /// For each tree of the view, its tuples, in the order of its variables. No value join between
  /// trees has been made.
  std::vector<std::vector<Page>> parts;
};

/// What the columns of one tree of a view keep; or those of all.
Shape shape_of(const JoinedPattern& view, std::optional<std::uint32_t> tree = {});

/// Matches any number of views against one document, which it goes through once.
class Extractor {
public:
  Extractor(const store::Binding& document, const NodeTable& table,
            std::span<const JoinedPattern* const> views);

  /// For one of those views. Raises XPDY0130 if that would take more than `most_bytes`.
  Extract operator()(const JoinedPattern& view, std::size_t most_bytes = Extract::most_bytes) const;

private:
  std::vector<Page> pages_of(const JoinedPattern& view, std::uint32_t tree,
                             std::size_t most_bytes) const;

  const store::Binding& document_;
  const NodeTable& table_;
  Occurrences occurrences_;
};

}  // namespace pando::views
