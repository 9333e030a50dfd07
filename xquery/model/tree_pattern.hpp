#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace pando {

/// A twig: nodes that a tree must have, with the edges between them. Names are local names, so one
/// pattern serves a name in any namespace.
struct TreePattern {
  /// A node meets it if its string value, or that of a text node of its own, equals one of these.
  struct Values {
    std::vector<std::string> texts;
    /// A value that is no number meets these too, since comparing it is an error.
    std::vector<double> numbers;
  };

  struct Node {
    std::uint32_t parent = 0;
    /// Whether it may lie anywhere below its parent.
    bool deep = false;
    bool attribute = false;
    /// Empty for any.
    std::string name;
    std::vector<Values> values;
    /// Keywords that it must hold, at any depth.
    std::vector<std::string> words;
  };

  /// Whether it names nothing, so that no index could tell one document from another.
  bool is_vague() const;
  /// Whether it is one path, with no values and no words.
  bool is_linear() const;
  /// In the manner of XPath.
  std::string text() const;

  /// The first is the root of the tree. Parents come before their children.
  std::vector<Node> nodes = std::vector<Node>(1);
};

}  // namespace pando
