#include "index/database/document_source.hpp"

#include "index/series/stored_track.hpp"
#include "index/store/cipher.hpp"
#include "index/store/name.hpp"
#include "index/value/part_builder.hpp"
#include "index/value/part_encoder.hpp"
#include "index/views/answering.hpp"
#include "xquery/model/projection.hpp"

namespace pando::store {
namespace {

/// Whether the edits leave so much alone that finding the blocks that they touch is quicker than
/// encoding the whole document again.
bool is_small_edit(const DocumentChange& change) {
  constexpr std::size_t rows_an_edit = 8192;
  constexpr std::size_t text_an_edit = 256 << 10;
  return change.edits <= index_of(change.base->end()) / rows_an_edit +
                             change.base->columns().text.size() / text_an_edit;
}

}  // namespace

DocumentSource::DocumentSource(std::shared_ptr<Checkout> checkout, Query query,
                               const Settings& settings, std::shared_ptr<const Cipher> key,
                               std::shared_ptr<Source> outside)
    : checkout_(std::move(checkout)),
      query_(std::move(query)),
      notify_(settings.notify),
      has_context_document_(settings.context_document.has_value()),
      key_(std::move(key)),
      outside_(outside ? std::move(outside) : std::make_shared<Source>()),
      references_(checkout_, key_) {}

std::string DocumentSource::resolve(std::string_view uri, std::string_view base_uri) {
  return resolve_name(uri, base_uri);
}

TableRef DocumentSource::open(const std::string& name) {
  if (const std::optional<PeerUri> uri = parse_peer_uri(name)) {
    const Binding held{uri->name, checkout_->held_at(*uri)};
    if (!held.version.root) {
      raise_no_document(name);
    }
    return decode(held, {name, name});
  }
  const Binding document = existing(*checkout_, name);
  if (is_unrefreshed(document)) {
    throw Unrefreshed({name});
  }
  const TableEffort effort = !query_.updating()            ? TableEffort::lasting
                             : query_.projection().whole() ? TableEffort::passing
                                                           : TableEffort::none;
  TableRef table = is_encrypted(document.version) ? nullptr : checkout_->table(document, effort);
  return table ? table : decode(document, {name, name});
}

bool DocumentSource::is_unrefreshed(const Binding& document) const {
  return refreshed_ != nullptr && has_calls_on_demand(document.version.fields) &&
         !refreshed_->contains(document.name);
}

TableRef DocumentSource::decode(const Binding& document, NodeTable::Origin origin) {
  DecodedDocument decoded = decode_document(*open_tree(*checkout_, document, key_),
                                            std::move(origin), query_.projection());
  if (decoded.table->origin().name != document.name || !decoded.rows.is_identity()) {
    const std::lock_guard lock(mutex_);
    decoded_[decoded.table->serial()] = {document, std::move(decoded.rows)};
  }
  return std::move(decoded.table);
}

std::vector<std::string> DocumentSource::collection(std::optional<std::string_view> uri,
                                                    std::string_view base_uri) {
  const Collection wanted = resolve_collection(uri, base_uri);
  return members(wanted.origin, [&](Callback<void(const Binding&)> visit) {
    checkout_->list(wanted.prefix, visit);
  });
}

std::optional<Candidates> DocumentSource::candidates(std::optional<std::string_view> uri,
                                                     std::string_view base_uri,
                                                     const Sieve& sieve) {
  const Collection wanted = resolve_collection(uri, base_uri);
  std::optional<structure::Sifting> page;
  std::vector<std::string> names =
      members(wanted.origin, [&](Callback<void(const Binding&)> visit) {
        page = sift_all(*checkout_, wanted.prefix,
                        {sieve.patterns, sieve.alone && !has_context_document_}, visit);
      });
  return page ? std::optional(Candidates{std::move(names), page->among,
                                         page->by_paths ? "path index" : "index lists"})
              : std::nullopt;
}

bool DocumentSource::match(std::uint32_t site, TupleSink sink) {
  return answering_->match(site, *this, *checkout_, sink);
}

std::vector<std::string> DocumentSource::members(
    Collection::Origin origin, Callback<void(Callback<void(const Binding&)>)> for_each) {
  std::vector<std::string> names;
  std::vector<std::string> stale;
  std::size_t unreadable = 0;
  for_each([&](const Binding& document) {
    if (origin != Collection::Origin::any &&
        checkout_->is_local(document.version) != (origin == Collection::Origin::local)) {
      return;
    }
    if (is_unrefreshed(document)) {
      stale.push_back(document.name);
    } else if (is_readable(document.version, key_.get())) {
      names.push_back(document.name);
    } else {
      ++unreadable;
    }
  });
  if (!stale.empty()) {
    throw Unrefreshed(std::move(stale));
  }
  if (unreadable > 0 && notify_ && !warned_.exchange(true)) {
    notify_(fmt::format("warning: collection() leaves out {} encrypted document{}, {}", unreadable,
                        unreadable == 1 ? "" : "s",
                        key_ ? "whose key is another" : "as no --key is given"));
  }
  return names;
}

TableRef DocumentSource::version(const std::string& name, std::uint64_t number) {
  return decode(existing(*checkout_, name, VersionNumber{number}), {.base_uri = name});
}

std::optional<DocumentSource::Decoded> DocumentSource::origin_of(const NodeTable& table) {
  {
    const std::lock_guard lock(mutex_);
    if (const auto decoded = decoded_.find(table.serial()); decoded != decoded_.end()) {
      return decoded->second;
    }
  }
  return table.named() ? std::optional(Decoded{existing(*checkout_, table.origin().name)})
                       : std::nullopt;
}

std::string DocumentSource::reference(Node node) {
  std::optional<NodePlace> place;
  if (std::optional<Decoded> origin = origin_of(*node.table)) {
    place = {std::move(origin->document), origin->rows(node.row)};
  }
  return references_.take(node, std::move(place));
}

TableRef DocumentSource::value(std::string_view reference) {
  return references_.follow(reference, query_.projection());
}

std::shared_ptr<const series::Track> DocumentSource::track(std::string_view name) {
  return stored_track(name);
}

std::shared_ptr<const series::StoredTrack> DocumentSource::stored_track(std::string_view name) {
  const std::string stored = series::stored_name(name);
  std::unique_lock lock(mutex_);
  if (const auto known = tracks_.find(stored); known != tracks_.end()) {
    return known->second;
  }
  lock.unlock();
  auto opened = series::StoredTrack::open(*checkout_, stored);
  lock.lock();
  return tracks_.try_emplace(stored, std::move(opened)).first->second;
}

Source::Resource DocumentSource::read(std::string_view uri, std::string_view base_uri) {
  return outside_->read(uri, base_uri);
}

std::vector<std::pair<std::string, std::string>> DocumentSource::environment() {
  return outside_->environment();
}

void DocumentSource::commit(const std::vector<DocumentChange>& changes) {
  if (changes.size() > 1 && !checkout_->is_embedded()) {
    throw std::runtime_error(fmt::format(
        "the query changes {} documents, but over peers an update is atomic for only one, so "
        "nothing was changed",
        changes.size()));
  }
  std::vector<Write> writes;
  for (const DocumentChange& change : changes) {
    writes.push_back(write_for(change));
  }
  // The new versions may hold these references, so they go first.
  if (std::vector<Write> values = references_.writes(); !values.empty()) {
    checkout_->commit(std::move(values));
  }
  if (!writes.empty()) {
    checkout_->commit(std::move(writes));
  }
}

Write DocumentSource::write_for(const DocumentChange& change) {
  if (parse_peer_uri(change.name)) {
    raise("FODC0002", "'{}' is one peer's copy: change the document by its own name",
          excerpt(change.name));
  }
  const Version before = checkout_->current(change.name);
  Write write{change.name, std::nullopt, before.root ? before.number : VersionNumber{}};
  if (change.removes()) {
    return write;
  }
  check_name(change.name);
  if (!is_readable(before, key_.get())) {
    raise("FODC0002", "'{}' is encrypted, and a query can replace it only with its --key",
          excerpt(change.name));
  }
  write.fields = before.fields;
  if (key_ && !before.root) {
    write.fields[field::key] = key_->id();
  }
  const std::optional<Decoded> base = change.base ? origin_of(*change.base) : std::nullopt;
  if (base && (!base->rows.is_identity() || is_small_edit(change))) {
    write.document = encode_edit(change, *base);
  } else {
    const Cipher* const cipher = write.fields.contains(field::key) ? key_.get() : nullptr;
    write.document = encode_document(change.table(),
                                     {.cipher = cipher, .with_digest = checkout_->is_embedded()});
  }
  return write;
}

EncodedDocument DocumentSource::encode_edit(const DocumentChange& change, const Decoded& base) {
  const std::shared_ptr<const StoredTree> tree = open_tree(*checkout_, base.document, key_);
  PartBuilder builder({load_tree(tree), change.base.get(), base.rows},
                      cut_seed_of(tree->cipher.get()));
  change.write(builder);
  EncodedDocument document =
      encode_tree(*builder.root(), tree->cipher.get(), [](const StoredTree&) { return true; });
  document.is_edit = true;
  return document;
}

void DocumentSource::count(Statistics& statistics) const {
  checkout_->count(statistics);
}

QueryData query_data(const std::shared_ptr<DocumentSource>& source) {
  return {source, [source](const std::vector<DocumentChange>& changes) { source->commit(changes); },
          [source](Statistics& statistics) { source->count(statistics); },
          [source](std::shared_ptr<views::Answering> it) { source->use(std::move(it)); },
          [source](const Refreshed& refreshed) { source->require(refreshed); }};
}

}  // namespace pando::store
