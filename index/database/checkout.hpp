#pragma once

#include <memory>
#include <vector>

#include "index/query/statistics.hpp"
#include "index/store/document_uri.hpp"
#include "index/store/name.hpp"
#include "index/store/store.hpp"
#include "index/store/stored_tree.hpp"
#include "index/structure/sifting.hpp"
#include "xquery/source.hpp"

namespace pando::store {

/// A folder or a network as one command or query sees it. Each name stays at the version that was
/// first seen, and no collection of garbage takes away what has been seen. Several threads may read
/// through one. Besides Error, it throws what failure.hpp lists.
class Checkout : public std::enable_shared_from_this<Checkout> {
public:
  virtual ~Checkout() = default;

  /// The latest version, which may be a removal; its number is 0 if the name was never used.
  virtual Version current(const std::string& name) = 0;
  /// Every version that is kept, oldest first.
  virtual std::vector<Version> history(const std::string& name) = 0;
  virtual std::optional<Version> version(const std::string& name, VersionNumber number);
  /// Visits the documents under a normalized prefix, in name order.
  virtual void list(const std::string& prefix, Callback<void(const Binding&)> visit) = 0;
  /// A page of those that an index cannot rule out. Nothing if they must be listed instead.
  virtual std::optional<structure::Sifting> sift(const structure::Question& question);

  /// Whether a version that has been listed or sifted was published through the peer that is asked.
  virtual bool is_local(const Version& /*version*/) const { return true; }
  /// The latest version as one peer has it. Raises FODC0002 if there is no such peer.
  virtual Version held_at(const PeerUri& uri);

  /// It may outlive the checkout.
  virtual std::shared_ptr<BlockSource> blocks(const Binding& binding) = 0;
  /// The table of content that is not encrypted, from this machine's store; null if it has none.
  virtual TableRef table(const Binding& binding, TableEffort effort);

  /// Whether all blocks lie in one store, in which several writes are atomic.
  virtual bool is_embedded() const { return false; }
  /// Returns once the writes are durable. In a folder, no name may be read afterwards.
  virtual std::vector<WriteResult> commit(std::vector<Write> writes) = 0;
  /// Adds what its reads and writes have cost.
  virtual void count(Statistics& statistics) const = 0;
};

/// Whether it is not encrypted, or under this key.
bool is_readable(const Version& version, const Cipher* key);

/// A version that has content, ready to be read. Raises FODC0002 if it needs another key.
std::shared_ptr<const StoredTree> open_tree(Checkout& checkout, const Binding& binding,
                                            const std::shared_ptr<const Cipher>& key);
/// Its whole table, from the cache if that has it or `effort` puts it there.
TableRef read_table(Checkout& checkout, const Binding& binding,
                    const std::shared_ptr<const Cipher>& key,
                    TableEffort effort = TableEffort::none);

/// Visits the documents under a prefix that may pass a sieve, and gives the last page of the
/// answer. Without one, the visits are void, and the documents must be listed.
std::optional<structure::Sifting> sift_all(Checkout& checkout, const std::string& prefix,
                                           const Sieve& sieve,
                                           Callback<void(const Binding&)> visit);

/// The current or the given version. Raises FODC0002, with the reason, if it has no content.
Binding existing(Checkout& checkout, const std::string& name,
                 std::optional<VersionNumber> number = {});
/// Raises FODC0002, in the same words wherever documents are stored.
[[noreturn]] void raise_no_document(std::string_view name);

}  // namespace pando::store
