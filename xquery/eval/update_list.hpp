#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "xquery/eval/update_primitive.hpp"
#include "xquery/model/memory_budget.hpp"
#include "xquery/query.hpp"

namespace pando {

/// A pending update list (XQuery Update 2.1). Tables never change, so applying it makes a new table
/// of each tree that it touches. It serves one thread.
class UpdateList {
public:
  void add(UpdatePrimitive::Kind kind, Node target, Sequence operand = {}, bool inherit = true);
  /// Stores a document or element, as the other updates leave it, under this name.
  void put(std::string name, Node node);
  void remove(std::string name);
  /// Fuses a copy into the document of this name at a peer.
  void replicate(const std::string& name, std::string peer, TableRef copy);
  /// Takes over all of another list; or nothing, if that raises an error.
  void merge(UpdateList&& other);

  /// What the list does to the named documents, in name order; they refer to the list. Updates to
  /// other trees are checked, and then have no effect that anyone could see.
  std::vector<DocumentChange> changes();
  /// Applies the list of a `modify` clause, which may touch only these copies, and replaces each of
  /// them with its result.
  void apply_to(std::span<Item> copies);

private:
  struct Tree {
    TableRef table;
    std::vector<UpdatePrimitive> primitives;
  };

  /// Sorts each tree's primitives, and raises an error if any two are incompatible.
  void seal();
  void check_unclaimed(const std::string& name, const Item& content) const;
  void check_peer(const std::string& name, const std::string& peer) const;
  void claim(std::string name, Item content);
  /// Sends a document or an element, with its updates, as a document.
  std::function<void(Receiver&)> writer_of(Node node) const;

  /// By the serial of the table.
  std::map<std::uint64_t, Tree> trees_;
  /// What is put under each name; "no item" to remove it.
  std::map<std::string, Item> documents_;
  std::map<std::string, DocumentChange> replications_;
  MemoryCharge charge_;
};

}  // namespace pando
