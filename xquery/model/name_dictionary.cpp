#include "xquery/model/name_dictionary.hpp"

#include <bit>

#include "xquery/model/error.hpp"

namespace pando {
namespace {

std::size_t hash_with_prefix(const QName& name) {
  return name.prefix().empty() ? name.hash()
                               : name.hash() ^ std::hash<std::string_view>()(name.prefix());
}

}  // namespace

const QName NameDictionary::nameless;

NameId NameDictionary::intern(const QName& name) {
  if (!name) {
    return {};
  }
  if (index_.empty()) {
    for (std::uint32_t i = 0; i < names_.size(); ++i) {
      if (names_[i].identical(name)) {
        return NameId{i + 1};
      }
    }
    return add(name);
  }
  const NameId id = place_of(name);
  return id != NameId{} ? id : add(name);
}

NameId NameDictionary::add(const QName& name) {
  if (names_.size() == Tag::name_mask) {
    raise("XPDY0130", "a document has more than {} distinct names", Tag::name_mask);
  }
  if (names_.empty()) {
    names_.reserve(4);
  }
  names_.push_back(name);
  const NameId id{static_cast<std::uint32_t>(names_.size())};
  if (names_.size() * 2 <= index_.size()) {
    place_of(name) = id;
  } else if (names_.size() > unindexed_limit) {
    reindex();
  }
  return id;
}

NameId& NameDictionary::place_of(const QName& name) {
  const std::size_t mask = index_.size() - 1;
  std::size_t at = hash_with_prefix(name) & mask;
  while (index_[at] != NameId{} && !(*this)[index_[at]].identical(name)) {
    at = (at + 1) & mask;
  }
  return index_[at];
}

void NameDictionary::reindex() {
  index_.assign(std::bit_ceil(names_.size() * 4), NameId{});
  for (std::uint32_t i = 0; i < names_.size(); ++i) {
    place_of(names_[i]) = NameId{i + 1};
  }
}

}  // namespace pando
