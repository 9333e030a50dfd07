#pragma once

#include <mutex>
#include <unordered_map>
#include <unordered_set>

#include "index/database/checkout.hpp"
#include "xquery/model/node.hpp"

/// A value's reference is the root hash that it has as a tree of its own. Each version of the name
/// `value_name(reference)` says one way to get it: from a row of a stored document, or as the
/// version's own content.
namespace pando::store {

/// How long a value that lies in no document is kept after it was last saved.
inline constexpr std::chrono::hours saved_value_life{24};

/// A node of a stored document.
struct NodePlace {
  Binding document;
  std::uint64_t row = 0;
};

/// Keeps a value that lies in no document.
Write save_value(EncodedDocument value, const Cipher* key);
/// Where a value lies. Raises FODC0002 if it is not kept.
NodePlace find_value(Checkout& checkout, const Hash& reference);
/// The removals of the values that are not wanted once each name keeps only so many versions.
std::vector<Write> expired_values(Checkout& checkout, std::optional<std::uint64_t> keep);

/// The references that one query takes and follows. Any thread may use it.
class References {
public:
  /// Without a checkout, they last as long as the query.
  explicit References(std::shared_ptr<Checkout> checkout = {},
                      std::shared_ptr<const Cipher> key = {})
      : checkout_(std::move(checkout)), key_(std::move(key)) {}

  /// `place` is where the node is stored, if it is.
  std::string take(Node node, std::optional<NodePlace> place);
  /// A nameless table, with at least what the projection needs.
  TableRef follow(std::string_view reference, const Projection& projection);
  /// What must be written for the references that were taken to work elsewhere.
  std::vector<Write> writes() const;

private:
  struct Taken {
    std::optional<NodePlace> place;
    /// Without a place.
    TableRef copy;
  };

  std::shared_ptr<Checkout> checkout_;
  std::shared_ptr<const Cipher> key_;
  mutable std::mutex mutex_;
  std::unordered_map<Hash, Taken> taken_;
  std::unordered_set<Hash> followed_;
};

}  // namespace pando::store
