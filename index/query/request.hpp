#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "index/query/statistics.hpp"
#include "index/views/strategy.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/query.hpp"

namespace pando::views {
class Answering;
class Host;
}  // namespace pando::views

/// One query from its text to its bytes, in the same way over files, a database and peers.
namespace pando::store {

/// All that a user says about a query, as plain values that can be sent to a peer.
struct QueryRequest {
  /// Its `variables` are the names of those below.
  QueryText text;
  std::optional<std::string> context_document;
  /// Each is bound as an xs:untypedAtomic.
  std::vector<std::pair<QName, std::string>> variables;
  /// Serialization parameters, such as ("method", "json"), which override the prolog's.
  std::vector<std::pair<std::string, std::string>> serialization;
  /// Whether CSV cells that a spreadsheet would run as formulas are left as they are.
  bool csv_raw = false;

  bool explain = false;
  /// How to look for views; nothing to use none.
  std::optional<views::Strategy> views = views::Strategy::return_labels;
  bool allow_partial = false;

  std::chrono::minutes timezone{0};
  /// For each round; 0 for none.
  std::chrono::milliseconds timeout{0};
  /// 0 for one a core.
  unsigned threads = 0;
  std::size_t memory_limit = limits::default_query_memory;
  /// Rounds of compiling, running and serializing. An updating query commits only in the last.
  unsigned repeat = 1;

  /// Variables that are bound to the top nodes of some XML.
  std::vector<std::pair<QName, std::string>> fragments;
  /// Whether it first has the calls on demand run, in the documents that it needs.
  bool runs_calls = true;
  /// Whether the result is one serialized text, and not a line for each item.
  bool is_one_text = false;
  /// The service that it is a call of, if any.
  std::string service;
};

/// Where a query's results go. Either may throw to end the query.
struct QueryOutput {
  /// Takes the serialized result, in pieces.
  std::function<void(std::string_view)> write;
  /// Takes traces, hints and warnings, a line at a time.
  std::function<void(std::string_view)> notify;
  /// Set from any thread once no more is wanted. May be null.
  std::shared_ptr<const std::atomic<bool>> cancelled;
};

/// The documents whose calls on demand have run for a query.
using Refreshed = std::set<std::string>;

/// A run of a query has come to others with such calls. It starts again once those have run.
struct Unrefreshed : std::exception {
  explicit Unrefreshed(std::vector<std::string> names, bool by_edge = false)
      : documents(std::move(names)), are_entered(by_edge) {}

  std::vector<std::string> documents;
  /// Whether an edge leads into them, so that the query's paths do not start at their roots.
  bool are_entered;
};

/// A query that has upward steps has come to a document that may be a part of another. It starts
/// again with `QueryText::climbs_edges`.
struct Uprooted : std::exception {};

/// The data that one run of a query sees.
struct QueryData {
  std::shared_ptr<Source> source;
  /// Stores what the run has to keep, or throws Conflict to have it run again on newer data.
  /// Without it, the changed documents are an updating query's result.
  std::function<void(const std::vector<DocumentChange>&)> commit;
  /// Adds what the source counted, once the run is over. May be empty.
  std::function<void(Statistics&)> count;
  /// Has the source answer some sites of the query. Only a host that has views needs it.
  std::function<void(std::shared_ptr<views::Answering>)> use;
  /// Has the source throw Unrefreshed for all but these. Only a host that runs calls needs it.
  std::function<void(const Refreshed&)> require;
};

/// The place where a query runs.
struct QueryHost {
  /// Called for each run, with what a source needs to ship stages elsewhere.
  std::function<QueryData(const Query&, const Settings&)> open;
  /// Finds the modules that the request does not bring. May be empty.
  ModuleLoader modules;
  /// Where `--explain` says that the per-document stages run.
  std::string stage_place = "local";
  std::shared_ptr<const std::atomic<bool>> cancelled;
  /// May be empty.
  std::function<std::shared_ptr<views::Host>(const Settings&)> views;
  /// Runs the calls on demand that a query may reach in some documents. May be empty.
  std::function<void(const Unrefreshed&, const Projection&, const Settings&)> refresh;
  /// Only there may a run have to start again.
  bool is_database = false;
};

/// Compiles, runs, serializes and commits. Call it on a QueryThread. The counts are those of the
/// last round, and the time is the median. A thrown Error holds no item, so it outlives the data.
Statistics run_query(const QueryRequest& request, const QueryHost& host, const QueryOutput& output);

}  // namespace pando::store
