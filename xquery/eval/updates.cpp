#include "xquery/eval/joined_text.hpp"
#include "xquery/eval/lent_writer.hpp"
#include "xquery/eval/lowering.hpp"
#include "xquery/eval/update_requests.hpp"
#include "xquery/model/array.hpp"
#include "xquery/model/limits.hpp"

namespace pando::eval {
namespace {

using ast::Kind;

/// Sends a context's updates to a list of their own while it lives.
class Diversion {
public:
  Diversion(Context& context, UpdateList& list)
      : context_(context), outer_(std::exchange(context.updates, &list)) {}
  Diversion(const Diversion&) = delete;
  Diversion& operator=(const Diversion&) = delete;
  ~Diversion() { context_.updates = outer_; }

private:
  Context& context_;
  UpdateList* outer_;
};

/// The items as the children of a new document, by the rules of constructor content.
Item document_of(const Sequence& items, Context& context, const StaticContext& statics) {
  const LentWriter writer(context);
  writer->start_document(statics);
  writer->items(items);
  writer->end();
  return writer->take();
}

void sort_into(UpdateContent& content, const Item& item) {
  if (item.type() == Type::array) {
    check_stack();
    for (const Sequence& member : item.as<Array>().members()) {
      for (const Item& inner : member) {
        sort_into(content, inner);
      }
    }
  } else if (item.is_node() && item.as_node().kind() == NodeKind::attribute) {
    content.misordered = content.misordered || !content.others.empty();
    content.attributes.push_back(item);
  } else {
    content.others.push_back(item);
  }
}

/// An expression that gives nothing, and adds to the pending update list.
class Update : public ValueOperator {
public:
  Update(Lowering& lowering, const ast::Expr& expr)
      : ValueOperator(expr), operands_(lowering.all(expr.operands)) {}

  Sequence value(Frame& frame) const final {
    blame(frame);
    request(frame, frame.context.pending_updates());
    return {};
  }

protected:
  virtual void request(Frame& frame, UpdateList& updates) const = 0;

  const Operator& operand(std::size_t index) const { return *operands_[index]; }

  UpdateContent content(Frame& frame, const Operator& source) const {
    const StaticContext& statics = *expr().statics;
    UpdateContent content{.inherit = statics.copy_namespaces_inherit};
    for (const Item& item : source.value(frame)) {
      sort_into(content, item);
    }
    blame(frame);
    // Nodes never change, so an element that a copy would leave as it is needs none yet.
    const Item& first = content.others.front();
    const bool ready = content.others.size() == 1 && first.is_node() &&
                       first.as_node().kind() == NodeKind::element &&
                       statics.copy_namespaces_preserve;
    if (!ready && !content.others.empty()) {
      content.others = document_of(content.others, frame.context, statics);
    }
    return content;
  }

private:
  std::vector<OperatorPtr> operands_;
};

class Insert final : public Update {
public:
  using Update::Update;

private:
  void request(Frame& frame, UpdateList& updates) const override {
    UpdateContent inserted = content(frame, operand(0));
    const Sequence target = operand(1).value(frame);
    blame(frame);
    request_insert(updates, expr().as<ast::Insert>().where, std::move(inserted), target);
  }
};

class Delete final : public Update {
public:
  using Update::Update;

private:
  void request(Frame& frame, UpdateList& updates) const override {
    operand(0).push(frame, [&](const Item& target) {
      blame(frame);
      request_delete(updates, target);
      return true;
    });
  }
};

class ReplaceNode final : public Update {
public:
  using Update::Update;

private:
  void request(Frame& frame, UpdateList& updates) const override {
    const Sequence target = operand(0).value(frame);
    request_replace(updates, target, content(frame, operand(1)));
  }
};

class ReplaceValue final : public Update {
public:
  using Update::Update;

private:
  void request(Frame& frame, UpdateList& updates) const override {
    const Sequence target = operand(0).value(frame);
    JoinedText text;
    text.add_spaced(frame, operand(1));
    blame(frame);
    request_new_value(updates, target, text.to_string());
  }
};

class Rename final : public Update {
public:
  using Update::Update;

private:
  void request(Frame& frame, UpdateList& updates) const override {
    const Sequence target = operand(0).value(frame);
    const Item name = operand(1).atom(frame);
    blame(frame);
    request_rename(updates, target, name, *expr().statics);
  }
};

/// `copy ... modify ... return`.
class Transform final : public ValueOperator {
public:
  Transform(Lowering& lowering, const ast::Expr& expr)
      : ValueOperator(expr),
        slots_(lowering.slots(expr.as<ast::Transform>().copies)),
        operands_(lowering.all(expr.operands)) {}

  Sequence value(Frame& frame) const override {
    std::vector<Item> copies;
    for (std::size_t i = 0; i < slots_.size(); ++i) {
      copies.push_back(copy_of(frame, operands_[i]->value(frame)));
      frame[slots_[i]] = copies.back();
    }
    modify(frame, copies);
    for (std::size_t i = 0; i < slots_.size(); ++i) {
      frame[slots_[i]] = std::move(copies[i]);
    }
    return operands_.back()->value(frame);
  }

private:
  Item copy_of(Frame& frame, const Sequence& source) const {
    blame(frame);
    if (source.size() != 1 || !source.front().is_node()) {
      raise("XUTY0013", "'copy' takes one node, not {}", describe(source));
    }
    Node node = source.front().as_node();
    const NodeTable::Origin origin{.base_uri = node.table->origin().base_uri};
    Item stripped;
    if (!expr().statics->copy_namespaces_preserve && node.kind() <= NodeKind::element) {
      stripped = document_of(source, frame.context, *expr().statics);
      const Node document = stripped.as_node();
      node = node.kind() == NodeKind::document ? document : *document.children().begin();
    }
    TreeBuilder builder;
    replay(node, builder);
    return root_of(builder.finish(origin));
  }

  void modify(Frame& frame, std::span<Item> copies) const {
    UpdateList updates;
    const Diversion diversion(frame.context, updates);
    operands_[slots_.size()]->value(frame);
    blame(frame);
    updates.apply_to(copies);
  }

  std::vector<Slot> slots_;
  std::vector<OperatorPtr> operands_;
};

class AllOrNothing final : public ValueOperator {
public:
  AllOrNothing(Lowering& lowering, const ast::Expr& expr)
      : ValueOperator(expr), body_(lowering(expr)) {}

  Sequence value(Frame& frame) const override {
    if (frame.context.updates == nullptr) {
      return body_->value(frame);
    }
    UpdateList& outer = *frame.context.updates;
    UpdateList own;
    const Diversion diversion(frame.context, own);
    Sequence result = body_->value(frame);
    outer.merge(std::move(own));
    return result;
  }

private:
  OperatorPtr body_;
};

}  // namespace

OperatorPtr lower_update(Lowering& lowering, const ast::Expr& expr) {
  switch (expr.kind) {
    case Kind::insert: return make_operator<Insert>(lowering, expr);
    case Kind::delete_: return make_operator<Delete>(lowering, expr);
    case Kind::replace_node: return make_operator<ReplaceNode>(lowering, expr);
    case Kind::replace_value: return make_operator<ReplaceValue>(lowering, expr);
    case Kind::rename: return make_operator<Rename>(lowering, expr);
    default: return make_operator<Transform>(lowering, expr);
  }
}

OperatorPtr lower_all_or_nothing(Lowering& lowering, const ast::Expr& expr) {
  return make_operator<AllOrNothing>(lowering, expr);
}

}  // namespace pando::eval
