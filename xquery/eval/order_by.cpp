#include <algorithm>

#include "xquery/compile/scope.hpp"
#include "xquery/eval/clause.hpp"
#include "xquery/model/bytes.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/charged_vector.hpp"
#include "xquery/model/collation.hpp"
#include "xquery/model/compare.hpp"

namespace pando::eval {
namespace {

using Spec = ast::OrderByClause::Spec;

/// A tuple to sort, with a number that orders it as its first key does, ties apart. Most
/// comparisons need nothing more.
struct Ranked {
  std::uint64_t rank;
  std::size_t tuple;
};

/// The eight bytes from `offset` on.
std::uint64_t rank_of_text(std::string_view text, std::size_t offset = 0) {
  std::uint64_t prefix = 0;
  text.remove_prefix(std::min(offset, text.size()));
  copy_text(text.substr(0, sizeof prefix), reinterpret_cast<char*>(&prefix));
  return __builtin_bswap64(prefix);
}

std::uint64_t rank_of_number(double number) {
  const auto bits = std::bit_cast<std::uint64_t>(number + 0.0);  // the sum makes -0 into 0
  return bits >> 63 != 0 ? ~bits : bits | std::uint64_t{1} << 63;
}

/// The keys of all tuples, a row a tuple.
class SortKeys {
public:
  SortKeys(std::span<const Spec> specs, std::chrono::minutes timezone)
      : specs_(specs), timezone_(timezone) {}

  void add(Item key) {
    const Collation* collation = specs_[keys_.size() % specs_.size()].collation.get();
    if (collation != nullptr && is_text(key.type())) {
      key = Item::string(collation->sort_key(key.as_text()));
    }
    keys_.push_back(std::move(key));
  }

  /// Checks that the keys of each column compare, and promotes its numbers to one type.
  void unify() {
    for (std::size_t column = 0; column < specs_.size(); ++column) {
      Item example;
      Type widest = Type::decimal;
      for (std::size_t at = column; at < keys_.size(); at += specs_.size()) {
        const Item& key = keys_[at];
        if (key && key.type() != example.type()) {
          order_values(example ? example : key, key, {nullptr, timezone_});
          example = key;
          widest = is_floating(key.type()) ? std::min(widest, key.type()) : widest;
        }
      }
      for (std::size_t at = column; widest != Type::decimal && at < keys_.size();
           at += specs_.size()) {
        keys_[at] = keys_[at] ? cast(keys_[at], widest) : Item();
      }
    }
  }

  ChargedVector<Ranked> ranked() const {
    ChargedVector<Ranked> tuples(keys_.size() / specs_.size());
    for (std::size_t tuple = 0; tuple < tuples.size(); ++tuple) {
      const std::uint64_t rank = rank_of(keys_[tuple * specs_.size()]);
      tuples[tuple] = {specs_[0].descending ? ~rank : rank, tuple};
    }
    return tuples;
  }

  /// Tuples with equal keys keep their order, so every `order by` is stable.
  bool before(Ranked left, Ranked right) const {
    return left.rank != right.rank ? left.rank < right.rank : tie_before(left.tuple, right.tuple);
  }

  /// Sorts by rank, and then each run of equal ranks: long texts by their next eight bytes. So a
  /// key is fetched a few times in all, and not for each comparison.
  void sort(std::span<Ranked> tuples, std::size_t offset = 0) const {
    std::ranges::sort(tuples, [](Ranked left, Ranked right) {
      return left.rank != right.rank ? left.rank < right.rank : left.tuple < right.tuple;
    });
    const auto by_keys = [this](Ranked left, Ranked right) {
      return tie_before(left.tuple, right.tuple);
    };
    for (auto first = tuples.begin(); first != tuples.end();) {
      const auto end = std::find_if(first, tuples.end(),
                                    [first](Ranked other) { return other.rank != first->rank; });
      const std::span run(std::exchange(first, end), end);
      if (rank_further(run, offset + sizeof(std::uint64_t))) {
        sort(run, offset + sizeof(std::uint64_t));
      } else if (!std::ranges::is_sorted(run, by_keys)) {
        std::ranges::sort(run, by_keys);
      }
    }
  }

private:
  /// Ranks a run anew by the text from `offset` on, unless that would not help.
  bool rank_further(std::span<Ranked> run, std::size_t offset) const {
    constexpr std::size_t shortest_run = 4;
    constexpr std::size_t furthest = 256;
    bool longer = false;
    for (std::size_t i = 0; i < run.size() && run.size() >= shortest_run && offset < furthest;
         ++i) {
      const Item& key = keys_[run[i].tuple * specs_.size()];
      if (!is_text(key.type())) {
        return false;
      }
      const std::uint64_t rank = rank_of_text(key.as_text(), offset);
      run[i].rank = specs_[0].descending ? ~rank : rank;
      longer = longer || key.as_text().size() > offset;
    }
    return longer;
  }

  /// Empty is beyond NaN, which is beyond all other values, at the end that the spec says.
  static int extremity(const Item& key) { return !key ? 2 : is_nan(key) ? 1 : 0; }

  std::uint64_t rank_of(const Item& key) const {
    if (extremity(key) != 0) {
      return specs_[0].empty_greatest ? UINT64_MAX : 0;
    }
    if (is_text(key.type())) {
      return rank_of_text(key.as_text());
    }
    return is_numeric(key.type()) ? rank_of_number(to_double(key)) : 1;
  }

  bool tie_before(std::size_t left, std::size_t right) const {
    for (std::size_t column = 0; column < specs_.size(); ++column) {
      const Spec& spec = specs_[column];
      const std::partial_ordering order = compare(keys_[left * specs_.size() + column],
                                                  keys_[right * specs_.size() + column], spec);
      if (order != 0) {
        return (order < 0) != spec.descending;
      }
    }
    return left < right;
  }

  std::partial_ordering compare(const Item& left, const Item& right, const Spec& spec) const {
    if (is_text(left.type()) && is_text(right.type())) {
      return left.as_text() <=> right.as_text();
    }
    if (extremity(left) != 0 || extremity(right) != 0) {
      return spec.empty_greatest ? extremity(left) <=> extremity(right)
                                 : extremity(right) <=> extremity(left);
    }
    return order_values(left, right, {nullptr, timezone_});
  }

  std::span<const Spec> specs_;
  std::chrono::minutes timezone_;
  ChargedVector<Item> keys_;
};

class OrderBy final : public Clause {
public:
  explicit OrderBy(Site& site)
      : Clause(site),
        clause_(site.clause().as<ast::OrderByClause>()),
        keys_(site.lowering.all(clause_.operands)) {
    const std::vector<const ast::Variable*> used = ast::free_variables(site.after());
    for (const ast::ExprPtr& earlier : site.before()) {
      ast::for_each_bound(*earlier, [&](const ast::Variable& variable) {
        if (std::ranges::find(used, &variable) != used.end()) {
          carried_.push_back(site.lowering.slot(variable));
        }
      });
    }
  }

  bool push(Frame& frame, TupleSink sink) const override {
    SortKeys keys(clause_.specs, frame.context.timezone());
    ChargedVector<Sequence> values;
    for_each_input(frame, [&] {
      for (const OperatorPtr& key : keys_) {
        keys.add(key->atom(frame));
      }
      for (const Slot slot : carried_) {
        values.push_back(frame[slot]);
      }
      return true;
    });
    frame.context.blame(clause_);
    keys.unify();

    // A consumer that wants only the first few stops before the rest is sorted: top-k, unasked.
    ChargedVector<Ranked> tuples = keys.ranked();
    const auto before = [&keys](Ranked left, Ranked right) { return keys.before(left, right); };
    const auto rest = tuples.begin() + (tuples.size() > 16 * first_few ? first_few : 0);
    std::partial_sort(tuples.begin(), rest, tuples.end(), before);
    for (auto next = tuples.begin(); next != tuples.end(); ++next) {
      if (next == rest) {
        keys.sort({rest, tuples.end()});
      }
      frame.context.poll();
      for (std::size_t i = 0; i < carried_.size(); ++i) {
        frame[carried_[i]] = std::move(values[next->tuple * carried_.size() + i]);
      }
      if (!sink()) {
        return false;
      }
    }
    return true;
  }

private:
  static constexpr int first_few = 128;

  const ast::OrderByClause& clause_;
  std::vector<OperatorPtr> keys_;
  /// The variables of the tuple that are used after the sort.
  std::vector<Slot> carried_;
};

}  // namespace

ClausePtr lower_order_by(Clause::Site& site) {
  return std::make_unique<OrderBy>(site);
}

}  // namespace pando::eval
