#include "xquery/eval/conversion.hpp"

#include <algorithm>

#include "xquery/eval/function_items.hpp"
#include "xquery/model/atomize.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/error.hpp"

namespace pando::eval {
namespace {

/// An atomic value as the target type, if the rules make it one; else unchanged.
Item promoted(const Item& atom, Type target) {
  const Type type = atom.type();
  if (target == Type::string && (type == Type::untyped_atomic || type == Type::any_uri)) {
    return atom.relabelled(target);
  }
  if (type == Type::untyped_atomic && !derives_from(type, target)) {
    if (target == Type::qname || target == Type::notation) {
      raise("XPTY0117", "an untyped value cannot be converted to {}", name_of(target));
    }
    return cast(atom, target);
  }
  if (target == Type::double_ && is_numeric(type)) {
    return Item::double_(to_double(atom));
  }
  return target == Type::float_ && is_decimal(type) ? cast(atom, target) : atom;
}

void convert_atoms(Sequence& value, const ItemType& type) {
  if (value.size() == 1 && value.front().is_node()) {
    value = promoted(typed_value(value.front().as_node()), type.type);
    return;
  }
  value = atomize(value);
  if (!std::ranges::all_of(value, [&type](const Item& atom) { return type.matches(atom); })) {
    for (Item& atom : value.edit()) {
      atom = promoted(atom, type.type);
    }
  }
}

/// Returns false if an item is not a function of that arity.
bool coerce_functions(Sequence& value, const std::shared_ptr<const Signature>& signature) {
  const bool callable = std::ranges::all_of(value, [&signature](const Item& item) {
    return is_function(item.type()) && item.as<Function>().arity() == signature->parameters.size();
  });
  if (callable) {
    for (Item& function : value.edit()) {
      function = coerce(std::move(function), signature);
    }
  }
  return callable;
}

}  // namespace

std::string Role::to_string() const {
  if (name == nullptr || what == "$") {
    return std::string(what) + (name != nullptr ? name->display() : "");
  }
  const std::string function = *name ? name->display() + "()" : "an anonymous function";
  return position != 0 ? fmt::format("{} {} of {}", what, position, function)
                       : fmt::format("{} of {}", what, function);
}

void raise_mismatch(const Sequence& value, const SequenceType& type, const Role& role) {
  std::string found = describe(value);
  if (value.size() > 1 && allows(type.occurrence, value.size())) {
    const Item* wrong =
        std::ranges::find_if(value, [&type](const Item& item) { return !type.item.matches(item); });
    found = "a sequence with " + describe(*wrong);
  }
  raise(role.code, "{} must be {}, but is {}", role.to_string(), type.to_string(), found);
}

void convert_in_full(Sequence& value, const SequenceType& type, const Role& role) {
  if (type.item.type == Type::string && value.size() == 1 && value.front().is_node()) {
    value = Item::value_of(value.front().as_node(), Type::string);
  } else if (type.item.type == Type::function && type.item.signature) {
    if (!allows(type.occurrence, value.size()) || !coerce_functions(value, type.item.signature)) {
      raise_mismatch(value, type, role);
    }
  } else if (!type.matches(value)) {
    if (is_atomic(type.item.type)) {
      convert_atoms(value, type.item);
    }
    require_match(value, type, role);
  }
}

}  // namespace pando::eval
