#include "index/views/filling.hpp"

#include <algorithm>

#include "index/store/name.hpp"

namespace pando::views {
namespace {

using Versions = std::map<std::string, store::Version>;

/// One transaction takes about this much.
constexpr std::size_t batch_bytes = std::size_t{32} << 20;
/// Past this many names, one listing is quicker than a look-up for each.
constexpr std::size_t most_looked_up = 64;

bool has_content(const store::Version& version) {
  return version.root && !is_encrypted(version);
}

void add_candidates(store::Checkout& checkout, const JoinedPattern::Tree& tree,
                    Versions& versions) {
  const auto add = [&versions](const store::Binding& document) {
    if (has_content(document.version)) {
      versions.try_emplace(document.name, document.version);
    }
  };
  const std::string name = tree.origin.uri.value_or("");
  if (tree.origin.kind == JoinedPattern::Origin::Kind::document) {
    return add({name, checkout.current(name)});
  }
  const TreePattern loose = tree.pattern.loosened();
  if (loose.is_vague() || !sift_all(checkout, name, {{loose}, true}, add)) {
    checkout.list(name, add);
  }
}

}  // namespace

std::vector<const View*> extract_all(const Publication& publication,
                                     std::span<const View* const> views, Extracts& extracts,
                                     std::size_t most_bytes) {
  const auto& [document, table] = publication;
  const Labels labels = table ? labels_of(*table) : Labels();
  std::vector<const View*> matched;
  std::vector<const JoinedPattern*> patterns;
  for (const View* view : views) {
    if (table && may_match(view->pattern, document.name, &labels)) {
      patterns.push_back(&matched.emplace_back(view)->pattern);
    } else if (document.version.number > store::VersionNumber{1} &&
               may_match(view->pattern, document.name)) {
      extracts[view->id].push_back(Extract::none(document));
    }
  }
  if (matched.empty()) {
    return {};
  }
  const Extractor extractor(document, *table, patterns);
  std::erase_if(matched, [&](const View* view) {
    try {
      Extract extract = extractor(view->pattern, most_bytes);
      most_bytes -= std::min(most_bytes, extract.bytes());
      extracts[view->id].push_back(std::move(extract));
      return true;
    } catch (const Error&) {
      return false;
    }
  });
  return matched;
}

std::vector<store::Binding> lag_of(Host& host, const View& view) {
  // These are read first, so none is later than what the checkout sees.
  std::map<std::string, Holding, std::less<>> held;
  ViewRecords(host.store().snapshot().records(), view.id)
      .for_each_holding([&held](std::string_view name, const Holding& holding) {
        if (holding.root) {
          held.emplace_hint(held.end(), name, holding);
        }
      });
  const std::shared_ptr<store::Checkout> checkout = host.checkout();
  Versions versions;
  for (const JoinedPattern::Tree& tree : view.pattern.trees) {
    add_candidates(*checkout, tree, versions);
  }

  std::vector<store::Binding> lag;
  for (auto& [name, version] : versions) {
    const auto holding = held.extract(name);
    if (!holding || holding.mapped().root != version.root) {
      lag.push_back({name, std::move(version)});
    }
  }
  std::erase_if(held, [](const auto& entry) { return !entry.second.has_tuples(); });
  if (held.size() > most_looked_up) {
    checkout->list("", [](const store::Binding&) {});
  }
  for (const auto& [name, holding] : held) {
    store::Version version = checkout->current(name);
    if (version.root != holding.root) {
      // A listing does not tell the number of a removal, but it is at least the next.
      version.number = std::max(version.number, store::next(holding.number));
      lag.push_back({name, std::move(version)});
    }
  }
  return lag;
}

void top_up(Host& host, const View& view, std::span<const store::Binding> documents) {
  Extracts batch;
  std::size_t bytes = 0;
  const auto take = [&](Extract extract) {
    bytes += extract.bytes();
    batch[view.id].push_back(std::move(extract));
    if (bytes > batch_bytes) {
      integrate(host.store(), std::exchange(batch, {}));
      bytes = 0;
    }
  };
  std::vector<store::Binding> readable;
  for (const store::Binding& document : documents) {
    has_content(document.version) ? readable.push_back(document) : take(Extract::none(document));
  }
  if (!readable.empty()) {
    host.extract(view.pattern, readable, take);
  }
  if (!batch.empty()) {
    integrate(host.store(), batch);
  }
}

}  // namespace pando::views
