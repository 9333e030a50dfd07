#pragma once

#include <mutex>

#include "index/active/edges/journey.hpp"
#include "index/database/checkout.hpp"
#include "xquery/model/identity.hpp"
#include "xquery/replicas.hpp"

namespace pando::active {

/// Gives one query its documents with their external edges followed. Any thread may use it.
class Linker final : public Replicas, private Library {
public:
  struct Access {
    store::Checkout& checkout;
    Sites& sites;
    std::shared_ptr<const store::Cipher> key;
    /// Sees each document before it is read, and whether an edge leads there. It may throw.
    std::function<void(const store::Binding&, bool is_entered)> admit;
  };

  /// `projection` is bound.
  Linker(Access access, Projection projection, bool needs_places);

  /// Whether it has edges; or is active and lies elsewhere, so that the query's paths run there.
  bool takes(const store::Binding& document) const;
  /// Whether a table is of its making, and so has other rows than the stored document.
  bool has_made(const NodeTable& table);
  /// Such a document, under a name. `table` is its content, if that is not stored yet.
  TableRef open(const store::Binding& document, const std::string& name, TableRef table = {});

  Node document(const std::string& name, std::string_view qualifier) override;
  Node at(Node node, std::string_view qualifier) override;
  Node placed(Node node) override;
  std::vector<std::string> referrers(Node element) override;
  TableRef copy(Node top, std::span<const Node> kept, std::span<const Node> linked) override;
  std::vector<std::string> explain(const std::string& name, std::string_view qualifier) override;

private:
  using Forced = decltype(Errand::forced);

  store::Binding current(const std::string& name) override;
  TableRef stored(const store::Binding& document) override;

  /// Nothing unless it is a document that has edges.
  std::optional<store::Binding> linked(const std::string& name);
  TableRef assembled(const store::Binding& document, const std::string& name,
                     std::string_view qualifier, Forced forced = {});
  /// The elements of other documents that have an edge to this stored one.
  std::vector<Node> stubs_for(Node element);
  /// The whole that a document is a part of; null if it is none's.
  TableRef whole_above(Node root);

  Access access_;
  Projection projection_;
  bool needs_places_;
  std::recursive_mutex mutex_;
  std::map<std::string, TableRef> stored_;
  std::map<std::tuple<std::string, std::string, Forced>, TableRef> assembled_;
  /// By the serial of the part's table.
  std::map<std::uint64_t, TableRef> wholes_;
  /// By serial and row: whether an element has edges.
  std::map<std::pair<std::uint64_t, Row>, bool> linked_rows_;
  Identities identities_;
};

}  // namespace pando::active
