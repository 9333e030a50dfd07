#include "xquery/eval/joined_text.hpp"

#include "xquery/model/cast.hpp"
#include "xquery/model/limits.hpp"

namespace pando::eval {

void JoinedText::add(const Item& atom) {
  if (!is_text(atom.type())) {
    add(std::string_view());
    append_text(text_, atom);
  } else if (only_ || !text_.empty()) {
    add(atom.as_text());
  } else {
    only_ = atom;
  }
}

void JoinedText::add(std::string_view text) {
  const std::size_t size = view().size() + text.size();
  if (size >= text_.capacity()) {
    MemoryBudget::require(size);
    text_.reserve(size + size / 2);
  }
  if (only_) {
    text_ = std::exchange(only_, {}).as_text();
  }
  text_ += text;
}

bool JoinedText::add_spaced(Frame& frame, const Operator& operand) {
  bool any = false;
  operand.push_atoms(frame, [&](const Item& atom) {
    if (std::exchange(any, true)) {
      add(" ");
    }
    add(atom);
    return true;
  });
  return any;
}

}  // namespace pando::eval
