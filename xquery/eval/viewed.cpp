// The operator that takes tuples from views; see compile/view_sites.hpp.

#include "xquery/compile/forms.hpp"
#include "xquery/eval/dynamic_context.hpp"
#include "xquery/eval/lowering.hpp"
#include "xquery/model/array.hpp"

namespace pando::eval {
namespace {

Item item_of(const Cell& cell, Aspect aspect) {
  switch (aspect) {
    case Aspect::id: return Item::string(cell.id.text(*cell.document));
    case Aspect::value: return Item::string(cell.value, Type::untyped_atomic);
    default: return cell.subtree;
  }
}

class Viewed final : public Operator {
public:
  Viewed(Lowering& /*lowering*/, const ast::Expr& expr)
      : Operator(expr), viewed_(expr.as<ast::Viewed>()) {}

  bool push(Frame& frame, ItemSink sink) const override {
    blame(frame);
    return frame.context.dynamic().source().match(viewed_.site, [&](Tuple tuple) {
      frame.context.poll();
      return sink(row_of(tuple));
    });
  }

private:
  Item row_of(Tuple tuple) const {
    const std::vector<ast::Viewed::Member>& members = viewed_.members;
    if (members.size() <= 1) {
      return members.empty() ? Item::boolean(true)
                             : item_of(tuple[members[0].column], members[0].aspect);
    }
    std::vector<Sequence> items;
    items.reserve(members.size());
    for (const auto& [column, aspect] : members) {
      items.emplace_back(item_of(tuple[column], aspect));
    }
    return make_array(std::move(items));
  }

  const ast::Viewed& viewed_;
};

}  // namespace

OperatorPtr lower_viewed(Lowering& lowering, const ast::Expr& expr) {
  return make_operator<Viewed>(lowering, expr);
}

}  // namespace pando::eval
