#include "xquery/eval/update_writer.hpp"

#include <algorithm>
#include <unordered_set>

#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/static_context.hpp"

namespace pando {
namespace {

using Kind = UpdatePrimitive::Kind;
using Primitives = std::span<const UpdatePrimitive>;

/// Those whose targets lie from `first` to before `end`.
Primitives within(Primitives all, Row first, Row end) {
  const auto from = std::ranges::lower_bound(all, first, {}, &UpdatePrimitive::target);
  return {from, std::ranges::lower_bound(from, all.end(), end, {}, &UpdatePrimitive::target)};
}

Primitives of_kind(Primitives on_node, Kind kind) {
  const auto from = std::ranges::lower_bound(on_node, kind, {}, &UpdatePrimitive::kind);
  return {from, std::ranges::upper_bound(on_node, kind, {}, &UpdatePrimitive::kind)};
}

const UpdatePrimitive* find(Primitives on_node, Kind kind) {
  const Primitives found = of_kind(on_node, kind);
  return found.empty() ? nullptr : &found.front();
}

QName name_after(Node node, Primitives on_node) {
  const UpdatePrimitive* const rename = find(on_node, Kind::rename);
  return rename ? rename->operand.front().as_qname() : node.name();
}

std::string_view value_after(Node node, Primitives on_node) {
  const UpdatePrimitive* const replace = find(on_node, Kind::replace_value);
  return replace ? replace->operand.front().as_text() : node.value();
}

/// Whether an element of this subtree would be misnamed under an inherited default namespace.
bool uses_no_namespace(Node element) {
  const NodeTable& table = *element.table;
  for (Row row = element.row; row < table.end(element.row); ++row) {
    if (table.kind(row) == NodeKind::element && table.name(row).uri().empty()) {
      return true;
    }
  }
  return false;
}

class Discarder final : public Receiver {
  void start_document() override {}
  void end_document() override {}
  void start_element(const QName& /*name*/, Annotation /*annotation*/) override {}
  void end_element(const QName& /*name*/) override {}
  void declare_namespace(std::string_view /*prefix*/, std::string_view /*uri*/) override {}
  void attribute(const QName& /*name*/, std::string_view /*value*/,
                 Annotation /*annotation*/) override {}
  void text(std::string_view /*text*/) override {}
  void comment(std::string_view /*text*/) override {}
  void processing_instruction(const QName& /*target*/, std::string_view /*data*/) override {}
  void copy_siblings(Node /*first*/, Row /*end*/) override {}
};

using Binding = NamespaceBinding;

Binding binding_of(std::string_view prefix, std::string_view uri) {
  return {std::string(prefix), std::string(uri)};
}

class UpdateWriter {
public:
  UpdateWriter(Primitives primitives, Receiver& out) : all_(primitives), out_(out) {}

  void write(Node root) {
    enter(root, Arrival{.moved = true});
    while (!open_.empty()) {
      Open& parent = open_.back();
      if (parent.next == root.table->end(parent.node.row)) {
        leave();
        continue;
      }
      if (copy_untouched(parent)) {
        continue;
      }
      const Node child{root.table, std::exchange(parent.next, root.table->end(parent.next))};
      if (!write_in_place(child)) {
        write_inserted(on(child), Kind::insert_after);
      }
    }
  }

private:
  /// An element or document whose children are being written.
  struct Open {
    Node node;
    QName name;
    Row next{};
    /// The size of `scope_` outside the node, and without what updates have added to it.
    std::size_t outer_scope = 0;
    std::size_t own_scope = 0;
    /// Whether the children that it had before inherit those additions.
    bool propagates = true;
  };

  /// How an element comes under its parent.
  struct Arrival {
    /// It is not where it was, and so must bring along the bindings that it had there.
    bool moved = false;
    bool inherits = true;
  };

  struct Attribute {
    QName name;
    std::string_view value;
    Annotation annotation{};
    /// What gave it its name, unless it had that before.
    const UpdatePrimitive* cause = nullptr;
  };

  Primitives on(Node node) const { return within(all_, node.row, node.row + 1); }

  /// Sends the next children up to the first that an update touches, and says whether there were
  /// any. It takes no time for each, unless each may have to undeclare what their parent has
  /// gained.
  bool copy_untouched(Open& parent) {
    const auto is_refused = [&parent](const Binding& added) {
      return !parent.propagates || added.prefix.empty();
    };
    if (std::ranges::any_of(std::span(scope_).subspan(parent.own_scope), is_refused)) {
      return false;
    }
    const NodeTable& table = *parent.node.table;
    Row end = table.end(parent.node.row);
    if (const Primitives ahead = within(all_, parent.next, end); !ahead.empty()) {
      end = ahead.front().target;
      while (end != parent.next && table.parent(end) != parent.node.row) {
        end = table.parent(end);
      }
    }
    if (end == parent.next) {
      return false;
    }
    out_.copy_siblings({&table, std::exchange(parent.next, end)}, end);
    return true;
  }

  /// Says whether the child was left open.
  bool write_in_place(Node child) {
    const Primitives edits = on(child);
    write_inserted(edits, Kind::insert_before);
    if (find(edits, Kind::replace_node) || find(edits, Kind::remove)) {
      check_detached(child);
      write_inserted(edits, Kind::replace_node);
      return false;
    }
    return enter(child, Arrival{.inherits = open_.back().propagates});
  }

  /// An element that is taken out of the tree must still be valid after its own updates.
  void check_detached(Node node) const {
    const Primitives inside = within(all_, node.row, node.table->end(node.row));
    const auto only_detaches = [&node](const UpdatePrimitive& primitive) {
      return primitive.kind == Kind::remove ||
             (primitive.kind == Kind::replace_node && primitive.target == node.row);
    };
    if (node.kind() == NodeKind::element && !std::ranges::all_of(inside, only_detaches)) {
      check_stack();
      check_updated(node, inside);
    }
  }

  /// Says whether the node was left open, which it is only if something inside it changes.
  bool enter(Node node, Arrival arrival) {
    const Primitives edits = on(node);
    if (node.kind() > NodeKind::element) {
      write_leaf(node, edits);
      return false;
    }
    const bool touched = !within(all_, node.row, node.table->end(node.row)).empty();
    if (!touched) {
      write_unchanged(node, arrival);
      return false;
    }
    Open opened{node, name_after(node, edits), node.table->first_child(node.row), scope_.size()};
    if (node.kind() == NodeKind::document) {
      out_.start_document();
    } else {
      start_updated_element(opened, edits, arrival);
    }
    if (find(edits, Kind::replace_value)) {
      out_.text(value_after(node, edits));
      close(opened);
      return false;
    }
    open_.push_back(std::move(opened));
    write_inserted(edits, Kind::insert_first);
    return true;
  }

  void leave() {
    const Primitives edits = on(open_.back().node);
    write_inserted(edits, Kind::insert_into);
    write_inserted(edits, Kind::insert_last);
    close(open_.back());
    open_.pop_back();
    if (!open_.empty()) {
      write_inserted(edits, Kind::insert_after);
    }
  }

  void close(const Open& opened) {
    if (opened.node.kind() == NodeKind::document) {
      out_.end_document();
    } else {
      out_.end_element(opened.name);
    }
    scope_.resize(opened.outer_scope);
  }

  void write_leaf(Node node, Primitives edits) {
    const std::string_view value = value_after(node, edits);
    switch (node.kind()) {
      case NodeKind::text: return out_.text(value);
      case NodeKind::comment: return out_.comment(value);
      case NodeKind::processing_instruction:
        return out_.processing_instruction(name_after(node, edits), value);
      default: return out_.attribute(name_after(node, edits), value, {});
    }
  }

  void write_inserted(Primitives edits, Kind kind) {
    for (const UpdatePrimitive& primitive : of_kind(edits, kind)) {
      const Arrival arrival{.moved = true, .inherits = primitive.inherit};
      for (const Item& item : primitive.operand) {
        if (item.as_node().kind() != NodeKind::document) {
          write_unchanged(item.as_node(), arrival);
          continue;
        }
        for (const Node child : item.as_node().children()) {
          write_unchanged(child, arrival);
        }
      }
    }
  }

  void write_unchanged(Node node, Arrival arrival) {
    if (node.kind() != NodeKind::element) {
      return replay(node, out_);
    }
    const std::size_t outer_scope = scope_.size();
    out_.start_element(node.name(), node.annotation());
    for (const Binding& binding : bindings_of(node, arrival)) {
      declare(binding);
    }
    for (const Node attribute : node.attributes()) {
      replay(attribute, out_);
    }
    out_.copy_children(node);
    out_.end_element(node.name());
    scope_.resize(outer_scope);
  }

  void start_updated_element(Open& opened, Primitives edits, Arrival arrival) {
    const std::vector<Attribute> attributes = attributes_after(opened.node, edits);
    const std::vector<Binding> added = added_bindings(opened, edits, attributes);
    out_.start_element(opened.name, opened.node.annotation());
    for (const Binding& binding : bindings_of(opened.node, arrival)) {
      if (std::ranges::count(added, binding.prefix, &Binding::prefix) == 0) {
        declare(binding);
      }
    }
    opened.own_scope = scope_.size();
    for (const Binding& binding : added) {
      declare(binding);
    }
    std::unordered_set<QName> names;
    for (const Attribute& attribute : attributes) {
      if (!names.insert(attribute.name).second) {
        raise("XUDY0021", "the updates give <{}> two attributes named {}",
              excerpt(opened.name.lexical()), excerpt(attribute.name.display()));
      }
      out_.attribute(attribute.name, attribute.value, attribute.annotation);
    }
  }

  std::vector<Attribute> attributes_after(Node element, Primitives edits) const {
    std::vector<Attribute> attributes;
    const auto add_operands = [&attributes](Primitives causes) {
      for (const UpdatePrimitive& cause : causes) {
        for (const Item& item : cause.operand) {
          attributes.push_back({item.as_node().name(), item.as_node().value(), {}, &cause});
        }
      }
    };
    for (const Node attribute : element.attributes()) {
      const Primitives own = on(attribute);
      add_operands(of_kind(own, Kind::replace_node));
      if (!find(own, Kind::replace_node) && !find(own, Kind::remove)) {
        attributes.push_back({name_after(attribute, own), value_after(attribute, own),
                              own.empty() ? attribute.annotation() : Annotation::none,
                              find(own, Kind::rename)});
      }
    }
    add_operands(of_kind(edits, Kind::insert_attributes));
    return attributes;
  }

  /// The bindings that new names need and the element did not have. Conflicts with those that it
  /// had were refused when the primitives were made.
  static std::vector<Binding> added_bindings(Open& opened, Primitives edits,
                                             const std::vector<Attribute>& attributes) {
    std::vector<Binding> added;
    const auto require = [&](const QName& name, const UpdatePrimitive* cause) {
      if (!cause || name.uri().empty() || opened.node.namespace_for(name.prefix())) {
        return;
      }
      const auto known = std::ranges::find(added, name.prefix(), &Binding::prefix);
      if (known == added.end()) {
        added.push_back(binding_of(name.prefix(), name.uri()));
        opened.propagates = opened.propagates && cause->inherit;
      } else if (known->uri != name.uri()) {
        raise("XUDY0024", "the updates bind the prefix '{}' on <{}> to both '{}' and '{}'",
              excerpt(name.prefix()), excerpt(opened.name.lexical()), excerpt(known->uri),
              excerpt(name.uri()));
      }
    };
    require(opened.name, find(edits, Kind::rename));
    for (const Attribute& attribute : attributes) {
      require(attribute.name, attribute.cause);
    }
    return added;
  }

  /// What an element must declare, or take out of scope, under the open parent.
  std::vector<Binding> bindings_of(Node element, Arrival arrival) const {
    std::vector<Binding> bindings;
    if (arrival.moved) {
      bindings = element.in_scope_namespaces();
    } else {
      for (const Node declaration : element.declarations()) {
        bindings.push_back(binding_of(declaration.name().local(), declaration.value()));
      }
    }
    const std::size_t first_foreign = arrival.moved ? 0 : open_.back().own_scope;
    for (const Binding& foreign : std::span(scope_).subspan(first_foreign)) {
      const bool refused = !arrival.inherits || (foreign.prefix.empty() &&
                                                 (!arrival.moved || uses_no_namespace(element)));
      if (refused && std::ranges::count(bindings, foreign.prefix, &Binding::prefix) == 0) {
        bindings.push_back({foreign.prefix, {}});
      }
    }
    return bindings;
  }

  void declare(const Binding& binding) {
    if (binding_in(scope_, binding.prefix).value_or("") != binding.uri) {
      out_.declare_namespace(binding.prefix, binding.uri);
      scope_.push_back(binding);
    }
  }

  Primitives all_;
  Receiver& out_;
  std::vector<Open> open_;
  /// The declarations that have been sent for the open elements, innermost last.
  std::vector<Binding> scope_;
};

}  // namespace

void write_updated(Node root, std::span<const UpdatePrimitive> primitives, Receiver& out) {
  UpdateWriter(primitives, out).write(root);
}

void check_updated(Node root, std::span<const UpdatePrimitive> primitives) {
  Discarder discarder;
  write_updated(root, primitives, discarder);
}

}  // namespace pando
