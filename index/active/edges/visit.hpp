#pragma once

#include <map>

#include "index/active/edges/edge.hpp"
#include "index/query/cost.hpp"
#include "xquery/model/projection.hpp"

/// A query's way through one document, from where it enters to the exit points (Active XML, 4.1).
namespace pando::active {

/// What remains of a projection at an element: all below it, or the steps that go on from it.
struct Reach {
  static Reach of_root(const Projection& projection) {
    return {projection.steps.front().whole, projection.steps.front().next};
  }

  bool whole = false;
  std::vector<std::uint32_t> steps;
};

struct Entry {
  /// Empty for the document itself.
  std::string id;
  Reach reach;
};

/// An element whose content is not, or not only, its own.
struct Exit {
  Entry entry;
  Choice choice;
};

struct Visit {
  store::Binding document;
  std::vector<Entry> entries;
  Projection projection;
  Qualifier qualifier;
  /// Whether the document lies at the peer that the qualifier names.
  bool is_at_peer = false;
  /// For some ids: the one document, which may be this, whose replica is to be taken.
  std::map<std::string, std::string> forced;
  /// For the what-if analysis, which wants the cost and the exits, but no content.
  bool is_trial = false;
};

/// What a query can reach from one entry.
struct Piece {
  TableRef table;
  /// The element or document; none if the id is not there.
  Node top;
  std::vector<Exit> exits;
};

/// A visit's pieces as they travel, with what they cost at the peer that has cut them.
struct Report {
  struct Part {
    bool is_found = false;
    std::string xml;
    std::vector<Exit> exits;
  };

  std::vector<Part> parts;
  store::Cost cost;
  store::Weights weights;
};

/// A piece for each entry. One that is whole lies in the document's own table.
std::vector<Piece> pay_visit(const TableRef& document, const Visit& visit);

/// The same, for another peer.
Report report_visit(const TableRef& document, const Visit& visit);
std::vector<Piece> pieces_in(const Visit& visit, Report report);

}  // namespace pando::active
