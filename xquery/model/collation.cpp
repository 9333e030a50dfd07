#include "xquery/model/collation.hpp"

#include <algorithm>
#include <map>
#include <mutex>

#include "xquery/model/ascii.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/uca_collation.hpp"
#include "xquery/model/uri.hpp"

namespace pando {
namespace {

constexpr std::string_view ascii_case_blind_uri =
    "http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive";

/// Functions and Operators 5.3.4. Folding keeps every byte in its place.
class AsciiCaseBlindCollation final : public Collation {
public:
  AsciiCaseBlindCollation() : Collation(std::string(ascii_case_blind_uri)) {}

  std::weak_ordering compare(std::string_view left, std::string_view right) const override {
    return sort_key(left) <=> sort_key(right);
  }

  std::string sort_key(std::string_view text) const override { return ascii_lower_case(text); }

  std::optional<std::string_view> find(std::string_view text,
                                       std::string_view part) const override {
    const std::size_t at = sort_key(text).find(sort_key(part));
    return at == text.npos ? std::nullopt : std::optional(text.substr(at, part.size()));
  }

  bool starts_with(std::string_view text, std::string_view part) const override {
    return compare(text.substr(0, part.size()), part) == 0;
  }

  bool ends_with(std::string_view text, std::string_view part) const override {
    return text.size() >= part.size() && compare(text.substr(text.size() - part.size()), part) == 0;
  }
};

/// The collations of the process, by absolute URI.
class CollationRegistry {
public:
  static CollationRegistry& instance() {
    static CollationRegistry registry;
    return registry;
  }

  void name(std::shared_ptr<const Collation> collation) {
    const std::lock_guard lock(mutex_);
    named_[collation->uri()] = collation;
  }

  /// Null for an unknown URI.
  std::shared_ptr<const Collation> find(std::string_view uri) {
    const std::lock_guard lock(mutex_);
    for (const Table* table : {&named_, &cache_}) {
      if (const auto found = table->find(uri); found != table->end()) {
        return found->second;
      }
    }
    std::shared_ptr<const Collation> collation = make_uca_collation(uri, uri);
    if (collation && uri.size() <= longest_cached_uri) {
      if (cache_.size() == cache_capacity) {
        cache_.clear();
      }
      cache_.emplace(uri, collation);
    }
    return collation;
  }

private:
  using Table = std::map<std::string, std::shared_ptr<const Collation>, std::less<>>;
  static constexpr std::size_t cache_capacity = 256;
  static constexpr std::size_t longest_cached_uri = 1024;

  CollationRegistry() { name(std::make_shared<AsciiCaseBlindCollation>()); }

  std::mutex mutex_;
  Table named_;
  Table cache_;
};

}  // namespace

std::shared_ptr<const Collation> find_collation(std::string_view uri, std::string_view base_uri,
                                                const char* error_code) {
  if (uri == codepoint_collation_uri) {
    return nullptr;
  }
  if (auto collation = CollationRegistry::instance().find(uri)) {
    return collation;
  }
  if (!base_uri.empty()) {
    return find_collation(resolve_uri(uri, base_uri), {}, error_code);
  }
  raise(error_code, "the collation '{}' is not supported", excerpt(uri));
}

void register_collation_alias(std::string_view uri, std::string_view uca_uri) {
  std::shared_ptr<const Collation> collation = make_uca_collation(uca_uri, uri);
  if (!collation) {
    raise("FOCH0002", "'{}' is not a supported UCA collation", excerpt(uca_uri));
  }
  CollationRegistry::instance().name(std::move(collation));
}

}  // namespace pando
