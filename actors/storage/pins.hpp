#pragma once

#include <map>
#include <mutex>
#include <set>

#include "actors/storage/protocol.hpp"

namespace pando::actors {

/// The one version of each name that a query sees: the first that it learned of. Once a prefix has
/// been listed, a name below it that was not there stays absent. Any thread may use it.
class Pins {
public:
  /// Nothing if the name has yet to be looked up.
  std::optional<Located> find(const std::string& name) const;
  /// Gives the version that is pinned, which may be an earlier one.
  Located pin(Located document);

  /// The documents under a prefix, in order; nothing if it has yet to be listed.
  std::optional<std::vector<store::Binding>> documents(const std::string& prefix) const;
  void pin_listing(const std::string& prefix, std::vector<Located> documents);

private:
  bool listed(std::string_view name) const;

  mutable std::mutex mutex_;
  std::map<std::string, Located> documents_;
  std::set<std::string, std::less<>> prefixes_;
};

}  // namespace pando::actors
