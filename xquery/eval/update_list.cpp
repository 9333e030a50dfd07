#include "xquery/eval/update_list.hpp"

#include <algorithm>

#include "xquery/eval/update_writer.hpp"
#include "xquery/model/provenance.hpp"
#include "xquery/model/sequence_type.hpp"
#include "xquery/model/tree_builder.hpp"

namespace pando {
namespace {

using Kind = UpdatePrimitive::Kind;

/// XQuery Update 3.2.2: a node takes only one new name, replacement and value.
void check_repeatable(Kind kind, Node target) {
  switch (kind) {
    case Kind::rename: raise("XUDY0015", "{} is renamed twice", describe(target));
    case Kind::replace_node: raise("XUDY0016", "{} is replaced twice", describe(target));
    case Kind::replace_value:
      raise("XUDY0017", "the value of {} is replaced twice", describe(target));
    default: return;
  }
}

/// An update of a document that spans several goes to the one that holds its target.
Node stored_target(Kind kind, Node target) {
  const auto& provenance = target.table->origin().provenance;
  if (!provenance) {
    return target;
  }
  const bool changes_parent = kind == Kind::insert_before || kind == Kind::insert_after ||
                              kind == Kind::replace_node || kind == Kind::rename ||
                              kind == Kind::remove;
  return changes_parent ? provenance->in_parent(target.row) : provenance->stored(target.row);
}

TableRef updated(const TableRef& table, std::span<const UpdatePrimitive> primitives) {
  TreeBuilder builder;
  write_updated(root_of(table), primitives, builder);
  return builder.finish(table->origin());
}

}  // namespace

void UpdateList::add(Kind kind, Node target, Sequence operand, bool inherit) {
  charge_.add(sizeof(UpdatePrimitive));
  target = stored_target(kind, target);
  Tree& tree = trees_[target.table->serial()];
  if (!tree.table) {
    tree.table = TableRef(target.table);
  }
  tree.primitives.push_back({target.row, kind, inherit, std::move(operand)});
}

void UpdateList::put(std::string name, Node node) {
  claim(std::move(name), node);
}

void UpdateList::remove(std::string name) {
  claim(std::move(name), {});
}

void UpdateList::replicate(const std::string& name, std::string peer, TableRef copy) {
  check_peer(name, peer);
  DocumentChange& change = replications_[name];
  change.name = name;
  change.peer = std::move(peer);
  change.replicas.push_back(std::move(copy));
}

void UpdateList::merge(UpdateList&& other) {
  for (const auto& [name, content] : other.documents_) {
    check_unclaimed(name, content);
  }
  for (const auto& [name, change] : other.replications_) {
    check_peer(name, change.peer);
  }
  for (auto& [name, content] : other.documents_) {
    claim(name, std::move(content));
  }
  for (auto& [name, change] : other.replications_) {
    for (TableRef& copy : change.replicas) {
      replicate(name, change.peer, std::move(copy));
    }
  }
  for (auto& [serial, tree] : other.trees_) {
    for (UpdatePrimitive& primitive : tree.primitives) {
      add(primitive.kind, {tree.table.get(), primitive.target}, std::move(primitive.operand),
          primitive.inherit);
    }
  }
}

void UpdateList::check_peer(const std::string& name, const std::string& peer) const {
  const auto known = replications_.find(name);
  if (known != replications_.end() && known->second.peer != peer) {
    raise("XUDY0031", "the document '{}' cannot lie at two peers", excerpt(name));
  }
}

/// Only a removal may be asked for twice.
void UpdateList::check_unclaimed(const std::string& name, const Item& content) const {
  const auto claimed = documents_.find(name);
  if (claimed != documents_.end() && (content || claimed->second)) {
    raise("XUDY0031", "the document '{}' is written twice", excerpt(name));
  }
}

void UpdateList::claim(std::string name, Item content) {
  check_unclaimed(name, content);
  charge_.add(sizeof(DocumentChange) + name.size());
  documents_.emplace(std::move(name), std::move(content));
}

void UpdateList::seal() {
  const auto key = [](const UpdatePrimitive& it) { return std::pair(it.target, it.kind); };
  for (auto& [serial, tree] : trees_) {
    std::ranges::stable_sort(tree.primitives, {}, key);
    for (std::size_t i = 1; i < tree.primitives.size(); ++i) {
      const UpdatePrimitive& primitive = tree.primitives[i];
      if (key(primitive) == key(tree.primitives[i - 1])) {
        check_repeatable(primitive.kind, {tree.table.get(), primitive.target});
      }
    }
  }
}

std::vector<DocumentChange> UpdateList::changes() {
  seal();
  std::vector<DocumentChange> changes;
  for (const auto& [serial, tree] : trees_) {
    check_updated(root_of(tree.table), tree.primitives);
    if (!tree.table->named()) {
      continue;
    }
    const std::string& name = tree.table->origin().name;
    const auto claimed = documents_.find(name);
    if (claimed == documents_.end()) {
      changes.push_back({name, writer_of(root_of(tree.table)), tree.table, tree.primitives.size()});
    } else if (claimed->second && claimed->second.as_node().table != tree.table.get()) {
      raise("XUDY0031", "the document '{}' is both updated and overwritten", excerpt(name));
    }
  }
  for (const auto& [name, content] : documents_) {
    changes.push_back({name, content ? writer_of(content.as_node()) : nullptr});
  }
  for (const auto& [name, change] : replications_) {
    changes.push_back(change);
  }
  std::ranges::sort(changes, {}, &DocumentChange::name);
  const auto twice = std::ranges::adjacent_find(changes, {}, &DocumentChange::name);
  if (twice != changes.end()) {
    raise("XUDY0031", "the document '{}' is changed by two routes: use one of them in a query",
          excerpt(twice->name));
  }
  return changes;
}

std::function<void(Receiver&)> UpdateList::writer_of(Node node) const {
  std::span<const UpdatePrimitive> primitives;
  if (const auto tree = trees_.find(node.table->serial()); tree != trees_.end()) {
    primitives = tree->second.primitives;
  }
  return [node, primitives](Receiver& out) {
    if (node.kind() == NodeKind::document) {
      return write_updated(node, primitives, out);
    }
    out.start_document();
    write_updated(node, primitives, out);
    out.end_document();
  };
}

void UpdateList::apply_to(std::span<Item> copies) {
  if (!documents_.empty() || !replications_.empty()) {
    raise("XUDY0037", "a 'modify' clause cannot store or delete a document");
  }
  for (const auto& [serial, tree] : trees_) {
    const auto table_of = [](const Item& copy) { return copy.as_node().table; };
    if (std::ranges::count(copies, tree.table.get(), table_of) == 0) {
      raise("XUDY0014", "a 'modify' clause may update only its copies, and {} is not in one",
            describe(Node{tree.table.get(), tree.primitives.front().target}));
    }
  }
  seal();
  for (Item& copy : copies) {
    if (const auto tree = trees_.find(copy.as_node().table->serial()); tree != trees_.end()) {
      copy = root_of(updated(tree->second.table, tree->second.primitives));
    }
  }
}

}  // namespace pando
