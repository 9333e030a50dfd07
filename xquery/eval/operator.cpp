#include "xquery/eval/operator.hpp"

#include "xquery/eval/tree_writer.hpp"

namespace pando::eval {
namespace {

[[noreturn]] void raise_several(const Item& first, const Item& second) {
  raise("XPTY0004", "expected at most one item here, but got {}, {} and perhaps more",
        describe(first), describe(second));
}

}  // namespace

bool Operator::push_from(Frame& frame, std::size_t skip, ItemSink sink) const {
  if (skip == 0) {
    return push(frame, sink);
  }
  std::size_t seen = 0;
  return push(frame, [&](const Item& item) { return seen++ < skip || sink(item); });
}

Sequence Operator::value(Frame& frame) const {
  Sequence items;
  push(frame, [&items](const Item& item) {
    items.push_back(item);
    return true;
  });
  return items;
}

Item Operator::first(Frame& frame) const {
  Item found;
  push(frame, [&found](const Item& item) {
    found = item;
    return false;
  });
  return found;
}

Item Operator::last(Frame& frame) const {
  Item found;
  push(frame, [&found](const Item& item) {
    found = item;
    return true;
  });
  return found;
}

Item Operator::atom(Frame& frame) const {
  Item found;
  push_atoms(frame, [&](const Item& item) {
    if (found) {
      blame(frame);
      raise_several(found, item);
    }
    found = item;
    return true;
  });
  return found;
}

Item Operator::atom_of(Frame& frame, const Sequence& value) const {
  if (value.size() == 1 && value.front().is_node()) {
    return typed_value(value.front().as_node());
  }
  blame(frame);
  const Sequence atoms = atomize(value);
  if (atoms.size() > 1) {
    raise_several(atoms[0], atoms[1]);
  }
  return atoms.front();
}

bool Operator::test(Frame& frame) const {
  Item found;
  bool more = false;
  push(frame, [&](const Item& item) {
    more = static_cast<bool>(found);
    if (!more) {
      found = item;
    }
    return !more && !item.is_node();
  });
  blame(frame);
  return effective_boolean_value(found, more);
}

std::size_t Operator::count(Frame& frame) const {
  std::size_t items = 0;
  push(frame, [&items](const Item& /*item*/) {
    ++items;
    return true;
  });
  return items;
}

void Operator::emit(Frame& frame, TreeWriter& writer) const {
  push(frame, [&](const Item& item) {
    blame(frame);
    writer.item(item);
    return true;
  });
}

bool push_stretch(Frame& frame, const Operator& input, Stretch stretch, ItemSink sink) {
  bool more = true;
  if (stretch.length != 0) {
    input.push_from(frame, stretch.first, [&](const Item& item) {
      more = sink(item);
      return more && --stretch.length != 0;
    });
  }
  return more;
}

bool ValueOperator::push(Frame& frame, ItemSink sink) const {
  return push_all(value(frame), sink);
}

bool ValueOperator::push_from(Frame& frame, std::size_t skip, ItemSink sink) const {
  const Sequence items = value(frame);
  return skip >= items.size() || push_all(std::span<const Item>(items).subspan(skip), sink);
}

Item ValueOperator::first(Frame& frame) const {
  return value(frame).front();
}

Item ValueOperator::last(Frame& frame) const {
  const Sequence items = value(frame);
  return items.empty() ? Item() : items.back();
}

Item ValueOperator::atom(Frame& frame) const {
  const Sequence items = value(frame);
  return items.size() == 1 && items.front().is_atomic() ? items.front() : atom_of(frame, items);
}

bool ValueOperator::test(Frame& frame) const {
  const Sequence items = value(frame);
  blame(frame);
  return effective_boolean_value(items);
}

std::size_t ValueOperator::count(Frame& frame) const {
  return value(frame).size();
}

bool ItemOperator::push(Frame& frame, ItemSink sink) const {
  const Item item = first(frame);
  return !item || sink(item);
}

Sequence ItemOperator::value(Frame& frame) const {
  return first(frame);
}

Item ItemOperator::atom(Frame& frame) const {
  Item item = first(frame);
  if (item && !item.is_atomic()) {
    item = atom_of(frame, item);
  }
  return item;
}

bool ItemOperator::test(Frame& frame) const {
  const Item item = first(frame);
  blame(frame);
  return effective_boolean_value(item, false);
}

}  // namespace pando::eval
