#include <algorithm>
#include <unordered_set>

#include "index/api/state.hpp"
#include "index/value/navigation.hpp"
#include "index/value/part_builder.hpp"
#include "index/value/part_encoder.hpp"
#include "xquery/formats/serializer.hpp"
#include "xquery/formats/xml_reader.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/tree_builder.hpp"
#include "xquery/model/unicode.hpp"
#include "xquery/source.hpp"

namespace pando::value {
namespace {

using store::NodeRef;

std::string_view checked_text(std::string_view text) {
  if (find_invalid_utf8(text) != std::string_view::npos) {
    throw std::invalid_argument("the text is not UTF-8");
  }
  for (std::size_t at = 0; at < text.size();) {
    if (!is_xml_character(next_character(text, at))) {
      throw std::invalid_argument("the text has a character that XML does not allow");
    }
  }
  return text;
}

std::string spelled(const QName& name, std::string_view rest) {
  const bool is_plain = name.uri().empty() || (name.uri() == ns::xml && rest == name.lexical());
  return is_plain ? std::string(rest) : fmt::format("Q{{{}}}{}", name.uri(), rest);
}

/// The declarations and attributes of a new element.
std::vector<NodeRef> start_tag(const QName& name, const Node::Attributes& attributes) {
  std::vector<NodeRef> declarations;
  const auto declare = [&declarations](const QName& used) {
    const QName prefix = used.prefix().empty() ? QName() : QName(used.prefix());
    const auto known =
        std::ranges::find(declarations, prefix, [](const NodeRef& it) { return it->label().name; });
    if (known != declarations.end() && (*known)->value() != used.uri()) {
      throw std::invalid_argument(fmt::format("the prefix '{}' has two URIs", used.prefix()));
    }
    if (known == declarations.end() && used.uri() != ns::xml) {
      declarations.push_back(store::make_leaf({NodeKind::namespace_, {}, prefix}, used.uri()));
    }
  };
  if (!name.uri().empty()) {
    declare(name);
  }
  std::vector<NodeRef> nodes;
  std::unordered_set<QName> names;
  for (const auto& [text, value] : attributes) {
    const QName attribute = parse_name(text);
    if (!names.insert(attribute).second || attribute.lexical() == "xmlns" ||
        attribute.prefix().empty() != attribute.uri().empty()) {
      throw std::invalid_argument(fmt::format(
          "the attribute '{}' is repeated or reserved, or needs a prefix", excerpt(text)));
    }
    if (!attribute.uri().empty()) {
      declare(attribute);
    }
    nodes.push_back(store::make_leaf({NodeKind::attribute, {}, attribute}, checked_text(value)));
  }
  nodes.insert(nodes.begin(), declarations.begin(), declarations.end());
  return nodes;
}

}  // namespace

QName parse_name(std::string_view text) {
  const std::optional<BracedName> braced = split_braced(checked_text(text));
  const LexicalName name = split_qname(braced ? braced->rest : text);
  const std::string_view uri = braced ? braced->uri : name.prefix == "xml" ? ns::xml : "";
  if (!name.valid || (uri.empty() && !name.prefix.empty()) || name.prefix == "xmlns" ||
      uri == ns::xmlns || (uri == ns::xml) != (name.prefix == "xml")) {
    throw std::invalid_argument(
        fmt::format("'{}' is not a name such as title or Q{{uri}}title", excerpt(text)));
  }
  return {uri, name.local, name.prefix};
}

Ref::Ref(std::string_view text) {
  const std::optional<store::Hash> hash = store::Hash::from_hex(text);
  if (!hash) {
    throw std::invalid_argument("a reference has 64 hexadecimal digits");
  }
  text_ = hash->hex();
}

Node::Node(State state) : state_(std::make_shared<const State>(std::move(state))) {}

Node Node::document(const ChildList& children) {
  return Node({make_ref<store::TreeNode>(store::Label{NodeKind::document}, store::Parts())})
      .with_children(children);
}

Node Node::element(std::string_view name, const ChildList& children, const Attributes& attributes) {
  const store::Label label{NodeKind::element, {}, parse_name(name)};
  store::ListBuilder list;
  for (NodeRef& attached : start_tag(label.name, attributes)) {
    list.add(std::move(attached));
  }
  return Node({make_ref<store::TreeNode>(label, std::move(list).finish())}).with_children(children);
}

Node Node::element(std::string_view name, std::string_view text) {
  return element(name, ChildList{Node::text(text)});
}

Node Node::text(std::string_view text) {
  return Node({store::make_leaf({NodeKind::text}, checked_text(text))});
}

Node Node::comment(std::string_view text) {
  if (text.find("--") != text.npos || text.ends_with('-')) {
    throw std::invalid_argument("a comment cannot have '--' or end with '-'");
  }
  return Node({store::make_leaf({NodeKind::comment}, checked_text(text))});
}

Node Node::parse(std::string_view xml) {
  Source nothing;
  store::PartBuilder builder;
  try {
    replay(root_of(XmlReader::parse(xml, {}, nothing)), builder);
  } catch (const Error& error) {
    throw std::invalid_argument(error.report());
  }
  return Node({builder.root()});
}

Node::Kind Node::kind() const {
  static_assert(static_cast<int>(Kind::attribute) == static_cast<int>(NodeKind::attribute));
  return static_cast<Kind>(state_->node->kind());
}

std::string Node::name() const {
  const QName& name = state_->node->label().name;
  return spelled(name, name.local());
}

std::string Node::value() const {
  return state_->node->value();
}

Node::Attributes Node::attributes() const {
  Attributes attributes;
  for (const NodeRef& attached : store::attached_in(children().state_->entries)) {
    if (const QName& name = attached->label().name; attached->kind() == NodeKind::attribute) {
      attributes.emplace_back(spelled(name, name.lexical()), attached->value());
    }
  }
  return attributes;
}

std::optional<std::string> Node::attribute(std::string_view name) const {
  const QName wanted = parse_name(name);
  for (auto& [text, value] : attributes()) {
    if (parse_name(text) == wanted) {
      return std::move(value);
    }
  }
  return std::nullopt;
}

ChildList Node::children() const {
  const store::TreeNode& node = *state_->node;
  return node.is_container() ? ChildList(ChildList::State{
                                   node.entries(), store::scope_inside(node, state_->around)})
                             : ChildList();
}

Node Node::with_children(const ChildList& children) const {
  const store::TreeNode& node = *state_->node;
  if (!node.is_container()) {
    throw std::invalid_argument("only a document or an element has children");
  }
  const ChildList::State& given = *children.state_;
  const store::Scope scope = store::scope_inside(node, state_->around);
  store::ListBuilder list;
  list.copy(node.entries(), 0, store::child_at(node.entries(), 0).row);
  if (given.scope == scope) {
    list.copy(given.entries, store::child_at(given.entries, 0).row,
              store::summary_of(given.entries).rows);
  } else {
    store::for_each_node(given.entries, [&](const store::TreeNode& child) {
      if (!child.is_attached()) {
        list.add(store::moved(child, given.scope, scope));
      }
      return true;
    });
  }
  return Node({make_ref<store::TreeNode>(node.label(), std::move(list).finish()), state_->around});
}

std::string Node::xml() const {
  TreeBuilder builder;
  store::replay(*state_->standalone(), builder);
  const TableRef table = builder.finish();
  const Item root = root_of(table);
  SerializationOptions options;
  options.set("omit-xml-declaration", "yes", {});
  return serialize({&root, 1}, options);
}

Ref Node::ref() const {
  const auto anywhere = [](const store::StoredTree&) { return true; };
  return Ref(store::encode_tree(*state_->standalone(), nullptr, anywhere).root.hex());
}

bool Node::operator==(const Node& other) const {
  return store::same_content(*state_->standalone(), *other.state_->standalone());
}

}  // namespace pando::value
