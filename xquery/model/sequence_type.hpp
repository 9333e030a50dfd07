#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "xquery/model/sequence.hpp"

namespace pando {

/// A name with either part left open: `a:b`, `a:*`, `*:b` or `*`.
struct NameTest {
  std::optional<std::string> uri;
  std::optional<std::string> local;

  bool any() const { return !uri && !local; }
  bool matches(const QName& name) const {
    return (!local || *local == name.local()) && (!uri || *uri == name.uri());
  }
  std::string to_string() const;
  bool operator==(const NameTest&) const = default;
};

/// A name test or kind test. The default is `node()`.
struct NodeTest {
  std::optional<NodeKind> kind;
  NameTest name;
  /// The T of `element(N, T)` or `attribute(N, T)`.
  std::optional<Type> annotation;
  /// For `document-node(element(...))`: `name` and `annotation` describe the one child element.
  bool of_document_element = false;

  bool matches(Node node) const;
  std::string to_string() const;
  bool operator==(const NodeTest&) const = default;
};

struct Signature;

/// The default is `item()`.
struct ItemType {
  /// Type::none stands for `item()`.
  Type type = Type::none;
  /// For Type::node.
  NodeTest node;
  /// Null for `function(*)`, `map(*)` and `array(*)`. `map(K, V)` is held as (K) -> V, and
  /// `array(T)` as () -> T.
  std::shared_ptr<const Signature> signature;

  bool matches(const Item& item) const;
  bool is_subtype_of(const ItemType& other) const;
  std::string to_string() const;
};

/// A set of possible lengths: one bit each for none, one, and more.
enum class Occurrence : std::uint8_t {
  zero = 1,
  one = 2,
  optional = 3,
  one_or_more = 6,
  any = 7,
};

constexpr bool allows_none(Occurrence occurrence) {
  return (static_cast<int>(occurrence) & 1) != 0;
}
constexpr bool allows_many(Occurrence occurrence) {
  return (static_cast<int>(occurrence) & 4) != 0;
}
constexpr bool allows(Occurrence occurrence, std::size_t count) {
  return (static_cast<int>(occurrence) >> (count < 2 ? count : 2) & 1) != 0;
}
constexpr bool is_within(Occurrence inner, Occurrence outer) {
  return (static_cast<int>(inner) & ~static_cast<int>(outer)) == 0;
}

/// The default is `item()*`.
struct SequenceType {
  ItemType item;
  Occurrence occurrence = Occurrence::any;

  static SequenceType of(Type type, Occurrence occurrence = Occurrence::one) {
    return {{type}, occurrence};
  }

  bool matches(const Sequence& value) const;
  bool is_subtype_of(const SequenceType& other) const;
  std::string to_string() const;
};

struct Signature {
  std::vector<SequenceType> parameters;
  SequenceType result;
};

/// What a value is, for a message: "an empty sequence", "xs:string 'abc'", "3 items".
std::string describe(const Sequence& value);

}  // namespace pando
