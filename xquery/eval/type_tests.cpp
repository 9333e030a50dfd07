#include "xquery/compile/forms.hpp"
#include "xquery/compile/static_type.hpp"
#include "xquery/eval/lowering.hpp"
#include "xquery/model/cast.hpp"

namespace pando::eval {
namespace {

using ast::Kind;

/// Makes a value fit a type, by one of the functions of conversion.hpp.
template <auto fit>
class Fitted final : public ValueOperator {
public:
  Fitted(Lowering& lowering, const ast::Expr& expr, const SequenceType& type, Role role)
      : ValueOperator(expr), input_(lowering(expr)), type_(type), role_(role) {}

  Sequence value(Frame& frame) const override {
    Sequence items = input_->value(frame);
    blame(frame);
    fit(items, type_, role_);
    return items;
  }

private:
  OperatorPtr input_;
  const SequenceType& type_;
  Role role_;
};

class InstanceOf final : public BooleanOperator {
public:
  InstanceOf(Lowering& lowering, const ast::Expr& expr)
      : BooleanOperator(expr), input_(lowering(expr[0])), type_(expr.as<ast::TypeTest>().type) {}

  bool test(Frame& frame) const override {
    std::size_t count = 0;
    return input_->push(frame, [&](const Item& item) {
      return allows(type_.occurrence, ++count) && type_.item.matches(item);
    }) && allows(type_.occurrence, count);
  }

private:
  OperatorPtr input_;
  const SequenceType& type_;
};

class Cast final : public ValueOperator {
public:
  Cast(Lowering& lowering, const ast::Expr& expr)
      : ValueOperator(expr), input_(lowering(expr[0])), type_(expr.as<ast::TypeTest>().type) {}

  Sequence value(Frame& frame) const override {
    const Item atom = input_->atom(frame);
    const Type target = type_.item.type;
    blame(frame);
    if (atom) {
      return is_atomic(target) ? cast(atom, target, expr().statics) : cast_to_list(atom, target);
    }
    if (!allows_none(type_.occurrence)) {
      raise("XPTY0004", "an empty sequence cannot be cast to {}", name_of(target));
    }
    return {};
  }

private:
  OperatorPtr input_;
  const SequenceType& type_;
};

class Castable final : public BooleanOperator {
public:
  Castable(Lowering& lowering, const ast::Expr& expr)
      : BooleanOperator(expr), input_(lowering(expr[0])), type_(expr.as<ast::TypeTest>().type) {}

  bool test(Frame& frame) const override {
    Item atom;
    const bool single =
        input_->push_atoms(frame, [&atom](const Item& next) { return !std::exchange(atom, next); });
    if (!single || !atom) {
      return single && allows_none(type_.occurrence);
    }
    if (is_atomic(type_.item.type)) {
      return static_cast<bool>(try_cast(atom, type_.item.type, expr().statics));
    }
    try {
      cast_to_list(atom, type_.item.type);
      return true;
    } catch (const Error&) {
      return false;
    }
  }

private:
  OperatorPtr input_;
  const SequenceType& type_;
};

}  // namespace

OperatorPtr Lowering::converted(const ast::Expr& expr, const SequenceType& type, Role role) {
  return ast::proves(expr.facts, type) ? (*this)(expr)
                                       : std::make_unique<Fitted<convert>>(*this, expr, type, role);
}

OperatorPtr Lowering::checked(const ast::Expr& expr, const SequenceType& type, Role role) {
  return ast::proves(expr.facts, type)
             ? (*this)(expr)
             : std::make_unique<Fitted<require_match>>(*this, expr, type, role);
}

OperatorPtr lower_type_test(Lowering& lowering, const ast::Expr& expr) {
  switch (expr.kind) {
    case Kind::instance_of: return make_operator<InstanceOf>(lowering, expr);
    case Kind::cast: return make_operator<Cast>(lowering, expr);
    case Kind::convert: {
      const auto& conversion = expr.as<ast::Conversion>();
      if (conversion.variable != nullptr) {
        return lowering.checked(expr[0], conversion.type, Role::variable(*conversion.variable));
      }
      return lowering.converted(expr[0], conversion.type,
                                conversion.argument
                                    ? Role::argument(*conversion.function, *conversion.argument)
                                    : Role::result(*conversion.function));
    }
    case Kind::castable: return make_operator<Castable>(lowering, expr);
    default:
      return lowering.checked(expr[0], expr.as<ast::TypeTest>().type,
                              {.what = "the operand of 'treat as'", .code = "XPDY0050"});
  }
}

}  // namespace pando::eval
