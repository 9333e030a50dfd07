#include "xquery/eval/row_join.hpp"

#include <algorithm>

#include "xquery/formats/item_codec.hpp"
#include "xquery/model/array.hpp"
#include "xquery/model/compare.hpp"
#include "xquery/model/fingerprint.hpp"

namespace pando::eval {
namespace {

std::vector<Sequence> read_rows(std::string_view batch) {
  return read_batch(batch, [](const std::string& /*document*/) -> Node {
    throw Malformed("a row refers to a node");
  });
}

/// Visits a sequence in which a number comes before each row.
void for_each_numbered(const Sequence& items, Callback<void(std::int64_t, const Item&)> visit) {
  for (std::size_t i = 0; i < items.size(); i += 2) {
    if (i + 1 == items.size() || !items[i].is_small_integer()) {
      throw Malformed("a row has no number");
    }
    visit(items[i].as_integer(), items[i + 1]);
  }
}

/// The same for a share, with each row's rank among all of its side.
void for_each_ranked(std::size_t document, std::string_view share,
                     Callback<void(std::int64_t, const Item&)> visit) {
  for (const Sequence& items : read_rows(share)) {
    for_each_numbered(items, [&](std::int64_t number, const Item& row) {
      visit(static_cast<std::int64_t>(document << 32) | number, row);
    });
  }
}

}  // namespace

const Sequence& keys_of(const Item& row) {
  if (row.type() != Type::array || row.as<Array>().size() == 0 ||
      !std::ranges::all_of(row.as<Array>()[0], &Item::is_atomic)) {
    throw Malformed("a row has no keys");
  }
  return row.as<Array>()[0];
}

Item pair_of(Item left, Sequence right) {
  return make_array({Sequence(std::move(left)), std::move(right)});
}

void RowTable::add(Item row) {
  for (const Item& key : keys_of(row)) {
    std::size_t group = find(key);
    if (group == HashIndex::absent) {
      group = groups_.size();
      index_.add(equivalence_hash(key, {}), group);
      groups_.push_back({key});
    }
    groups_[group].rows.push_back(static_cast<std::uint32_t>(rows_.size()));
  }
  rows_.push_back(std::move(row));
}

std::size_t RowTable::find(const Item& key) const {
  return index_.find(equivalence_hash(key, {}),
                     [&](std::size_t group) { return equivalent(key, groups_[group].key, {}); });
}

Sequence RowTable::keys() const {
  Sequence keys;
  for (const Group& group : groups_) {
    keys.push_back(group.key);
  }
  return keys;
}

std::vector<std::uint32_t> RowTable::matches(const Item& row) const {
  std::vector<std::uint32_t> numbers;
  for (const Item& key : keys_of(row)) {
    if (const std::size_t group = find(key); group != HashIndex::absent && !is_nan(key)) {
      numbers.insert(numbers.end(), groups_[group].rows.begin(), groups_[group].rows.end());
    }
  }
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  return numbers;
}

std::vector<std::string> RowDealer::deal(std::string_view batch) {
  std::vector<Sequence> hands(parts_);
  for (const Sequence& rows : read_rows(batch)) {
    for (const Item& row : rows) {
      std::vector<bool> wanted(parts_);
      wanted.front() = keys_of(row).empty();
      for (const Item& key : keys_of(row)) {
        wanted[mix(equivalence_hash(key, {}), 0) % parts_] = true;
      }
      for (std::size_t part = 0; part < parts_; ++part) {
        if (wanted[part]) {
          hands[part].push_back(Item::integer(dealt_));
          hands[part].push_back(row);
        }
      }
      ++dealt_;
    }
  }
  std::vector<std::string> shares(parts_);
  for (std::size_t part = 0; part < parts_; ++part) {
    if (!hands[part].empty()) {
      BatchWriter writer({}, true);
      writer.add(hands[part]);
      shares[part] = writer.take();
    }
  }
  return shares;
}

void PartJoin::add_right(std::size_t document, std::string_view share) {
  for_each_ranked(document, share, [this](std::int64_t rank, const Item& row) {
    ranks_.push_back(rank);
    right_.add(row);
  });
}

std::string PartJoin::join_left(std::size_t document, std::string_view share) const {
  BatchWriter writer({}, true);
  for_each_ranked(document, share, [&](std::int64_t rank, const Item& row) {
    const std::vector<std::uint32_t> matches = right_.matches(row);
    if (matches.empty() && !outer_) {
      return;
    }
    writer.add(Item::integer(rank));
    writer.add(row);
    for (const std::uint32_t match : matches) {
      writer.add(Item::integer(ranks_[match]));
      writer.add(right_[match]);
    }
    writer.end_sequence();
  });
  return writer.size() == 0 ? std::string() : writer.take();
}

void PairMerger::add(std::string_view batch) {
  for (const Sequence& items : read_rows(batch)) {
    Pair* pair = nullptr;
    for_each_numbered(items, [&](std::int64_t rank, const Item& row) {
      if (pair == nullptr) {
        pair = &pairs_.try_emplace(rank, Pair{row}).first->second;
      } else {
        pair->right.try_emplace(rank, row);
      }
    });
  }
}

Sequence PairMerger::take() {
  Sequence pairs;
  for (auto& [rank, pair] : std::exchange(pairs_, {})) {
    Sequence right;
    for (auto& [right_rank, row] : pair.right) {
      right.push_back(std::move(row));
    }
    pairs.push_back(pair_of(std::move(pair.left), std::move(right)));
  }
  return pairs;
}

}  // namespace pando::eval
