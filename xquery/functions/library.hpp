#pragma once

#include "xquery/functions/builtin.hpp"

namespace pando {

/// A built-in function at one arity.
struct BuiltinOverload {
  /// What stands in for a last argument that this arity leaves out.
  enum class Implicit : std::uint8_t { none, context_item, context_string };

  QName name;
  const Builtin* builtin = nullptr;
  Signature signature;
  Implicit implicit = Implicit::none;
};

/// Null if there is none. The result lives as long as the program. Constructor functions such as
/// `xs:date` are casts, and are not found here.
const BuiltinOverload* find_builtin(const QName& name, std::size_t arity);

/// The names of all, as they are usually written: `count`, `map:get`.
std::vector<std::string> builtin_names();

/// The arities that a built-in name takes, in words ("2 or 3"); empty for an unknown name.
std::string builtin_arities(const QName& name);

}  // namespace pando
