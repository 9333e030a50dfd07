#pragma once

#include "index/store/records.hpp"

namespace pando::store {

/// Appends the blocks of one transaction to new packs.
class PackWriter {
public:
  PackWriter(const Trees& trees, lmdb::Transaction& transaction)
      : trees_(trees),
        transaction_(transaction),
        number_(number_in_key(transaction.last_key(trees.packs).value_or("")) + 1) {}

  /// Says whether the block was new.
  bool add(const Hash& hash, std::string_view bytes) {
    const BlockPlace place{number_, pack_.size(), bytes.size()};
    if (!transaction_.insert(trees_.blocks, hash.view(), place.encode())) {
      return false;
    }
    pack_.append(bytes);
    if (pack_.size() >= pack_bytes) {
      flush();
    }
    return true;
  }

  /// A block that has been added, but is in no record yet.
  std::optional<std::string_view> unflushed(const BlockPlace& place) const {
    if (place.pack != number_) {
      return std::nullopt;
    }
    return std::string_view(pack_).substr(place.offset, place.size);
  }

  void flush() {
    if (!pack_.empty()) {
      transaction_.put(trees_.packs, number_key(number_++), pack_);
      pack_.clear();
    }
  }

private:
  /// Large enough that the rest of its last page is under a hundredth of it.
  static constexpr std::size_t pack_bytes = 256 << 10;

  const Trees& trees_;
  lmdb::Transaction& transaction_;
  std::uint64_t number_;
  std::string pack_;
};

}  // namespace pando::store
