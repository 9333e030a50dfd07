#pragma once

#include <pando/value.hpp>

#include "index/value/namespaces.hpp"
#include "xquery/model/sequence_type.hpp"

/// What lies behind the public values.
namespace pando::value {

struct Node::State {
  /// With the declarations that it needs on its own.
  store::NodeRef standalone() const { return store::moved(*node, around, {}); }

  store::NodeRef node;
  /// The namespaces that it inherits where it was found.
  store::Scope around;
};

struct ChildList::State {
  /// A node's list, which may begin with its attributes.
  store::Parts entries;
  store::Scope scope;
};

/// `local`, `Q{uri}local` or `Q{uri}prefix:local`.
QName parse_name(std::string_view text);

/// One step of a path.
struct PathStep {
  static PathStep parse(std::string_view text);

  NameTest name;
  std::optional<std::uint64_t> position;
};

}  // namespace pando::value
