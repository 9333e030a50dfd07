#include "index/store/snapshot_source.hpp"

#include "index/store/name.hpp"

namespace pando::store {

SnapshotSource::SnapshotSource(Store& store, std::shared_ptr<Source> outside)
    : store_(store), snapshot_(store.snapshot()), outside_(std::move(outside)) {}

std::string SnapshotSource::resolve(std::string_view uri, std::string_view base_uri) {
  return resolve_name(uri, base_uri);
}

TableRef SnapshotSource::open(const std::string& name) {
  const Version version = snapshot_.value().current(name);
  if (!version.root) {
    raise_no_document(name);
  }
  return snapshot_->table(*version.root, name);
}

std::vector<std::string> SnapshotSource::collection(std::optional<std::string_view> uri,
                                                    std::string_view base_uri) {
  return snapshot_.value().names(resolve_collection(uri, base_uri));
}

Source::Resource SnapshotSource::read(std::string_view uri, std::string_view base_uri) {
  return outside_ ? outside_->read(uri, base_uri) : Source::read(uri, base_uri);
}

std::vector<std::pair<std::string, std::string>> SnapshotSource::environment() {
  return outside_ ? outside_->environment() : Source::environment();
}

std::uint64_t SnapshotSource::blocks_read() const {
  return snapshot_ ? snapshot_->blocks_read() : blocks_read_before_commit_;
}

Written SnapshotSource::commit(const std::vector<DocumentChange>& changes) {
  const std::vector<Write> writes = writes_for(
      changes, [this](const std::string& name) { return snapshot_.value().current(name).number; });
  // The map cannot grow under an open snapshot.
  blocks_read_before_commit_ = blocks_read();
  snapshot_.reset();
  return store_.commit(writes).written;
}

std::vector<Write> writes_for(const std::vector<DocumentChange>& changes,
                              Callback<VersionNumber(const std::string& name)> version_seen) {
  std::vector<Write> writes;
  for (const DocumentChange& change : changes) {
    Write write{change.name, std::nullopt, version_seen(change.name)};
    if (change.content) {
      check_name(change.name);
      write.document = encode_document(change.content);
    }
    writes.push_back(std::move(write));
  }
  return writes;
}

void raise_no_document(std::string_view name) {
  raise("FODC0002", "there is no document '{}' in the database", excerpt(name));
}

}  // namespace pando::store
