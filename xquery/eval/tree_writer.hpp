#pragma once

#include <span>

#include "xquery/model/sequence.hpp"
#include "xquery/model/static_context.hpp"
#include "xquery/model/tree_builder.hpp"

namespace pando::eval {

/// Applies the rules of constructor content (XQuery 3.9.1.3), and sends well-formed events on.
///
/// Nested constructors all write to one of these, so a tree is built once, not once a level. When
/// it writes the query's result, it offers each outermost element to the Output as events, and then
/// the tree is never built at all.
class TreeWriter {
public:
  /// Starts afresh. With no output, the outermost node goes to `take`.
  void reset(Output* output = nullptr);
  /// The tree that has just been ended.
  Item take();
  /// A node that has no children, as a tree of its own.
  Item leaf(NodeKind kind, const QName& name, std::string_view value, Annotation annotation);

  /// Content: a node is copied, an atomic value becomes text, an array is flattened.
  void item(const Item& item);
  void items(const Sequence& items);
  /// Ends an enclosed expression: an atomic value after it gets no space before it.
  void boundary() { after_atom_ = false; }
  bool in_element() const { return !open_.empty() && open_.back().name; }

  void start_document(const StaticContext& statics);
  /// `name` must outlive the element. `statics` gives the rules for what is copied into it.
  void start_element(const QName& name, std::span<const NamespaceBinding> declared,
                     const StaticContext& statics);
  void end();

  // These need an open element.
  void attribute(const QName& name, std::string_view value, Annotation annotation = {});
  void text(std::string_view text);

private:
  class Copier;

  struct Open {
    /// Null for a document.
    const QName* name = nullptr;
    const StaticContext* statics = nullptr;
    /// The size of `scope_` before its own declarations.
    std::size_t outer_scope = 0;
    Annotation annotation{};
    /// Whether it takes over the namespaces of its parent.
    bool inherits = true;
  };
  struct PendingAttribute {
    QName name;
    std::size_t offset = 0;
    std::size_t length = 0;
    Annotation annotation{};
  };

  void open(const Open& node);
  void copy(Node node);
  void copy_element(Node element);
  void require_start_tag(std::string_view what) const;

  void declare(std::string_view prefix, std::string_view uri);
  void declare_computed(std::string_view prefix, std::string_view uri);
  QName with_declared_prefix(const QName& name, bool is_attribute);
  std::span<const NamespaceBinding> own_scope() const {
    return std::span(scope_).subspan(open_.back().outer_scope);
  }

  /// Sends the innermost element's start tag, if that is still open to attributes.
  void close_start_tag() {
    if (in_start_tag_) {
      send_start_tag();
    }
  }
  void send_start_tag();
  void reject_repeated_attributes() const;
  void send_declarations();

  Output* output_ = nullptr;
  Receiver* receiver_ = nullptr;
  TreeBuilder builder_;
  const StaticContext* root_statics_ = nullptr;

  std::vector<Open> open_;
  /// The declarations of the open elements, outermost first.
  std::vector<NamespaceBinding> scope_;
  /// Names whose prefix had to change, with the depth of their elements.
  std::vector<std::pair<std::size_t, QName>> renamed_;
  bool in_start_tag_ = false;
  std::vector<PendingAttribute> attributes_;
  std::string attribute_values_;
  bool after_atom_ = false;
  std::string atom_text_;
};

}  // namespace pando::eval
