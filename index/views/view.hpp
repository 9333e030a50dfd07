#pragma once

#include <set>

#include "index/store/failure.hpp"
#include "index/store/version.hpp"
#include "xquery/model/joined_pattern.hpp"

/// Materialized views, after ViP2P. docs/views.md tells the whole.
namespace pando::views {

using store::PeerId;

/// Drawn at random, so a view that is made again under the same name is another.
enum class ViewId : std::uint64_t {};

/// What the whole network may know of a view.
struct View {
  ViewId id{};
  std::string name;
  /// The peer that has its tuples.
  PeerId keeper{};
  /// Its origins are resolved, and it has the columns of `with_kept_columns`.
  JoinedPattern pattern;
};

struct Size {
  std::uint64_t tuples = 0;
  std::uint64_t bytes = 0;
  /// Those that have given any part of a tuple, and the size of their tables.
  std::uint64_t documents = 0;
  std::uint64_t document_bytes = 0;
};

/// A view cannot serve a query now. The query then runs without views.
struct PassedOver : store::Unreachable {
  using Unreachable::Unreachable;
};

/// Each origin's URI becomes a stored name or a prefix. `context` is the context document's URI.
/// Throws an Error if one means no stored documents.
JoinedPattern resolved(JoinedPattern pattern, const std::optional<std::string>& context = {});
/// A view also keeps the values that it joins on, and the ids that follow from those of its
/// columns: their parents', and their documents'. These come after the given columns.
JoinedPattern with_kept_columns(JoinedPattern pattern);

/// These take resolved origins.
bool covers(const JoinedPattern::Origin& origin, std::string_view name);
bool covers(const JoinedPattern::Origin& outer, const JoinedPattern::Origin& inner);

/// Local names.
using Labels = std::set<std::string, std::less<>>;
Labels labels_of(const NodeTable& table);
/// Whether a document of this name might match a tree, if it has all the labels that it may.
bool may_match(const JoinedPattern& pattern, std::string_view name, const Labels* labels = nullptr);

}  // namespace pando::views
