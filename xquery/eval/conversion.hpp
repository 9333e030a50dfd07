#pragma once

#include "xquery/model/sequence_type.hpp"

namespace pando::eval {

/// What a value is for, in a type error. The name must outlive it.
struct Role {
  std::string_view what;
  const QName* name = nullptr;
  /// For an argument, its position from 1.
  std::size_t position = 0;
  const char* code = "XPTY0004";

  static Role argument(const QName& function, std::size_t index) {
    return {"argument", &function, index + 1};
  }
  static Role result(const QName& function) { return {"the result", &function}; }
  static Role variable(const QName& name) { return {"$", &name}; }

  std::string to_string() const;
};

[[noreturn]] void raise_mismatch(const Sequence& value, const SequenceType& type, const Role& role);

/// The commonest matches, which need no look at the hierarchy of types.
inline bool plainly_matches(const Sequence& value, const SequenceType& type) {
  if (type.item.type == Type::none) {
    return allows(type.occurrence, value.size());
  }
  return value.size() == 1 && value.front().type() == type.item.type && value.front().is_atomic();
}

inline void require_match(const Sequence& value, const SequenceType& type, const Role& role) {
  if (!plainly_matches(value, type) && !type.matches(value)) {
    raise_mismatch(value, type, role);
  }
}

void convert_in_full(Sequence& value, const SequenceType& type, const Role& role);

/// The function conversion rules (XQuery 3.1.5.2): atomization, casts of untyped values, numeric
/// and URI promotion, and function coercion.
inline void convert(Sequence& value, const SequenceType& type, const Role& role) {
  if (!plainly_matches(value, type)) {
    convert_in_full(value, type, role);
  }
}

}  // namespace pando::eval
