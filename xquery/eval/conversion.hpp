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

inline void require_match(const Sequence& value, const SequenceType& type, const Role& role) {
  if (!type.matches(value)) {
    raise_mismatch(value, type, role);
  }
}

/// The function conversion rules (XQuery 3.1.5.2): atomization, casts of untyped values, numeric
/// and URI promotion, and function coercion.
void convert(Sequence& value, const SequenceType& type, const Role& role);

}  // namespace pando::eval
