#include <algorithm>

#include "xquery/eval/lowering.hpp"
#include "xquery/model/array.hpp"
#include "xquery/model/map.hpp"

namespace pando::eval {
namespace {

using ast::Kind;

class MapConstructor final : public ItemOperator {
public:
  MapConstructor(Lowering& lowering, const ast::Expr& expr)
      : ItemOperator(expr), operands_(lowering.all(expr.operands)) {}

  Item first(Frame& frame) const override {
    MapBuilder map;
    map.reserve(operands_.size() / 2);
    for (std::size_t i = 0; i < operands_.size(); i += 2) {
      const Item key = operands_[i]->atom(frame);
      Sequence value = operands_[i + 1]->value(frame);
      frame.context.blame(expr()[i]);
      if (!key) {
        raise("XPTY0004", "the key of a map entry must be one value, but is an empty sequence");
      }
      if (!map.insert(key, std::move(value))) {
        raise("XQDY0137", "a map has the key {} twice", describe(key));
      }
    }
    return map.finish();
  }

private:
  std::vector<OperatorPtr> operands_;
};

class ArrayConstructor final : public ItemOperator {
public:
  ArrayConstructor(Lowering& lowering, const ast::Expr& expr)
      : ItemOperator(expr), operands_(lowering.all(expr.operands)) {}

  Item first(Frame& frame) const override {
    std::vector<Sequence> members;
    members.reserve(operands_.size());
    for (const OperatorPtr& operand : operands_) {
      Sequence value = operand->value(frame);
      if (expr().kind == Kind::square_array) {
        members.push_back(std::move(value));
      } else {
        members.assign(value.begin(), value.end());
      }
    }
    return make_array(std::move(members));
  }

private:
  std::vector<OperatorPtr> operands_;
};

/// `E?key` and `E?*`.
class Lookup final : public Operator {
public:
  Lookup(Lowering& lowering, const ast::Expr& expr)
      : Operator(expr),
        input_(lowering(expr[0])),
        keys_(expr.operands.size() > 1 ? lowering(expr[1]) : nullptr) {}

  bool push(Frame& frame, ItemSink sink) const override {
    return for_each_found(frame, [sink](const Sequence& found) { return push_all(found, sink); });
  }

  Sequence value(Frame& frame) const override {
    Sequence items;
    for_each_found(frame, [&items](const Sequence& found) {
      items.append(found);
      return true;
    });
    return items;
  }

private:
  using ValueSink = Callback<bool(const Sequence&)>;

  bool for_each_found(Frame& frame, ValueSink sink) const {
    return input_->push(frame, [&](const Item& container) {
      if (container.type() != Type::map && container.type() != Type::array) {
        blame(frame);
        raise("XPTY0004", "'?' looks into a map or an array, not {}", describe(container));
      }
      if (!keys_) {
        return for_each_value(container, sink);
      }
      return keys_->push_atoms(frame, [&](const Item& key) {
        blame(frame);
        const Sequence* found = find(container, key);
        return found == nullptr || sink(*found);
      });
    });
  }

  static bool for_each_value(const Item& container, ValueSink sink) {
    if (container.type() == Type::map) {
      return container.as<Map>().for_each(
          [sink](const Item& /*key*/, const Sequence& value) { return sink(value); });
    }
    const Array::Members members = container.as<Array>().members();
    return std::all_of(members.begin(), members.end(), sink);
  }

  static const Sequence* find(const Item& container, const Item& key) {
    if (container.type() == Type::map) {
      return container.as<Map>().find(key);
    }
    static const SequenceType integer = SequenceType::of(Type::integer);
    Sequence position = key;
    convert(position, integer, {"a position in an array"});
    return &container.as<Array>().at(position.front());
  }

  OperatorPtr input_;
  /// Null for `*`.
  OperatorPtr keys_;
};

}  // namespace

OperatorPtr lower_container(Lowering& lowering, const ast::Expr& expr) {
  switch (expr.kind) {
    case Kind::map: return make_operator<MapConstructor>(lowering, expr);
    case Kind::lookup: return make_operator<Lookup>(lowering, expr);
    default: return make_operator<ArrayConstructor>(lowering, expr);
  }
}

}  // namespace pando::eval
