#pragma once

#include <cstdint>
#include <vector>

#include "xquery/model/qname.hpp"

namespace pando {

/// A name's number within one table. 0 is "no name".
enum class NameId : std::uint32_t {};

/// The names that one table uses. Names that differ only in prefix are separate entries.
class NameDictionary {
public:
  const QName& operator[](NameId id) const {
    return id == NameId{} ? nameless : names_[static_cast<std::uint32_t>(id) - 1];
  }
  /// The names in order of their ids, from 1.
  const std::vector<QName>& entries() const { return names_; }

  /// The id of this name with this prefix, added if new.
  NameId intern(const QName& name);

private:
  static const QName nameless;
  /// Up to this many names are searched in turn; most constructed trees have fewer.
  static constexpr std::size_t unindexed_limit = 8;

  NameId add(const QName& name);
  /// The place in the index that holds this name, or would.
  NameId& place_of(const QName& name);
  void reindex();

  std::vector<QName> names_;
  std::vector<NameId> index_;  // open addressing, by hash
};

}  // namespace pando
