#include "xquery/eval/joined_text.hpp"

#include "xquery/model/cast.hpp"

namespace pando::eval {

TextBuilder& JoinedText::builder() {
  if (!several_) {
    several_.emplace().append(only_.as_text());
  }
  return *several_;
}

void JoinedText::add(const Item& atom) {
  if (is_text(atom.type()) && !several_ && only_.as_text().empty()) {
    only_ = atom;
  } else {
    builder().append(atom);
  }
}

bool JoinedText::add_spaced(Frame& frame, const Operator& operand) {
  bool any = false;
  operand.push_atoms(frame, [&](const Item& atom) {
    if (std::exchange(any, true)) {
      builder().append(" ");
    }
    add(atom);
    return true;
  });
  return any;
}

}  // namespace pando::eval
