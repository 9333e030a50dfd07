#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "xquery/model/callback.hpp"
#include "xquery/model/joined_pattern.hpp"

namespace pando {

class Replicas;

namespace series {
class Track;
struct Job;
struct Task;
}  // namespace series

/// One of the per-document parts of a compiled query. Equal query texts give equal numbers.
enum class StageId : std::uint32_t {};

/// A per-document part of a query, to run on each of some documents.
struct StageRequest {
  StageId stage{};
  /// The values that the stage uses from the rest of the query, encoded.
  std::string bindings;
};

/// What a document must be like for a stage to give anything: it matches one of the patterns.
struct Sieve {
  std::vector<TreePattern> patterns;
  /// Whether the query reads no other data, and this only once.
  bool alone = false;
};

/// The documents of a collection that an index could not rule out.
struct Candidates {
  /// Sorted.
  std::vector<std::string> names;
  /// About how many the collection has; 0 if that is not known.
  std::uint64_t among = 0;
  /// What found them, for people.
  std::string method;
};

/// A stage that gives rows, with its documents. See eval/row_join.hpp.
struct JoinSide {
  StageRequest stage;
  std::vector<std::string> documents;
};

struct JoinRequest {
  JoinSide left;
  JoinSide right;
  /// Whether the left rows that have no match are wanted too.
  bool outer = false;
};

/// Takes the encoded batches of a stage's result; returns false to ask for no more.
using BatchSink = Callback<bool(std::string_view batch)>;

/// The data that one query sees: files, a database or a network. It is all that the engine knows of
/// the world, and is called from several threads at once. The defaults offer nothing.
///
/// What a query may catch, such as a missing document, is an Error. Data that exists but is out of
/// reach must be another exception.
class Source {
public:
  virtual ~Source() = default;

  /// The name of the document that `doc(uri)` means, whether or not it exists.
  virtual std::string resolve(std::string_view uri, std::string_view base_uri);
  /// The document, with `name` as the name of its table. FODC0002 if there is none. The engine
  /// keeps what it opens, but may open a name again, and must then get the same content.
  virtual TableRef open(const std::string& name);
  /// The names in a collection, sorted. No `uri` means the default collection.
  virtual std::vector<std::string> collection(std::optional<std::string_view> uri,
                                              std::string_view base_uri);
  /// The same, but for documents that an index shows not to pass. Nothing if all must be read.
  virtual std::optional<Candidates> candidates(std::optional<std::string_view> uri,
                                               std::string_view base_uri, const Sieve& sieve);

  /// The tuples of one of the sites in `QueryText::viewed`, in its order. False if the sink stopped
  /// it.
  virtual bool match(std::uint32_t site, TupleSink sink);

  /// pando:version: a version of a document, as a nameless table. FODC0002 if none is kept.
  virtual TableRef version(const std::string& name, std::uint64_t number);
  /// pando:ref: text that is equal for equal nodes, and from which `value` makes a copy.
  virtual std::string reference(Node node);
  /// pando:value: a nameless table. FODC0002 if the value is not kept.
  virtual TableRef value(std::string_view reference);

  /// ts:series: the same for the same name. FODC0002 if there is none.
  virtual std::shared_ptr<const series::Track> track(std::string_view name);

  /// Null if no document can have external edges.
  virtual Replicas* replicas() { return nullptr; }

  struct Resource {
    std::string bytes;
    /// The encoding that came with it, if any.
    std::string encoding;
  };
  /// What fn:unparsed-text and fn:json-doc read. FOUT1170 if there is none.
  virtual Resource read(std::string_view uri, std::string_view base_uri);
  /// Whether fn:parse-xml may `read` external general entities, as it may DTDs.
  virtual bool allows_external_entities() const { return false; }
  /// The environment variables that a query may see.
  virtual std::vector<std::pair<std::string, std::string>> environment();

  /// Whether stages should go to `ship` rather than run here on opened documents.
  virtual bool distributed() const { return false; }
  /// Those among the documents listed so far that must not go to `ship`, sorted.
  virtual std::vector<std::string> kept_here() { return {}; }
  /// Has `Evaluation::run_stage` called for each document where it lies, and passes the batches on
  /// in the order of `documents`.
  virtual void ship(const StageRequest& request, const std::vector<std::string>& documents,
                    BatchSink sink);
  /// Has peers deal out the rows of both sides by their keys, and join a part each. It passes on
  /// the batches of all parts, and returns false if they are not complete.
  virtual bool repartition(const JoinRequest& request, BatchSink sink);
  /// Has `Evaluation::derive` called for each task where its segment lies, and passes the results
  /// on in order.
  virtual void derive(const series::Job& job, const std::vector<series::Task>& tasks,
                      BatchSink sink);
};

}  // namespace pando
