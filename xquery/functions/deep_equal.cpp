// fn:deep-equal (Functions and Operators 14.2.3).

#include <algorithm>

#include "xquery/functions/arguments.hpp"
#include "xquery/functions/families.hpp"
#include "xquery/model/array.hpp"
#include "xquery/model/collation.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/map.hpp"

namespace pando {
namespace {

/// The rows that remain of a node's children.
struct Children {
  explicit Children(Node parent)
      : next{parent.table, parent.table->first_child(parent.row)},
        end(parent.table->end(parent.row)) {}

  /// The next element or text node, or no node.
  Node take() {
    while (next.row < end) {
      const Node child = next;
      next.row = next.table->end(next.row);
      if (child.kind() <= NodeKind::text) {
        return child;
      }
    }
    return {};
  }

  Node next;
  Row end;
};

class DeepEquality {
public:
  DeepEquality(const Call& call, CompareRules rules) : call_(call), rules_(rules) {}

  bool sequences(const Sequence& left, const Sequence& right) const {
    check_stack();
    return std::equal(left.begin(), left.end(), right.begin(), right.end(),
                      [&](const Item& one, const Item& other) { return items(one, other); });
  }

private:
  bool items(const Item& left, const Item& right) const {
    call_.poll();
    if (left.type() == Type::function || right.type() == Type::function) {
      raise("FOTY0015", "fn:deep-equal cannot compare functions");
    }
    if (left.is_atomic() && right.is_atomic()) {
      return equivalent(left, right, rules_);
    }
    if (left.type() != right.type()) {
      return false;
    }
    switch (left.type()) {
      case Type::map: return maps(left.as<Map>(), right.as<Map>());
      case Type::array: return arrays(left.as<Array>(), right.as<Array>());
      default: return trees(left.as_node(), right.as_node());
    }
  }

  bool maps(const Map& left, const Map& right) const {
    return left.size() == right.size() &&
           left.for_each([&](const Item& key, const Sequence& value) {
             const Sequence* other = right.find(key);
             return other && sequences(value, *other);
           });
  }

  bool arrays(const Array& left, const Array& right) const {
    bool equal = left.size() == right.size();
    for (std::size_t i = 0; equal && i < left.size(); ++i) {
      equal = sequences(left[i], right[i]);
    }
    return equal;
  }

  bool trees(Node left, Node right) const {
    std::vector<std::pair<Children, Children>> open;
    while (left && right && nodes(left, right)) {
      if (left.kind() <= NodeKind::element) {
        open.emplace_back(Children(left), Children(right));
      }
      for (;; open.pop_back()) {
        if (open.empty()) {
          return true;
        }
        left = open.back().first.take();
        right = open.back().second.take();
        if (left || right) {
          break;
        }
      }
    }
    return false;
  }

  /// Compares all but the children.
  bool nodes(Node left, Node right) const {
    if (left.kind() != right.kind() || left.name() != right.name()) {
      return false;
    }
    switch (left.kind()) {
      case NodeKind::document: return true;
      case NodeKind::element: return attributes(left.attributes(), right.attributes());
      case NodeKind::namespace_: return left.value() == right.value();
      default: return compare_text(left.value(), right.value(), rules_.collation) == 0;
    }
  }

  bool attributes(Node::Siblings left, Node::Siblings right) const {
    const auto count = [](Node::Siblings nodes) {
      return (*nodes.end()).row - (*nodes.begin()).row;
    };
    if (count(left) != count(right)) {
      return false;
    }
    // They are most often in the same order, so each search starts where the last one ended.
    auto candidate = right.begin();
    for (const Node attribute : left) {
      call_.poll();
      std::uint32_t untried = count(right);
      while (untried > 0 && !nodes(attribute, *candidate)) {
        --untried;
        ++candidate;
        candidate = candidate == right.end() ? right.begin() : candidate;
      }
      if (untried == 0) {
        return false;
      }
    }
    return true;
  }

  const Call& call_;
  CompareRules rules_;
};

Sequence deep_equal(Call& call) {
  const CollationArgument collation(call, 2);
  return Item::boolean(DeepEquality(call, collation.rules()).sequences(call[0], call[1]));
}

constexpr Builtin functions[] = {
    {"fn:deep-equal(item()*, item()*[, xs:string]) as xs:boolean", deep_equal},
};

}  // namespace

Family deep_equal_functions() {
  return functions;
}

}  // namespace pando
