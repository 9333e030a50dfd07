#pragma once

#include <span>

#include "xquery/model/sequence_type.hpp"

namespace pando {

class Context;

/// A function item. Maps and arrays are functions too.
class Function : public Object {
public:
  /// No name for an anonymous function.
  virtual QName name() const { return {}; }
  virtual const Signature& signature() const = 0;
  std::size_t arity() const { return signature().parameters.size(); }
  /// Whether a call may add to the pending update list.
  virtual bool updating() const { return false; }

  /// Takes `arity()` arguments, which it may move from, and applies the function conversion rules
  /// to them itself.
  virtual Sequence call(Context& context, std::span<Sequence> arguments) const = 0;

  template <class... Arguments>
  Sequence operator()(Context& context, Arguments&&... arguments) const {
    Sequence values[] = {Sequence(std::forward<Arguments>(arguments))...};
    return call(context, values);
  }
};

}  // namespace pando
