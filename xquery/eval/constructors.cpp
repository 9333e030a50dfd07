#include "xquery/eval/joined_text.hpp"
#include "xquery/eval/lent_writer.hpp"
#include "xquery/eval/lowering.hpp"
#include "xquery/eval/node_names.hpp"
#include "xquery/eval/tree_writer.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::eval {
namespace {

using ast::Kind;

NodeKind node_kind_of(Kind constructor) {
  switch (constructor) {
    case Kind::document: return NodeKind::document;
    case Kind::element: return NodeKind::element;
    case Kind::attribute: return NodeKind::attribute;
    case Kind::text: return NodeKind::text;
    case Kind::comment: return NodeKind::comment;
    case Kind::processing_instruction: return NodeKind::processing_instruction;
    default: return NodeKind::namespace_;
  }
}

/// What all constructors share: a kind, perhaps a name, and the operands that give the content.
class Constructor : public ItemOperator {
public:
  Constructor(Lowering& lowering, const ast::Expr& expr)
      : ItemOperator(expr), kind_(node_kind_of(expr.kind)) {
    const auto* named = dynamic_cast<const ast::Constructor*>(&expr);
    if (named != nullptr && named->computed_name) {
      computed_name_ = lowering(expr[0]);
    } else if (named != nullptr) {
      name_ = named->name;
      name_is_plain_ = name_.uri().empty() && name_.local() != "xmlns" &&
                       kind_ != NodeKind::processing_instruction;
    }
    content_ = lowering.all(content_exprs());
  }

protected:
  std::span<const ast::ExprPtr> content_exprs() const {
    return std::span(expr().operands).subspan(computed_name_ ? 1 : 0);
  }

  /// A computed name is kept in `storage`.
  const QName& name(Frame& frame, QName& storage) const {
    if (name_is_plain_) {
      return name_;
    }
    const Item value = computed_name_ ? computed_name_->atom(frame) : Item();
    blame(frame);
    if (computed_name_) {
      storage = computed_name(kind_, value, *expr().statics);
    }
    const QName& result = computed_name_ ? storage : name_;
    check_name(kind_, result);
    return result;
  }

  NodeKind kind_;
  std::vector<OperatorPtr> content_;

private:
  QName name_;
  OperatorPtr computed_name_;
  /// Known to be allowed.
  bool name_is_plain_ = false;
};

/// An element or a document.
class ParentConstructor final : public Constructor {
public:
  ParentConstructor(Lowering& lowering, const ast::Expr& expr) : Constructor(lowering, expr) {
    const bool plain_copies =
        expr.statics->copy_namespaces_preserve && expr.statics->copy_namespaces_inherit;
    for (const ast::ExprPtr& part : content_exprs()) {
      const auto* nested = dynamic_cast<const ast::Constructor*>(part.get());
      in_place_.push_back(plain_copies || (nested != nullptr && nested->direct));
    }
  }

  Item first(Frame& frame) const override {
    const LentWriter writer(frame.context);
    write(frame, *writer);
    return writer->take();
  }

  void emit(Frame& frame, TreeWriter& writer) const override {
    if (kind_ == NodeKind::element) {
      write(frame, writer);
    } else {
      Constructor::emit(frame, writer);
    }
  }

private:
  void write(Frame& frame, TreeWriter& writer) const {
    QName storage;
    if (kind_ == NodeKind::element) {
      writer.start_element(name(frame, storage), expr().as<ast::Constructor>().namespaces,
                           *expr().statics);
    } else {
      writer.start_document(*expr().statics);
    }
    for (std::size_t i = 0; i < content_.size(); ++i) {
      if (in_place_[i]) {
        content_[i]->emit(frame, writer);
      } else {
        content_[i]->Operator::emit(frame, writer);
      }
      writer.boundary();
    }
    blame(frame);
    writer.end();
  }

  /// For each part: whether writing it in place equals building it and then copying it.
  std::vector<char> in_place_;
};

/// A node that has a value and no children.
class LeafConstructor final : public Constructor {
public:
  using Constructor::Constructor;

  Item first(Frame& frame) const override {
    Item node;
    evaluate(frame, [&](const QName& name, std::string_view value, Annotation annotation) {
      const LentWriter writer(frame.context);
      node = writer->leaf(kind_, name, value, annotation);
    });
    return node;
  }

  void emit(Frame& frame, TreeWriter& writer) const override {
    if (!writer.in_element() || (kind_ != NodeKind::attribute && kind_ != NodeKind::text)) {
      return Constructor::emit(frame, writer);
    }
    evaluate(frame, [&](const QName& name, std::string_view value, Annotation annotation) {
      if (kind_ == NodeKind::text) {
        writer.text(value);
      } else {
        writer.attribute(name, value, annotation);
      }
    });
  }

private:
  /// Calls `make`, unless this is a text constructor with no content.
  template <class Make>
  void evaluate(Frame& frame, Make make) const {
    QName storage;
    const QName& node_name = name(frame, storage);
    JoinedText text;
    bool any = false;
    for (const OperatorPtr& part : content_) {
      any = text.add_spaced(frame, *part) || any;
    }
    blame(frame);
    std::string_view value = text.view();
    if (kind_ == NodeKind::attribute && node_name.is(ns::xml, "id")) {
      return make(node_name, collapse_whitespace(value), Annotation::id);
    }
    if (kind_ == NodeKind::namespace_) {
      value = trim(value);
    }
    while (kind_ == NodeKind::processing_instruction && !value.empty() && is_space(value.front())) {
      value.remove_prefix(1);
    }
    check_value(kind_, node_name, value);
    if (any || kind_ != NodeKind::text) {
      make(node_name, value, Annotation::none);
    }
  }
};

}  // namespace

OperatorPtr lower_constructor(Lowering& lowering, const ast::Expr& expr) {
  return expr.kind == Kind::element || expr.kind == Kind::document
             ? make_operator<ParentConstructor>(lowering, expr)
             : make_operator<LeafConstructor>(lowering, expr);
}

}  // namespace pando::eval
