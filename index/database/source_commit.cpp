// How the changes of an updating query become new versions.

#include "index/active/edges/fusion.hpp"
#include "index/active/edges/sites.hpp"
#include "index/active/ledger.hpp"
#include "index/database/document_source.hpp"
#include "index/database/putting.hpp"
#include "index/store/cipher.hpp"
#include "index/store/document_uri.hpp"
#include "index/store/name.hpp"
#include "index/value/part_builder.hpp"
#include "index/value/part_encoder.hpp"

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

void DocumentSource::commit(const std::vector<DocumentChange>& changes) {
  if (changes.size() > 1 && !checkout_->is_embedded()) {
    throw std::runtime_error(fmt::format(
        "the query changes {} documents, but over peers an update is atomic for only one, so "
        "nothing was changed",
        changes.size()));
  }
  // The new versions may hold these references, and the edges whose inverses are added.
  std::vector<Write> first = references_.writes();
  std::vector<Write> writes;
  for (const DocumentChange& change : changes) {
    writes.push_back(write_for(change, first));
  }
  if (!first.empty()) {
    checkout_->commit(std::move(first));
  }
  if (!writes.empty()) {
    checkout_->commit(std::move(writes));
  }
  if (!checkout_->is_embedded() && !changes.empty() && !changes.front().replicas.empty()) {
    active::enlist_once(*checkout_, changes.front().name);
  }
}

Write DocumentSource::write_for(const DocumentChange& change, std::vector<Write>& first) {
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
  write.fields.erase(field::edition);
  const std::optional<Decoded> base = change.base ? origin_of(*change.base) : std::nullopt;
  if (!change.replicas.empty() || write.fields.contains(field::active)) {
    const TableRef table =
        change.replicas.empty() ? change.table() : with_replicas(change, before, write.fields);
    std::ranges::move(note_edit(change.name, *table, write.fields, !checkout_->is_embedded()),
                      std::back_inserter(first));
    write.document = encode_document(table, {.with_digest = checkout_->is_embedded()});
  } else if (base && (!base->rows.is_identity() || is_small_edit(change))) {
    write.document = encode_edit(change, *base);
  } else {
    const Cipher* const cipher = write.fields.contains(field::key) ? key_.get() : nullptr;
    write.document = encode_document(change.table(),
                                     {.cipher = cipher, .with_digest = checkout_->is_embedded()});
  }
  return write;
}

TableRef DocumentSource::with_replicas(const DocumentChange& change, const Version& before,
                                       Fields& fields) {
  const Binding target{change.name, before};
  const Fields placement = sites().placement_at(change.peer);
  if (key_ || (before.root && !fields.contains(field::active))) {
    raise(
        "FODC0002",
        "replicas go only into an active document, which is not encrypted, and '{}' would be none",
        excerpt(change.name));
  }
  if (!before.root) {
    fields = placement;
    fields[field::replica] = "1";
  } else if (!placement.empty() && !sites().lies_at(target, change.peer)) {
    raise("FODC0002", "'{}' exists, and does not lie at {}", excerpt(change.name),
          excerpt(change.peer));
  }
  TableRef table = active::fuse(before.root ? read_table(*checkout_, target, nullptr) : nullptr,
                                change.replicas, {change.name, change.name});
  note_calls(*table, fields, !checkout_->is_embedded());
  return table;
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

}  // namespace pando::store
