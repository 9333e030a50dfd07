#include "xquery/model/atomize.hpp"

#include <algorithm>

#include "xquery/model/array.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/decimal.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"

namespace pando {

bool atomize(const Item& item, ItemSink sink) {
  if (item.is_atomic()) {
    return sink(item);
  }
  if (item.is_node()) {
    return sink(typed_value(item.as_node()));
  }
  if (item.type() != Type::array) {
    raise("FOTY0013", "{} has no atomic value", describe(item));
  }
  check_stack();
  for (const Sequence& member : item.as<Array>().members()) {
    if (!std::ranges::all_of(member, [sink](const Item& part) { return atomize(part, sink); })) {
      return false;
    }
  }
  return true;
}

Sequence atomize(const Sequence& value) {
  if (std::ranges::all_of(value, &Item::is_atomic)) {
    return value;
  }
  Sequence atoms;
  atoms.reserve(value.size());
  for (const Item& item : value) {
    atomize(item, [&atoms](const Item& atom) {
      atoms.push_back(atom);
      return true;
    });
  }
  return atoms;
}

Item string_value(const Item& item) {
  if (item.is_node()) {
    return Item::value_of(item.as_node(), Type::string);
  }
  if (!item.is_atomic()) {
    raise("FOTY0014", "{} has no string value", describe(item));
  }
  return is_text(item.type()) ? item.relabelled(Type::string) : Item::string(to_text(item));
}

bool effective_boolean_value(const Item& first, bool more) {
  if (!first || first.is_node()) {
    return first.is_node();
  }
  const Type type = first.type();
  if (more) {
    raise("FORG0006", "a sequence of several items that starts with {} is neither true nor false",
          describe(first));
  }
  if (type == Type::boolean) {
    return first.as_boolean();
  }
  if (is_text(type)) {
    return !first.as_text().empty();
  }
  if (is_floating(type)) {
    return first.as_double() < 0 || first.as_double() > 0;
  }
  if (!is_decimal(type)) {
    raise("FORG0006", "{} is neither true nor false", describe(first));
  }
  return decimal_sign(first) != 0;
}

}  // namespace pando
