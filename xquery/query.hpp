#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "xquery/document_change.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/receiver.hpp"
#include "xquery/query_text.hpp"
#include "xquery/source.hpp"

namespace pando {

struct Navigation;
struct Projection;
struct SerializationOptions;
namespace eval {
struct Plan;
}

/// What the account of a plan may know of a run of it.
struct Outlook {
  /// Where the per-document stages would run.
  std::string stage_place = "local";
  /// Gives the data, to estimate how many documents each stage reads. May be empty.
  std::function<Source&()> source;
  std::vector<std::pair<QName, Sequence>> variables;
  std::optional<std::string> context_document;
};

/// A compiled query. It is immutable: any number of evaluations may share it, on any threads.
class Query {
public:
  /// Throws a located Error. Imports that `text.modules` does not satisfy go to `loader`.
  static Query compile(QueryText text, const ModuleLoader& loader = {});

  /// The text with every module that it imports, which compiles elsewhere with no loader.
  const QueryText& text() const;
  /// What the prolog asks of serialization.
  const SerializationOptions& serialization() const;
  bool updating() const;
  /// What it needs of each document. A Source may leave the rest out.
  const Projection& projection() const;
  const Navigation& navigation() const;
  const std::vector<ViewSite>& sites() const;
  /// The plan, for people.
  std::string explain(const Outlook& outlook = {}) const;

private:
  friend class Evaluation;
  std::shared_ptr<const eval::Plan> plan_;
};

/// Thrown when an evaluation is cancelled or passes its deadline.
struct Interrupted : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// What one run of a query is given, besides its data.
struct Settings {
  /// The context item; or else the URI of a document to take as the context item.
  Item context_item;
  std::optional<std::string> context_document;
  /// Values of external variables, converted to their declared types as arguments would be.
  std::vector<std::pair<QName, Sequence>> variables;

  /// fn:current-dateTime and the implicit timezone. Every peer of a query must use the same.
  std::chrono::system_clock::time_point now = std::chrono::system_clock::now();
  std::chrono::minutes timezone{0};

  /// 0 for one thread a core.
  unsigned threads = 0;
  std::size_t memory_limit = limits::default_query_memory;
  std::optional<std::chrono::steady_clock::time_point> deadline;
  /// Set from any thread to interrupt.
  std::shared_ptr<const std::atomic<bool>> cancelled;

  /// Takes the lines of fn:trace, and hints for the user, one call at a time.
  std::function<void(std::string_view)> notify;
};

/// Throws Interrupted if an evaluation is cancelled or past its deadline.
void check_interrupt(const Settings& settings);

/// One run of a query. The items that it gives, and an Error's value, are valid while it lives.
/// Deep recursion needs the stack of a QueryThread; on a smaller one it is an earlier XPDY0130.
class Evaluation {
public:
  Evaluation(const Query& query, Source& source, Settings settings = {});
  ~Evaluation();

  /// Streams the result.
  void run(Output& output);
  Sequence run();
  /// After a run of an updating query: the documents that it changes, in name order.
  const std::vector<DocumentChange>& changes() const;

  /// The holder's half of `Source::ship`: runs a stage on one document, giving any number of
  /// batches. Several threads may call it at once, always with the same request.
  void run_stage(const StageRequest& request, const std::string& document, BatchSink sink);

  /// The holder's half of `Source::derive`, which gives one batch for each task.
  void derive(const series::Job& job, const std::vector<series::Task>& tasks, BatchSink sink);

  /// How many documents have been opened here.
  std::size_t documents_read() const;

private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace pando
