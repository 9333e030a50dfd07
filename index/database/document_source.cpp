#include "index/database/document_source.hpp"

#include "index/active/advice/advice.hpp"
#include "index/active/edges/linker.hpp"
#include "index/series/stored_track.hpp"
#include "index/store/cipher.hpp"
#include "index/store/document_uri.hpp"
#include "index/store/failure.hpp"
#include "index/store/name.hpp"
#include "index/views/answering.hpp"
#include "xquery/model/projection.hpp"

namespace pando::store {
namespace {

/// Where `replicate` would have put a peer's copy. Nothing if that name's holders are out of reach.
std::optional<Binding> replica_at(Checkout& checkout, const PeerUri& uri) try {
  Binding replica{'/' + uri.peer + uri.name};
  if (!name_fault(replica.name)) {
    replica.version = checkout.is_embedded() ? checkout.current(replica.name)
                                             : checkout.held_at({uri.peer, replica.name});
  }
  return replica;
} catch (const Unreachable&) {
  return std::nullopt;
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
      references_(checkout_, key_) {
  for (const auto& [name, value] : settings.variables) {
    if (value.size() == 1 && value.front().type() == Type::untyped_atomic) {
      arguments_.emplace_back(name, value.front().as_text());
    }
  }
}

DocumentSource::~DocumentSource() = default;

std::string DocumentSource::resolve(std::string_view uri, std::string_view base_uri) {
  return resolve_name(uri, base_uri);
}

TableRef DocumentSource::open(const std::string& name) {
  if (const std::optional<PeerUri> uri = parse_peer_uri(name)) {
    return open_at_peer(*uri, name);
  }
  const TableRef copy = detour_ != nullptr ? open_copy(name) : nullptr;
  return copy ? copy : open_as(existing(*checkout_, name), name);
}

TableRef DocumentSource::open_at_peer(const PeerUri& uri, const std::string& name) {
  const std::optional<Binding> replica = replica_at(*checkout_, uri);
  if (replica && replica->version.fields.contains(field::replica)) {
    return open_as(*replica, name);
  }
  const Binding held{uri.name, checkout_->held_at(uri)};
  // One peer's word is asked for, so it is no failure if others are out of reach.
  if (!replica && notify_) {
    notify_(
        fmt::format("warning: the holders of /{0}{1} are out of reach, so this is {1} as {0} "
                    "has it, and not a replica that may have been made there",
                    uri.peer, uri.name));
  }
  if (!held.version.root) {
    raise_no_document(name);
  }
  return held.version.fields.contains(field::edges) ? open_as(held, name)
                                                    : decode(held, {name, name});
}

TableRef DocumentSource::open_copy(const std::string& name) {
  const auto found = detour_->copies.find(name);
  const auto is_unchanged = [this](const auto& edition) {
    return edition_of(checkout_->current(edition.first)) == edition.second;
  };
  if (found == detour_->copies.end() ||
      !std::ranges::all_of(found->second.editions, is_unchanged)) {
    return nullptr;
  }
  Binding copy{found->second.name, checkout_->current(found->second.name)};
  if (const auto draft = detour_->drafts.find(name); draft != detour_->drafts.end()) {
    copy.version.fields = draft->second.second;
    return linker().open(copy, name, draft->second.first);
  }
  return copy.version.root ? open_as(copy, name) : nullptr;
}

TableRef DocumentSource::open_as(const Binding& document, const std::string& name) {
  admit(document);
  const Fields& fields = document.version.fields;
  if (!fields.empty() && fields.contains(field::active) && linker().takes(document)) {
    return linker().open(document, name);
  }
  const TableEffort effort = !query_.updating()            ? TableEffort::lasting
                             : query_.projection().whole() ? TableEffort::passing
                                                           : TableEffort::none;
  if (TableRef table = is_encrypted(document.version)
                           ? nullptr
                           : checkout_->table({name, document.version}, effort)) {
    return table;
  }
  // An update must see all the edges and calls of an active document, to note them again.
  return query_.updating() && fields.contains(field::active) && name == document.name
             ? read_table(*checkout_, document, key_)
             : decode(document, {name, name});
}

void DocumentSource::admit(const Binding& document, bool is_entered) const {
  if (document.version.fields.empty()) {
    return;
  }
  if (is_unrefreshed(document)) {
    throw Unrefreshed({document.name}, is_entered);
  }
  if (!is_entered && query_.navigation().climbs && !query_.text().climbs_edges &&
      document.version.fields.contains(field::part)) {
    throw Uprooted();
  }
}

active::Sites& DocumentSource::sites() {
  static active::Sites none;
  return none;
}

active::Linker& DocumentSource::linker() {
  std::call_once(linked_, [this] {
    const auto check = [this](const Binding& document, bool is_entered) {
      admit(document, is_entered);
    };
    linker_ = std::make_unique<active::Linker>(
        active::Linker::Access{*checkout_, sites(), key_, check},
        query_.projection().bound(arguments_), query_.navigation().needs_places);
  });
  return *linker_;
}

Replicas* DocumentSource::replicas() {
  return &linker();
}

std::vector<std::string> DocumentSource::kept_here() {
  const std::lock_guard lock(mutex_);
  return {kept_here_.begin(), kept_here_.end()};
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
      admit(document);
      names.push_back(document.name);
      if (document.version.fields.contains(field::edges) ||
          (detour_ != nullptr && detour_->copies.contains(document.name))) {
        const std::lock_guard lock(mutex_);
        kept_here_.insert(document.name);
      }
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
  // The rows of these are not those of the stored document.
  const bool is_made = linker().has_made(*node.table) ||
                       (detour_ != nullptr && detour_->copies.contains(node.table->origin().name));
  if (std::optional<Decoded> origin = is_made ? std::nullopt : origin_of(*node.table)) {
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
