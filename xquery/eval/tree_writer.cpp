#include "xquery/eval/tree_writer.hpp"

#include <algorithm>
#include <unordered_set>

#include "xquery/model/array.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/memory_budget.hpp"

namespace pando::eval {
namespace {

Annotation copied_annotation(Annotation original, const StaticContext& statics) {
  return statics.construction_preserve ? original : Annotation::none;
}

}  // namespace

/// Copies a subtree node by node, for when its namespaces cannot stay as they are.
class TreeWriter::Copier final : public Receiver {
public:
  explicit Copier(TreeWriter& writer) : writer_(writer), statics_(*writer.open_.back().statics) {}

  void start_document() override {}
  void end_document() override {}
  void start_element(const QName& name, Annotation annotation) override {
    writer_.open({&name, &statics_, 0, copied_annotation(annotation, statics_)});
  }
  void end_element(const QName& /*name*/) override { writer_.end(); }
  void declare_namespace(std::string_view prefix, std::string_view uri) override {
    if (statics_.copy_namespaces_preserve) {
      writer_.declare(prefix, uri);
    }
  }
  void attribute(const QName& name, std::string_view value, Annotation annotation) override {
    writer_.attribute(name, value, copied_annotation(annotation, statics_));
  }
  void text(std::string_view text) override { writer_.text(text); }
  void comment(std::string_view text) override {
    writer_.close_start_tag();
    writer_.receiver_->comment(text);
  }
  void processing_instruction(const QName& target, std::string_view data) override {
    writer_.close_start_tag();
    writer_.receiver_->processing_instruction(target, data);
  }

private:
  TreeWriter& writer_;
  const StaticContext& statics_;
};

void TreeWriter::reset(Output* output) {
  output_ = output;
  builder_.discard();
  open_.clear();
  scope_.clear();
  renamed_.clear();
  attributes_.clear();
  in_start_tag_ = false;
  after_atom_ = false;
}

Item TreeWriter::take() {
  return root_of(builder_.finish({.base_uri = root_statics_->base_uri}));
}

Item TreeWriter::leaf(NodeKind kind, const QName& name, std::string_view value,
                      Annotation annotation) {
  send_leaf(kind, name, value, annotation, builder_);
  return root_of(builder_.finish());
}

void TreeWriter::items(const Sequence& items) {
  for (const Item& each : items) {
    item(each);
  }
}

void TreeWriter::item(const Item& item) {
  if (open_.empty()) {
    output_->item(item);
  } else if (item.is_node()) {
    copy(item.as_node());
    after_atom_ = false;
  } else if (item.is_atomic()) {
    atom_text_.assign(after_atom_ ? " " : "");
    if (is_text(item.type()) && !after_atom_) {
      text(item.as_text());
    } else {
      append_text(atom_text_, item);
      text(atom_text_);
    }
    after_atom_ = true;
  } else if (item.type() == Type::array) {
    check_stack();
    for (const Sequence& member : item.as<Array>().members()) {
      items(member);
    }
  } else {
    raise("XQTY0105", "{} cannot be the content of a node", describe(item));
  }
}

void TreeWriter::text(std::string_view text) {
  after_atom_ = false;
  if (!text.empty()) {
    close_start_tag();
    receiver_->text(text);
  }
}

void TreeWriter::open(const Open& node) {
  close_start_tag();
  if (open_.empty()) {
    receiver_ = output_ != nullptr && node.name != nullptr ? output_->begin_element() : nullptr;
    receiver_ = receiver_ != nullptr ? receiver_ : &builder_;
    root_statics_ = node.statics;
  }
  open_.push_back({node.name, node.statics, scope_.size(), node.annotation, node.inherits});
  in_start_tag_ = node.name != nullptr;
  after_atom_ = false;
}

void TreeWriter::start_document(const StaticContext& statics) {
  open({.statics = &statics});
  receiver_->start_document();
}

void TreeWriter::start_element(const QName& name, std::span<const NamespaceBinding> declared,
                               const StaticContext& statics) {
  const bool inherits = open_.empty() || open_.back().statics->copy_namespaces_inherit;
  open({&name, &statics, 0, statics.construction_preserve ? Annotation::any_type : Annotation::none,
        inherits});
  for (const NamespaceBinding& binding : declared) {
    scope_.push_back(binding);
  }
}

void TreeWriter::end() {
  close_start_tag();
  const Open& node = open_.back();
  if (node.name == nullptr) {
    receiver_->end_document();
  } else if (!renamed_.empty() && renamed_.back().first == open_.size()) {
    receiver_->end_element(renamed_.back().second);
    renamed_.pop_back();
  } else {
    receiver_->end_element(*node.name);
  }
  if (scope_.size() != node.outer_scope) {
    scope_.resize(node.outer_scope);
  }
  open_.pop_back();
  after_atom_ = false;
  if (open_.empty() && output_ != nullptr) {
    if (receiver_ == &builder_) {
      output_->item(take());
    } else {
      output_->end_element();
    }
  }
}

void TreeWriter::require_start_tag(std::string_view what) const {
  if (!in_element()) {
    raise("XPTY0004", "{} cannot be the content of a document", what);
  }
  if (!in_start_tag_) {
    raise("XQTY0024", "{} must come before the other content of <{}>", what,
          open_.back().name->lexical());
  }
}

void TreeWriter::attribute(const QName& name, std::string_view value, Annotation annotation) {
  require_start_tag("an attribute");
  after_atom_ = false;
  if (attributes_.empty()) {
    attribute_values_.clear();
  }
  MemoryBudget::require(attribute_values_.size() + value.size());
  attributes_.push_back({name, attribute_values_.size(), value.size(), annotation});
  attribute_values_ += value;
}

void TreeWriter::copy(Node node) {
  switch (node.kind()) {
    case NodeKind::text: return text(node.value());
    case NodeKind::element: return copy_element(node);
    case NodeKind::attribute:
      return attribute(node.name(), node.value(),
                       copied_annotation(node.annotation(), *open_.back().statics));
    case NodeKind::namespace_: return declare_computed(node.name().local(), node.value());
    case NodeKind::document:
      for (const Node child : node.children()) {
        copy(child);
      }
      return;
    default: close_start_tag(); return replay(node, *receiver_);
  }
}

void TreeWriter::copy_element(Node element) {
  const StaticContext& statics = *open_.back().statics;
  open({&element.name(), &statics, 0, copied_annotation(element.annotation(), statics),
        statics.copy_namespaces_inherit});
  if (statics.copy_namespaces_preserve && element.table->has_namespaces()) {
    std::ranges::move(element.in_scope_namespaces(), std::back_inserter(scope_));
  }
  for (const Node attribute : element.attributes()) {
    copy(attribute);
  }
  close_start_tag();

  // The rows below can stay as they are if the namespaces around them mean what they did.
  const bool same_default =
      binding_in(scope_, "").value_or("") == element.namespace_for("").value_or("");
  if (same_default && (statics.copy_namespaces_preserve || !element.table->has_namespaces())) {
    receiver_->copy_children(element);
  } else {
    Copier(*this).copy_children(element);
  }
  end();
}

void TreeWriter::declare(std::string_view prefix, std::string_view uri) {
  scope_.push_back({std::string(prefix), std::string(uri)});
}

void TreeWriter::declare_computed(std::string_view prefix, std::string_view uri) {
  require_start_tag("a namespace node");
  const QName& element = *open_.back().name;
  const std::optional<std::string_view> bound = binding_in(own_scope(), prefix);
  if ((bound && *bound != uri) || (prefix.empty() && element.uri().empty())) {
    raise("XQDY0102", "<{}> cannot bind the prefix '{}' to {}: it has another meaning there",
          element.lexical(), prefix, uri);
  }
  if (!bound && prefix != "xml") {
    declare(prefix, uri);
  }
}

/// Namespace fixup: declares the prefix of a name on the open element, or finds it another.
QName TreeWriter::with_declared_prefix(const QName& name, bool is_attribute) {
  if (name.uri() == ns::xml) {
    return name.prefix() == "xml" ? name : QName(ns::xml, name.local(), "xml");
  }
  std::string prefix(name.prefix());
  for (int attempt = 1;; ++attempt) {
    const std::optional<std::string_view> bound = binding_in(own_scope(), prefix);
    if (!(is_attribute && prefix.empty()) && (!bound || *bound == name.uri())) {
      if (!bound) {
        declare(prefix, name.uri());
      }
      return attempt == 1 ? name : QName(name.uri(), name.local(), prefix);
    }
    prefix = fmt::format("{}{}", name.prefix().empty() ? "ns" : name.prefix(), attempt);
  }
}

void TreeWriter::send_start_tag() {
  in_start_tag_ = false;
  const Open& element = open_.back();
  const QName* name = element.name;
  if (name->uri().empty()) {
    if (!scope_.empty() && !binding_in(scope_, "").value_or("").empty()) {
      declare("", "");
    }
  } else if (QName declared = with_declared_prefix(*name, false); !declared.identical(*name)) {
    name = &renamed_.emplace_back(open_.size(), std::move(declared)).second;
  }
  for (PendingAttribute& attribute : attributes_) {
    if (!attribute.name.uri().empty()) {
      attribute.name = with_declared_prefix(attribute.name, true);
    }
  }
  if (attributes_.size() > 1) {
    reject_repeated_attributes();
  }

  receiver_->start_element(*name, element.annotation);
  if (!scope_.empty()) {
    send_declarations();
  }
  for (const PendingAttribute& attribute : attributes_) {
    const std::string_view value =
        std::string_view(attribute_values_).substr(attribute.offset, attribute.length);
    receiver_->attribute(attribute.name, value, attribute.annotation);
  }
  attributes_.clear();
}

void TreeWriter::reject_repeated_attributes() const {
  constexpr std::size_t few = 16;
  std::unordered_set<QName> seen;
  for (auto attribute = attributes_.begin(); attribute != attributes_.end(); ++attribute) {
    const auto same = [&](const PendingAttribute& other) { return other.name == attribute->name; };
    if (attributes_.size() <= few ? std::any_of(attributes_.begin(), attribute, same)
                                  : !seen.insert(attribute->name).second) {
      raise("XQDY0025", "<{}> has the attribute '{}' twice", open_.back().name->lexical(),
            attribute->name.display());
    }
  }
}

/// Sends the open element's bindings, but for those that it would inherit anyway.
void TreeWriter::send_declarations() {
  const std::size_t outer_size = open_.back().outer_scope;
  for (std::size_t i = 0; i < outer_size && !open_.back().inherits; ++i) {
    if (!binding_in(own_scope(), scope_[i].prefix)) {
      declare(scope_[i].prefix, "");
    }
  }
  std::size_t kept = outer_size;
  for (std::size_t i = outer_size; i < scope_.size(); ++i) {
    const std::span<const NamespaceBinding> all = scope_;
    const NamespaceBinding& binding = scope_[i];
    if (!binding_in(all.subspan(i + 1), binding.prefix) &&
        binding_in(all.first(outer_size), binding.prefix).value_or("") != binding.uri) {
      receiver_->declare_namespace(binding.prefix, binding.uri);
      std::swap(scope_[kept++], scope_[i]);
    }
  }
  scope_.resize(kept);
}

}  // namespace pando::eval
