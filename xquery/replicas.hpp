#pragma once

#include <span>
#include <string>
#include <vector>

#include "xquery/model/node.hpp"

namespace pando {

/// What a query does that depends on which replica a node is, or on what lies above its document.
struct Navigation {
  /// It has steps that go up or sideways.
  bool climbs = false;
  /// It compares, updates, copies or chooses replicas, so the trees need their Provenance.
  bool needs_places = false;
  /// It has a location qualifier.
  bool is_qualified = false;
};

/// The part of a Source that follows external edges. A qualifier is what stands after the `@` of
/// `{path}@local`. The nodes that it gives live as long as it does.
class Replicas {
public:
  virtual ~Replicas() = default;

  /// A document with the replicas that a qualifier chooses. No node if it has no edges.
  virtual Node document(const std::string& name, std::string_view qualifier) = 0;
  /// The same node, in its own document under a qualifier. No node if that leaves it out.
  virtual Node at(Node node, std::string_view qualifier) = 0;
  /// The same node, in the document that its own is a part of.
  virtual Node placed(Node node) = 0;
  /// The documents that have an edge to an element.
  virtual std::vector<std::string> referrers(Node element) = 0;
  /// What `replicate` stores of an element: the way to some nodes below it, these with all that
  /// they hold, and edges to some others.
  virtual TableRef copy(Node top, std::span<const Node> kept, std::span<const Node> linked) = 0;
  /// For people: where `document` would follow edges to, and why.
  virtual std::vector<std::string> explain(const std::string& name, std::string_view qualifier) = 0;
};

}  // namespace pando
