#pragma once

#include <optional>

#include "xquery/eval/operator.hpp"
#include "xquery/model/text_builder.hpp"

namespace pando::eval {

/// Text that is put together from atomic values. One value alone is not copied.
class JoinedText {
public:
  void add(const Item& atom);
  /// Adds the atoms of an operand, with a space between each two. Returns false if it had none.
  bool add_spaced(Frame& frame, const Operator& operand);

  std::string_view view() const { return several_ ? several_->view() : only_.as_text(); }
  Item to_string() const { return several_ ? several_->finish() : only_.relabelled(Type::string); }

private:
  TextBuilder& builder();

  Item only_ = Item::borrowed("");
  std::optional<TextBuilder> several_;
};

}  // namespace pando::eval
