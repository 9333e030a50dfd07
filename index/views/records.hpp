#pragma once

#include "index/store/codec.hpp"
#include "index/store/records.hpp"
#include "index/views/view.hpp"
#include "xquery/query_text.hpp"

/// How a keeper's views lie in its store. docs/views.md lists the keys.
namespace pando::views {

struct Definition {
  View view;
  ModuleText query;
  std::vector<NamespaceBinding> namespaces;

  /// It compiles to a query that takes all of its tuples from its first site.
  QueryText text() const { return {.main = query, .namespaces = namespaces, .viewed = {{0}}}; }
};

/// Pages never change, and their numbers are never used again.
struct PageRef {
  std::uint64_t number = 0;
  std::uint64_t tuples = 0;
  std::uint64_t bytes = 0;
};

/// What a view has of one document.
struct Holding {
  /// Stands for the name.
  std::uint64_t ordinal = 0;
  /// As in an Extract.
  store::VersionNumber number{};
  std::optional<store::Hash> root;
  std::uint64_t document_bytes = 0;
  /// With one tree, these are also the view's results.
  std::vector<std::vector<PageRef>> parts;

  bool has_tuples() const;
};

/// The joined tuples that have the same document for each tree, in order.
struct Run {
  std::vector<std::uint64_t> ordinals;
  std::vector<PageRef> pages;
};

/// What one transaction did to the results. A retired page is kept as long as its change is.
struct Change {
  std::vector<PageRef> retired;
  std::vector<PageRef> added;
  /// The next number for a page, afterwards.
  std::uint64_t serial = 0;
};

struct State {
  Size size;
  std::uint64_t serial = 1;
  /// Changes count from 1. The log has those after `horizon`.
  std::uint64_t last_change = 0;
  std::uint64_t horizon = 0;
  /// The result pages with lower numbers are the view as it was at the horizon.
  std::uint64_t horizon_serial = 0;
  std::uint64_t retired_bytes = 0;
};

/// The letter in a record's key.
enum class Kind : char {
  state = 's',
  holding = 'd',
  result = 'r',
  part = 'p',
  run = 'j',
  join_key = 'k',
  change = 'c',
};

std::string definition_key(ViewId id);
/// What all the other keys of a view start with.
std::string key_of(ViewId id);
std::string key_of(ViewId id, Kind kind, std::string_view rest = {});
inline std::string key_of(ViewId id, Kind kind, std::uint64_t number) {
  return key_of(id, kind, store::number_key(number));
}

/// Visits the records whose keys start in one way, with the rest of their keys.
void scan_prefix(const store::Records& records, const std::string& prefix,
                 Callback<void(std::string_view rest, std::string_view value)> visit);

/// In the order of their names.
std::vector<Definition> definitions(const store::Records& records);
std::optional<Definition> find_definition(const store::Records& records, ViewId id);
std::optional<Definition> find_definition(const store::Records& records, std::string_view name);

/// One view in a snapshot or a transaction.
class ViewRecords {
public:
  ViewRecords(const store::Records& records, ViewId id) : records_(records), id_(id) {}

  /// Nothing if there is no such view.
  std::optional<State> state() const { return load<State>(key_of(id_, Kind::state)); }
  std::optional<Holding> holding(std::string_view name) const {
    return load<Holding>(key_of(id_, Kind::holding, name));
  }
  std::optional<Change> change(std::uint64_t number) const {
    return load<Change>(key_of(id_, Kind::change, number));
  }
  void for_each_holding(Callback<void(std::string_view name, const Holding&)> visit) const;
  /// Those in which a document has any part.
  std::vector<Run> runs_of(std::uint64_t ordinal) const;
  /// Throws PassedOver if it is no longer kept.
  std::string_view page(Kind kind, std::uint64_t number) const;

private:
  template <class T>
  std::optional<T> load(const std::string& key) const {
    const std::optional<std::string_view> bytes = records_.state_view(key);
    return bytes ? std::optional(store::codec::decode<T>(*bytes)) : std::nullopt;
  }

  const store::Records& records_;
  ViewId id_;
};

}  // namespace pando::views
