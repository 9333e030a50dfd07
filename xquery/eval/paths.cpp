#include <algorithm>

#include "xquery/compile/forms.hpp"
#include "xquery/compile/infer.hpp"
#include "xquery/eval/document_order.hpp"
#include "xquery/eval/focus_loop.hpp"

namespace pando::eval {
namespace {

using ast::Kind;

class Root final : public ItemOperator {
public:
  Root(Lowering& lowering, const ast::Expr& expr) : ItemOperator(expr), input_(lowering(expr[0])) {}

  Item first(Frame& frame) const override {
    const Item item = input_->first(frame);
    blame(frame);
    if (!item.is_node()) {
      raise("XPTY0020", "'/' needs a node as the context item, not {}", describe(item));
    }
    if (item.as_node().root().kind() != NodeKind::document) {
      raise("XPDY0050", "'/' needs a document, but the root of the context node is {}",
            describe(item.as_node().root()));
    }
    return item.at(Row{});
  }

private:
  OperatorPtr input_;
};

/// `A ! B`, and `A/B` where that needs no sort.
class Mapping final : public Operator {
public:
  Mapping(Lowering& lowering, const ast::Expr& expr)
      : Operator(expr),
        loop_(lowering, expr.as<ast::Focused>()),
        body_(lowering(expr[1])),
        needs_nodes_(expr.kind == Kind::path) {}

  bool push(Frame& frame, ItemSink sink) const override {
    return for_each(frame, [&] { return body_->push(frame, sink); });
  }

  void emit(Frame& frame, TreeWriter& writer) const override {
    for_each(frame, [&] {
      body_->emit(frame, writer);
      return true;
    });
  }

private:
  template <class Body>
  bool for_each(Frame& frame, Body body) const {
    return loop_.run(frame, [&](const Item& item, std::int64_t /*position*/) {
      if (needs_nodes_ && !item.is_node()) {
        blame(frame);
        raise("XPTY0019", "the left side of '/' must be nodes, not {}", describe(item));
      }
      return body();
    });
  }

  FocusLoop loop_;
  OperatorPtr body_;
  bool needs_nodes_;
};

/// Sorts nodes, and leaves other items as they are (XQuery 3.3.1.1).
class DocumentOrder final : public ValueOperator {
public:
  DocumentOrder(const ast::Expr& expr, OperatorPtr input)
      : ValueOperator(expr), input_(std::move(input)) {}

  Sequence value(Frame& frame) const override {
    Sequence items = input_->value(frame);
    const auto nodes = static_cast<std::size_t>(std::ranges::count_if(items, &Item::is_node));
    if (nodes == items.size()) {
      sort_nodes(items);
    } else if (nodes != 0) {
      blame(frame);
      raise("XPTY0018", "a path gives both nodes and other items; '!' allows that");
    }
    return items;
  }

private:
  OperatorPtr input_;
};

class NthChild final : public Operator {
public:
  NthChild(Lowering& lowering, const ast::Expr& expr)
      : Operator(expr), input_(lowering(expr[0])), position_(expr.as<ast::NthChild>().position) {}

  bool push(Frame& frame, ItemSink sink) const override {
    // The parents that may get more children, outermost first, with how many each has had.
    std::vector<std::pair<Item, std::int64_t>> open;
    return input_->push(frame, [&](const Item& item) {
      const Node parent = item.as_node().parent();
      while (!open.empty() && !open.back().first.as_node().contains(parent)) {
        open.pop_back();
      }
      if (open.empty() || open.back().first.as_node() != parent) {
        open.emplace_back(parent, 0);
      }
      return ++open.back().second != position_ || sink(item);
    });
  }

private:
  OperatorPtr input_;
  std::int64_t position_;
};

class SetOperation final : public ValueOperator {
public:
  SetOperation(Lowering& lowering, const ast::Expr& expr)
      : ValueOperator(expr),
        left_(operand(lowering, expr[0])),
        right_(operand(lowering, expr[1])) {}

  Sequence value(Frame& frame) const override {
    Sequence left = left_->value(frame);
    Sequence right = right_->value(frame);
    sort_nodes(left);
    sort_nodes(right);

    const Kind kind = expr().kind;
    Sequence result;
    const auto keep_if = [&result](bool wanted, const Item& node) {
      if (wanted) {
        result.push_back(node);
      }
    };
    const Item* other = right.begin();
    for (const Item& node : left) {
      for (; other != right.end() && precedes(*other, node); ++other) {
        keep_if(kind == Kind::union_, *other);
      }
      const bool in_both = other != right.end() && other->as_node() == node.as_node();
      other += in_both ? 1 : 0;
      keep_if(kind == Kind::union_ || in_both == (kind == Kind::intersect), node);
    }
    if (kind == Kind::union_) {
      result.append(right.slice(static_cast<std::size_t>(other - right.begin())));
    }
    return result;
  }

private:
  static OperatorPtr operand(Lowering& lowering, const ast::Expr& expr) {
    static const SequenceType type = SequenceType::of(Type::node, Occurrence::any);
    return lowering.checked(expr, type, {"an operand of union, intersect or except"});
  }

  OperatorPtr left_;
  OperatorPtr right_;
};

}  // namespace

OperatorPtr lower_path(Lowering& lowering, const ast::Expr& expr) {
  switch (expr.kind) {
    case Kind::root: return make_operator<Root>(lowering, expr);
    case Kind::nth_child: return make_operator<NthChild>(lowering, expr);
    case Kind::simple_map: return make_operator<Mapping>(lowering, expr);
    case Kind::path:
      if (ast::needs_no_sort(expr.as<ast::Focused>())) {
        return make_operator<Mapping>(lowering, expr);
      }
      return std::make_unique<DocumentOrder>(expr, make_operator<Mapping>(lowering, expr));
    case Kind::document_order:
      if (expr[0].facts.ordered) {
        return lowering(expr[0]);
      }
      return std::make_unique<DocumentOrder>(expr, lowering(expr[0]));
    default: return make_operator<SetOperation>(lowering, expr);
  }
}

}  // namespace pando::eval
