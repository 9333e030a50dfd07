#include "actors/storage/pins.hpp"

#include "index/store/name.hpp"

namespace pando::actors {

bool Pins::listed(std::string_view name) const {
  std::string_view prefix = name;
  for (std::size_t end = name.size(); end != name.npos; end = prefix.rfind('/')) {
    prefix = prefix.substr(0, end);
    if (prefixes_.contains(prefix) && (name.empty() || name > store::listing_start(prefix))) {
      return true;
    }
  }
  return false;
}

std::optional<Located> Pins::find(const std::string& name) const {
  const std::lock_guard lock(mutex_);
  if (const auto found = documents_.find(name); found != documents_.end()) {
    return found->second;
  }
  return listed(name) ? std::optional(Located{name}) : std::nullopt;
}

Located Pins::pin(Located document) {
  const std::lock_guard lock(mutex_);
  const std::string name = document.name;
  return documents_.try_emplace(name, listed(name) ? Located{name} : std::move(document))
      .first->second;
}

void Pins::for_each(const std::string& prefix, std::string_view after,
                    Callback<bool(const Located&)> visit) const {
  const std::lock_guard lock(mutex_);
  for (auto at = documents_.lower_bound(std::string(std::max<std::string_view>(prefix, after)));
       at != documents_.end() && at->first.starts_with(prefix); ++at) {
    if (at->second.version.root && at->first != after && store::is_under(at->first, prefix) &&
        !visit(at->second)) {
      return;
    }
  }
}

std::vector<store::Binding> Pins::documents(const std::string& prefix) const {
  std::vector<store::Binding> documents;
  for_each(prefix, store::listing_start(prefix), [&documents](const Located& document) {
    documents.push_back({document.name, document.version});
    return true;
  });
  return documents;
}

bool Pins::is_listed(const std::string& prefix) const {
  const std::lock_guard lock(mutex_);
  return listed(prefix);
}

std::optional<std::vector<std::string>> Pins::names(const std::string& prefix,
                                                    const std::string& after,
                                                    std::size_t most) const {
  std::vector<std::string> names;
  for_each(prefix, after, [&](const Located& document) {
    names.push_back(document.name);
    return names.size() <= most;
  });
  return names.size() <= most ? std::optional(std::move(names)) : std::nullopt;
}

void Pins::pin_listing(const std::string& prefix, std::vector<Located> documents) {
  const std::lock_guard lock(mutex_);
  for (Located& document : documents) {
    if (const std::string name = document.name; !listed(name)) {
      documents_.try_emplace(name, std::move(document));
    }
  }
  prefixes_.insert(prefix);
}

}  // namespace pando::actors
