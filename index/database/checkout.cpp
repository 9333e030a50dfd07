#include "index/database/checkout.hpp"

#include <algorithm>

#include "index/store/cipher.hpp"
#include "index/store/document_uri.hpp"
#include "xquery/model/error.hpp"

namespace pando::store {

std::optional<Version> Checkout::version(const std::string& name, VersionNumber number) {
  if (Version latest = current(name); latest.number <= number) {
    return latest.number == number ? std::optional(std::move(latest)) : std::nullopt;
  }
  const std::vector<Version> versions = history(name);
  const auto found = std::ranges::find(versions, number, &Version::number);
  return found == versions.end() ? std::nullopt : std::optional(*found);
}

std::optional<structure::Sifting> Checkout::sift(const structure::Question& /*question*/) {
  return std::nullopt;
}

Version Checkout::held_at(const PeerUri& uri) {
  raise("FODC0002", "there is no peer '{}': a database in a folder has none", excerpt(uri.peer));
}

TableRef Checkout::table(const Binding& /*binding*/, TableEffort /*effort*/) {
  return nullptr;
}

bool is_readable(const Version& version, const Cipher* key) {
  return !is_encrypted(version) || (key != nullptr && version.fields.at(field::key) == key->id());
}

std::shared_ptr<const StoredTree> open_tree(Checkout& checkout, const Binding& binding,
                                            const std::shared_ptr<const Cipher>& key) {
  if (!is_readable(binding.version, key.get())) {
    raise("FODC0002", "'{}' is encrypted{}", excerpt(binding.name),
          key ? " with another key" : ": give its key file with --key");
  }
  return std::make_shared<StoredTree>(
      StoredTree{binding.version.root.value(), checkout.blocks(binding),
                 is_encrypted(binding.version) ? key : nullptr, binding.name});
}

TableRef read_table(Checkout& checkout, const Binding& binding,
                    const std::shared_ptr<const Cipher>& key, TableEffort effort) {
  const TableRef cached = is_encrypted(binding.version) ? nullptr : checkout.table(binding, effort);
  return cached ? cached : decode_document(*open_tree(checkout, binding, key));
}

std::optional<structure::Sifting> sift_all(Checkout& checkout, const std::string& prefix,
                                           const Sieve& sieve,
                                           Callback<void(const Binding&)> visit) {
  structure::Question question{prefix, std::string(listing_start(prefix)), sieve.patterns, "",
                               sieve.alone};
  while (std::optional<structure::Sifting> page = checkout.sift(question)) {
    for (const structure::Finding& finding : page->findings) {
      if (finding.match != structure::Finding::Match::no && finding.document.version.root) {
        visit(finding.document);
      }
    }
    if (!page->horizon) {
      return page;
    }
    question.after = *page->horizon;
  }
  return std::nullopt;
}

Binding existing(Checkout& checkout, const std::string& name, std::optional<VersionNumber> number) {
  const std::optional<Version> version =
      number ? checkout.version(name, *number) : checkout.current(name);
  if (version && version->root) {
    return {name, *version};
  }
  const VersionNumber latest = checkout.current(name).number;
  if (!number || latest == VersionNumber{}) {
    raise_no_document(name);
  }
  const std::string reason = version            ? "that version is its removal"
                             : *number < latest ? "gc has dropped that version"
                                                : fmt::format("its last is {}", count_of(latest));
  raise("FODC0002", "there is no document {} at version {}: {}", excerpt(name), count_of(*number),
        reason);
}

void raise_no_document(std::string_view name) {
  raise("FODC0002", "there is no document '{}' in the database", excerpt(name));
}

}  // namespace pando::store
