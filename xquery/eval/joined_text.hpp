#pragma once

#include "xquery/eval/operator.hpp"

namespace pando::eval {

/// Text that is put together from atomic values. One value alone is not copied.
class JoinedText {
public:
  void add(const Item& atom);
  void add(std::string_view text);
  /// Adds the atoms of an operand, with a space between each two. Returns false if it had none.
  bool add_spaced(Frame& frame, const Operator& operand);

  std::string_view view() const { return only_ ? only_.as_text() : text_; }
  Item to_string() const { return only_ ? only_.relabelled(Type::string) : Item::string(text_); }

private:
  Item only_;
  std::string text_;
};

}  // namespace pando::eval
