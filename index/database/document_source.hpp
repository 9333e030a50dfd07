#pragma once

#include <mutex>
#include <unordered_map>

#include "index/database/values.hpp"
#include "index/query/request.hpp"
#include "index/store/document_uri.hpp"

namespace pando::active {
class Linker;
class Sites;
struct Detour;
}  // namespace pando::active

namespace pando::series {
class StoredTrack;
}

namespace pando::store {

/// Stored documents as one run of a query sees them, wherever they lie.
class DocumentSource : public Source {
public:
  /// Documents under `key` can be read, and new ones are encrypted with it. `outside` gives text
  /// resources and the environment; without it the query can read neither.
  DocumentSource(std::shared_ptr<Checkout> checkout, Query query, const Settings& settings,
                 std::shared_ptr<const Cipher> key = {}, std::shared_ptr<Source> outside = {});
  ~DocumentSource() override;

  std::string resolve(std::string_view uri, std::string_view base_uri) override;
  /// The cached table if this machine has the blocks; else what the query needs of it.
  TableRef open(const std::string& name) override;
  /// It leaves out, with a warning, the documents that are encrypted with another key.
  std::vector<std::string> collection(std::optional<std::string_view> uri,
                                      std::string_view base_uri) override;
  std::optional<Candidates> candidates(std::optional<std::string_view> uri,
                                       std::string_view base_uri, const Sieve& sieve) override;
  bool match(std::uint32_t site, TupleSink sink) override;
  TableRef version(const std::string& name, std::uint64_t number) override;
  std::string reference(Node node) override;
  TableRef value(std::string_view reference) override;
  std::shared_ptr<const series::Track> track(std::string_view name) override;
  Replicas* replicas() override;
  std::vector<std::string> kept_here() override;
  Resource read(std::string_view uri, std::string_view base_uri) override;
  std::vector<std::pair<std::string, std::string>> environment() override;

  void use(std::shared_ptr<views::Answering> answering) { answering_ = std::move(answering); }
  void require(const Refreshed& refreshed) { refreshed_ = &refreshed; }
  /// Has it read these copies, for as long as they are true to their documents.
  void take(const active::Detour& detour) { detour_ = &detour; }
  /// Stores the references that were taken, and the changes as new versions, all or none. Throws
  /// Conflict if one of their documents has changed since it was read.
  void commit(const std::vector<DocumentChange>& changes);
  virtual void count(Statistics& statistics) const;

protected:
  /// The default has no peers.
  virtual active::Sites& sites();
  std::shared_ptr<const series::StoredTrack> stored_track(std::string_view name);

private:
  /// What a table that was decoded for this query is a table of.
  struct Decoded {
    Binding document;
    RowMap rows;
  };

  /// The names of those among some documents that are in a collection.
  std::vector<std::string> members(Collection::Origin origin,
                                   Callback<void(Callback<void(const Binding&)>)> for_each);
  bool is_unrefreshed(const Binding& document) const;
  /// Throws what has the run start again, if that must come before this document is read.
  void admit(const Binding& document, bool is_entered = false) const;
  active::Linker& linker();
  TableRef open_at_peer(const PeerUri& uri, const std::string& name);
  /// Null unless there is a copy of it that is still true.
  TableRef open_copy(const std::string& name);
  TableRef open_as(const Binding& document, const std::string& name);
  TableRef decode(const Binding& document, NodeTable::Origin origin);
  /// Nothing for a table that the query made.
  std::optional<Decoded> origin_of(const NodeTable& table);
  /// The writes that must come before it are added to `first`.
  Write write_for(const DocumentChange& change, std::vector<Write>& first);
  TableRef with_replicas(const DocumentChange& change, const Version& before, Fields& fields);
  EncodedDocument encode_edit(const DocumentChange& change, const Decoded& base);

  std::shared_ptr<Checkout> checkout_;
  Query query_;
  std::function<void(std::string_view)> notify_;
  bool has_context_document_;
  std::shared_ptr<const Cipher> key_;
  std::shared_ptr<Source> outside_;
  References references_;
  std::shared_ptr<views::Answering> answering_;
  const Refreshed* refreshed_ = nullptr;
  const active::Detour* detour_ = nullptr;
  std::vector<std::pair<QName, std::string>> arguments_;
  std::once_flag linked_;
  std::unique_ptr<active::Linker> linker_;
  std::atomic<bool> warned_ = false;
  std::mutex mutex_;
  std::set<std::string> kept_here_;
  /// By the serial of the table, for those that are not whole or not under their own name.
  std::unordered_map<std::uint64_t, Decoded> decoded_;
  std::unordered_map<std::string, std::shared_ptr<const series::StoredTrack>> tracks_;
};

QueryData query_data(const std::shared_ptr<DocumentSource>& source);

}  // namespace pando::store
