#include "xquery/eval/joined_text.hpp"
#include "xquery/eval/lowering.hpp"
#include "xquery/eval/plan.hpp"
#include "xquery/eval/range.hpp"
#include "xquery/eval/stored.hpp"
#include "xquery/eval/tree_writer.hpp"

namespace pando::eval {
namespace {

using ast::Kind;

class Literal final : public Stored<Literal> {
public:
  Literal(Lowering& /*lowering*/, const ast::Expr& expr) : Stored(expr) {
    // Borrowed text has no reference count for threads to contend for.
    const Item& item = expr.as<ast::Literal>().value;
    value_ = is_text(item.type()) ? Item::borrowed(item.as_text(), item.type()) : item;
  }

  const Sequence& stored(Frame& /*frame*/) const { return value_; }

private:
  Sequence value_;
};

class LocalVariable : public Stored<LocalVariable> {
public:
  LocalVariable(Lowering& lowering, const ast::Expr& expr)
      : Stored(expr), slot_(lowering.slot(*expr.as<ast::VariableReference>().variable)) {}

  const Sequence& stored(Frame& frame) const { return frame[slot_]; }

protected:
  Slot slot_;
};

/// A variable that is not read again, and so gives its value away.
class LastUse final : public LocalVariable {
public:
  using LocalVariable::LocalVariable;

  Sequence value(Frame& frame) const override { return std::move(frame[slot_]); }
};

class GlobalVariable final : public Stored<GlobalVariable> {
public:
  GlobalVariable(Lowering& lowering, const ast::Expr& expr)
      : Stored(expr), id_(lowering.plan().global_ids.at(expr.as<ast::GlobalReference>().global)) {}

  const Sequence& stored(Frame& frame) const {
    blame(frame);
    return frame.context.run().global(frame.context, id_);
  }

private:
  GlobalId id_;
};

class AbsentFocus final : public ItemOperator {
public:
  AbsentFocus(Lowering& /*lowering*/, const ast::Expr& expr) : ItemOperator(expr) {}

  Item first(Frame& frame) const override {
    blame(frame);
    raise("XPDY0002", "there is no context item inside a function; pass it as an argument");
  }
};

class Concatenation final : public Operator {
public:
  Concatenation(Lowering& lowering, const ast::Expr& expr)
      : Operator(expr), parts_(lowering.all(expr.operands)) {}

  bool push(Frame& frame, ItemSink sink) const override {
    for (const OperatorPtr& part : parts_) {
      if (!part->push(frame, sink)) {
        return false;
      }
    }
    return true;
  }

  Sequence value(Frame& frame) const override {
    Sequence items;
    for (const OperatorPtr& part : parts_) {
      // Moving the first part lets a sequence that nothing else holds grow in place.
      if (items.empty()) {
        items = part->value(frame);
      } else {
        items.append(part->value(frame));
      }
    }
    return items;
  }

  std::size_t count(Frame& frame) const override {
    std::size_t items = 0;
    for (const OperatorPtr& part : parts_) {
      items += part->count(frame);
    }
    return items;
  }

  void emit(Frame& frame, TreeWriter& writer) const override {
    for (const OperatorPtr& part : parts_) {
      part->emit(frame, writer);
    }
  }

private:
  std::vector<OperatorPtr> parts_;
};

/// `a || b`, and string constructors.
class StringConcatenation final : public ItemOperator {
public:
  StringConcatenation(Lowering& lowering, const ast::Expr& expr)
      : ItemOperator(expr), parts_(lowering.all(expr.operands)) {}

  Item first(Frame& frame) const override {
    JoinedText text;
    for (const OperatorPtr& part : parts_) {
      if (expr().kind == Kind::string_constructor) {
        text.add_spaced(frame, *part);
      } else if (const Item atom = part->atom(frame)) {
        text.add(atom);
      }
    }
    return text.to_string();
  }

private:
  std::vector<OperatorPtr> parts_;
};

}  // namespace

OperatorPtr lower_primary(Lowering& lowering, const ast::Expr& expr) {
  switch (expr.kind) {
    case Kind::literal: return make_operator<Literal>(lowering, expr);
    case Kind::variable:
      return lowering.is_last_use(expr) ? make_operator<LastUse>(lowering, expr)
                                        : make_operator<LocalVariable>(lowering, expr);
    case Kind::global: return make_operator<GlobalVariable>(lowering, expr);
    case Kind::context_item: return make_operator<AbsentFocus>(lowering, expr);
    case Kind::sequence: return make_operator<Concatenation>(lowering, expr);
    case Kind::range: return make_operator<Range>(lowering, expr);
    default: return make_operator<StringConcatenation>(lowering, expr);
  }
}

}  // namespace pando::eval
