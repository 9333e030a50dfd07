#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace pando {

/// A twig: nodes that a tree must have, with the edges between them. A view takes it exactly. An
/// index takes its `loosened` form, and may find more than matches that.
struct TreePattern {
  /// A node meets it if its string value equals one of these; for an index, also if that of a text
  /// node of its own does.
  struct Values {
    std::vector<std::string> texts;
    /// A value that is no number meets these too, since comparing it is an error.
    std::vector<double> numbers;

    bool operator==(const Values&) const = default;
  };

  struct Node {
    std::uint32_t parent = 0;
    /// Whether it may lie anywhere below its parent.
    bool deep = false;
    bool attribute = false;
    /// The local name; empty for any.
    std::string name;
    std::vector<Values> values;
    /// Keywords that it must hold, at any depth. Those of a phrase have spaces between them.
    std::vector<std::string> words;
    /// Nothing for any namespace.
    std::optional<std::string> uri;
    bool text = false;
    /// Parts of its string value.
    std::vector<std::string> substrings;

    bool operator==(const Node&) const = default;
  };

  /// Whether it names nothing, so that no index could tell one document from another.
  bool is_vague() const;
  /// Whether it is one path, with no values and no words.
  bool is_linear() const;
  /// Without text nodes, phrases, namespaces, substrings and long values.
  TreePattern loosened() const;
  /// In the manner of XPath.
  std::string text() const;
  bool operator==(const TreePattern&) const = default;

  /// Patterns for an index are sent to many peers, so a longer value is no condition there.
  static constexpr std::size_t longest_sought = 1024;

  /// The first is the root of the tree. Parents come before their children.
  std::vector<Node> nodes = std::vector<Node>(1);
};

}  // namespace pando
