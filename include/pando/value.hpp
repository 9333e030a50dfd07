#pragma once

#include <cstddef>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

/// XML as immutable values. Every "change" gives a new value that shares all else with the old one,
/// and copying one costs a pointer. Any number of threads may use the same value.
///
/// A name is `local`, or `Q{uri}local`. Bad arguments throw std::invalid_argument, or
/// std::out_of_range for an index. Reading a value that was loaded may throw what Store does.
namespace pando::value {

class ChildList;

/// The SHA-256 address of a value: equal for equal content, wherever and whenever it was made.
class Ref {
public:
  /// From what `text` or XQuery's `pando:ref` gave.
  explicit Ref(std::string_view text);

  /// 64 hexadecimal digits.
  const std::string& text() const { return text_; }
  bool operator==(const Ref& other) const { return text_ == other.text_; }

private:
  friend class Store;

  std::string text_;
  /// Where to look first: the name that it was looked up under.
  std::string name_;
};

class Node {
public:
  enum class Kind { document, element, text, comment, processing_instruction, attribute };
  /// Names with their values. An attribute in a namespace is `Q{uri}prefix:local`, or `xml:local`.
  using Attributes = std::vector<std::pair<std::string, std::string>>;

  static Node document(const ChildList& children);
  static Node element(std::string_view name, const ChildList& children,
                      const Attributes& attributes = {});
  /// An element that holds only text.
  static Node element(std::string_view name, std::string_view text);
  static Node text(std::string_view text);
  static Node comment(std::string_view text);
  /// A document. It reads no DTD or entity from outside.
  static Node parse(std::string_view xml);

  Kind kind() const;
  /// Empty for a node that has none.
  std::string name() const;
  /// The string value: for a document or an element, all the text below it.
  std::string value() const;
  Attributes attributes() const;
  std::optional<std::string> attribute(std::string_view name) const;
  ChildList children() const;

  /// This document or element, with other children.
  Node with_children(const ChildList& children) const;

  std::string xml() const;
  /// It takes the time to hash what has been made since the value was loaded.
  Ref ref() const;
  bool operator==(const Node& other) const;

private:
  friend class ChildList;
  friend class Store;
  struct State;

  explicit Node(State state);

  std::shared_ptr<const State> state_;
};

/// The children of a node, as a balanced tree: all operations on one index take O(log n), and load
/// only the blocks on their way. As in any XML tree, adjacent text is joined and empty text
/// dropped.
class ChildList {
public:
  ChildList();
  ChildList(std::initializer_list<Node> nodes) : ChildList(std::vector<Node>(nodes)) {}
  explicit ChildList(const std::vector<Node>& nodes);

  std::size_t size() const;
  /// Indexes count from 0.
  Node get(std::size_t index) const;
  /// The first that is equal. It takes O(n).
  std::optional<std::size_t> index_of(const Node& node) const;
  /// The indexes of the elements that one step of a path selects, such as `item`, `*` or `item[3]`.
  std::vector<std::size_t> find(std::string_view step) const;

  ChildList insert(std::size_t index, const Node& node) const;
  ChildList erase(std::size_t index) const;
  ChildList replace(std::size_t index, const Node& node) const;
  ChildList append(const Node& node) const { return insert(size(), node); }

private:
  friend class Node;
  struct State;

  explicit ChildList(State state);
  ChildList splice(std::size_t index, std::size_t erased, const Node* inserted) const;

  std::shared_ptr<const State> state_;
};

// A path is child steps from `root`, such as `play/act[2]/*`; positions count from 1, and a plain
// name matches in any namespace. The edits apply to all that it selects, and give the new root.

std::vector<Node> select(const Node& root, std::string_view path);
/// Makes `node` the last child of each. The empty path selects the root itself.
Node append(const Node& root, std::string_view path, const Node& node);
Node insert_before(const Node& root, std::string_view path, const Node& node);
Node replace(const Node& root, std::string_view path, const Node& node);
Node remove(const Node& root, std::string_view path);

}  // namespace pando::value
