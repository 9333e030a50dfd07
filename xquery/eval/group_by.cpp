#include <algorithm>

#include "xquery/compile/scope.hpp"
#include "xquery/eval/clause.hpp"
#include "xquery/model/compare.hpp"
#include "xquery/model/hash_index.hpp"

namespace pando::eval {
namespace {

/// Hash grouping. Groups come out in the order of their first tuples, and only the variables that
/// are used afterwards are gathered.
class GroupBy final : public Clause {
public:
  explicit GroupBy(Site& site)
      : Clause(site), clause_(site.clause().as<ast::GroupByClause>()), keys_(clause_.keys) {
    const std::vector<const ast::Variable*> used = ast::free_variables(site.after());
    for (std::size_t i = 0; i < clause_.results.size(); ++i) {
      if (i < keys_.size() || std::ranges::find(used, clause_.results[i]) != used.end()) {
        inputs_.push_back(site.lowering(clause_[i]));
        results_.push_back(site.lowering.slot(*clause_.results[i]));
      }
    }
  }

  bool push(Frame& frame, TupleSink sink) const override {
    // One row a group: its keys, then its gathered values.
    ChargedVector<Sequence> rows;
    HashIndex index;
    std::vector<Item> key(keys_.size());
    for_each_input(frame, [&] {
      const std::size_t hash = read_key(frame, key);
      std::size_t row = index.find(
          hash, [&](std::size_t candidate) { return same_key(frame, key, &rows[candidate]); });
      if (row == HashIndex::absent) {
        row = rows.size();
        index.add(hash, row);
        rows.resize(row + inputs_.size());
        std::ranges::copy(key, &rows[row]);
      }
      for (std::size_t i = keys_.size(); i < inputs_.size(); ++i) {
        rows[row + i].append(inputs_[i]->value(frame));
      }
      return true;
    });

    for (std::size_t row = 0; row < rows.size(); row += results_.size()) {
      frame.context.poll();
      for (std::size_t i = 0; i < results_.size(); ++i) {
        frame[results_[i]] = std::move(rows[row + i]);
      }
      if (!sink()) {
        return false;
      }
    }
    return true;
  }

private:
  CompareRules rules_of(Frame& frame, std::size_t key) const {
    return {keys_[key].collation.get(), frame.context.timezone()};
  }

  /// Returns the key's hash.
  std::size_t read_key(Frame& frame, std::vector<Item>& key) const {
    std::size_t hash = 0;
    for (std::size_t i = 0; i < key.size(); ++i) {
      key[i] = inputs_[i]->atom(frame);
      if (keys_[i].type) {
        frame.context.blame(clause_[i]);
        require_match(key[i], *keys_[i].type, Role::variable(clause_.results[i]->name));
      }
      hash = hash * 31 + (key[i] ? equivalence_hash(key[i], rules_of(frame, i)) : 0);
    }
    return hash;
  }

  bool same_key(Frame& frame, const std::vector<Item>& key, const Sequence* row) const {
    for (std::size_t i = 0; i < key.size(); ++i) {
      const Item& other = row[i].front();
      if (key[i] && other ? !equivalent(key[i], other, rules_of(frame, i)) : key[i] || other) {
        return false;
      }
    }
    return true;
  }

  const ast::GroupByClause& clause_;
  const std::vector<ast::GroupByClause::Key>& keys_;
  std::vector<OperatorPtr> inputs_;
  std::vector<Slot> results_;
};

}  // namespace

ClausePtr lower_group_by(Clause::Site& site) {
  return std::make_unique<GroupBy>(site);
}

}  // namespace pando::eval
