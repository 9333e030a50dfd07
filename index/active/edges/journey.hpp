#pragma once

#include <deque>
#include <set>

#include "index/active/edges/sites.hpp"

namespace pando::active {

/// The documents of one query.
class Library {
public:
  virtual ~Library() = default;

  /// The version that the query sees, which may have no content.
  virtual store::Binding current(const std::string& name) = 0;
  /// All of it as it is stored; the same table each time.
  virtual TableRef stored(const store::Binding& document) = 0;
};

/// What stays the same on all of a query's way through a document and its parts.
struct Errand {
  Projection projection;
  Qualifier qualifier;
  /// For some documents, the `forced` of their visits.
  std::map<std::string, std::map<std::string, std::string>> forced;
  /// Whether nodes must keep their places. Then all is read here, and whole.
  bool needs_places = false;
};

struct Crossing;

/// A piece, with the ways out of it.
struct Replica {
  std::string document;
  bool has_edges = false;
  Piece piece;
  /// By the id of the exit.
  std::map<std::string, Crossing*, std::less<>> crossings;
};

/// An exit, and the replicas that have been found beyond it.
struct Crossing {
  const Exit& exit;
  const Replica& from;
  /// The one that led to `from`.
  const Crossing* outer = nullptr;
  /// The documents in which this node has been sought; shared with the crossings of its replicas.
  std::shared_ptr<std::set<std::string>> tried;
  std::vector<const Replica*> found;
};

/// Follows a query from a document through its exit points, a level at a time. The rest of the
/// query goes to the cheapest replica, whose piece comes straight back here.
class Journey {
public:
  Journey(Library& library, Sites& sites, Errand errand)
      : library_(library), sites_(sites), errand_(std::move(errand)) {}

  /// It lives as long as the journey. Raises FODC0002 for a cycle or a dangling edge, and throws
  /// Unreachable.
  const Replica& run(const store::Binding& root);
  /// The ways that it could take, the cheapest first.
  std::vector<Route> plan(const store::Binding& root);

private:
  using Names = std::vector<std::string>;

  /// Of the documents that an exit may go on in, those not yet tried.
  std::vector<Names> destinations(const Exit& exit, const std::set<std::string>& tried);
  void cross(const std::vector<store::Binding>& documents, std::vector<Crossing*> crossings);
  Replica& arrive(const store::Binding& document, Piece piece, const Crossing* outer);

  Visit visit_to(const store::Binding& document, std::vector<Entry> entries, bool is_root);
  std::vector<Piece> travel(const std::string& host, const Visit& visit);
  std::vector<store::Binding> existing(const Names& names);

  /// The hosts of each document, in the order in which to try them.
  std::vector<Route> routes(const std::vector<store::Binding>& documents,
                            const std::vector<Entry>& entries);
  std::vector<Route> all_routes(const std::vector<store::Binding>& documents, std::size_t entries);
  /// `way` has the documents that the analysis has come through.
  std::vector<Route> what_if(const std::vector<store::Binding>& documents,
                             const std::vector<Entry>& entries, const std::set<std::string>& way);
  void appraise(Route& route, const Visit& visit, std::set<std::string> way);

  Library& library_;
  Sites& sites_;
  Errand errand_;
  std::deque<Replica> replicas_;
  std::deque<Crossing> crossings_;
  unsigned trials_ = 0;
};

}  // namespace pando::active
