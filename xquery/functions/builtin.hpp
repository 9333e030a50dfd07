#pragma once

#include <chrono>
#include <span>
#include <string_view>

#include "xquery/model/error.hpp"
#include "xquery/model/function.hpp"
#include "xquery/model/static_context.hpp"

namespace pando {

class DynamicContext;

/// The context item, position and size. An empty item means that the focus is absent.
struct Focus {
  Item item;
  std::int64_t position = 0;
  std::int64_t size = 0;
};

/// One call of a built-in function. The arguments already have the types of its signature.
struct Call {
  std::span<Sequence> arguments;
  /// For calling function items.
  Context& context;
  const StaticContext& statics;
  /// Only for a function that is declared `Uses::focus`.
  const Focus* focus = nullptr;

  std::size_t arity() const { return arguments.size(); }
  /// An argument, which the function may move from.
  Sequence& operator[](std::size_t index) const { return arguments[index]; }
  /// An argument of at most one item; "no item" if it is empty or was left out.
  const Item& item(std::size_t index) const {
    return index < arity() ? arguments[index].front() : no_item;
  }
  /// An `xs:string?` argument; "" if it is empty or was left out.
  std::string_view text(std::size_t index) const {
    const Item& value = item(index);
    return value ? value.as_text() : std::string_view();
  }

  DynamicContext& dynamic() const;
  std::chrono::minutes timezone() const;
  /// Call it in a loop that may run long, so that the query can be interrupted.
  void poll() const;

private:
  static const Item no_item;
};

/// What a function depends on besides its arguments, which limits where and when it may be called.
enum class Uses : std::uint8_t {
  /// Only the static context and the evaluation's clock and timezone.
  nothing,
  /// Each call makes new nodes.
  new_nodes,
  /// It reads from the Source, so it runs where the query was asked.
  data,
  /// Both of those.
  data_for_new_nodes,
  /// It tells a node from an equal one.
  identity,
  /// It calls function items, which may do anything.
  functions,
  /// It is called for its effect (fn:error, fn:trace), and so is never moved or cached.
  effects,
  /// It reads `Call::focus`.
  focus,
  /// It adds to the pending update list.
  updates,
};

/// A row of a family's table.
///
/// The signature reads `fn:substring(xs:string?, xs:double[, xs:double]) as xs:string`. Each `[`
/// opens a shorter arity, and `...` after the last type repeats it. `= .` there, as in
/// `fn:name([node()? = .]) as xs:string`, passes the context item when that argument is left out;
/// `= string(.)` passes its string value.
struct Builtin {
  std::string_view signature;
  Sequence (*body)(Call& call);
  Uses uses = Uses::nothing;
};

/// The functions of one file; families.hpp lists them.
using Family = std::span<const Builtin>;

}  // namespace pando
