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

  /// The documents under a prefix that has been listed, in order.
  std::vector<store::Binding> documents(const std::string& prefix) const;
  bool is_listed(const std::string& prefix) const;
  /// Those of the pinned documents under a prefix that come after one; nothing if there are more
  /// than `most`.
  std::optional<std::vector<std::string>> names(const std::string& prefix, const std::string& after,
                                                std::size_t most) const;
  void pin_listing(const std::string& prefix, std::vector<Located> documents);

private:
  bool listed(std::string_view name) const;
  /// Until told to stop.
  void for_each(const std::string& prefix, std::string_view after,
                Callback<bool(const Located&)> visit) const;

  mutable std::mutex mutex_;
  std::map<std::string, Located> documents_;
  std::set<std::string, std::less<>> prefixes_;
};

}  // namespace pando::actors
