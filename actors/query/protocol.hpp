#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "actors/channel/protocol.hpp"
#include "actors/storage/protocol.hpp"
#include "index/query/request.hpp"

/// How a query runs. The peer that is asked coordinates: it pins a version of each document, has
/// the per-document parts run where the documents lie, and does the rest itself. Each coordinator
/// and each stage is an outlet actor over threads of its own, so closing its stream cancels it, and
/// all that it started in turn.
namespace pando::actors {

struct RunQuery {
  /// Its text holds every module that it imports.
  store::QueryRequest request;
  /// The peer sets it for a reader, too.
  bool read_only = false;
};

/// What every part of one evaluation must agree on.
struct Circumstances {
  QueryText text;
  /// Since 1970.
  std::chrono::nanoseconds now{};
  std::chrono::minutes timezone{};
  unsigned threads = 0;
  std::size_t memory_limit = 0;
};

/// One of the parts into which the rows of a join are dealt by their keys.
struct Part {
  std::uint32_t number = 0;
  std::uint32_t count = 0;
};

struct RunStage {
  Circumstances circumstances;
  StageRequest stage;
  std::vector<store::Binding> documents;
  /// If only the rows of one part are wanted.
  std::optional<Part> part;
};

struct RunJoin {
  static constexpr std::uint32_t most_parts = 8;

  struct Side {
    StageRequest stage;
    std::vector<Located> documents;
  };

  Circumstances circumstances;
  Side left;
  Side right;
  bool outer = false;
  Part part;
};

struct ListPaths {
  std::string pattern;
};

using query_actor = caf::typed_actor<
    // Spawns a coordinator, which streams the serialized result and notes, and then a summary.
    call<Outlet(RunQuery)>,
    // Spawns a stage, which streams each document's batches and a boundary, in the order given, and
    // then a summary. An error ends the stream at the place of its document.
    call<Outlet(RunStage)>,
    // Spawns a stage that takes its part of both sides from their holders, and streams the pairs.
    call<Outlet(RunJoin)>,
    // Spawns a coordinator, which streams the lines of `pando paths`, and then a summary.
    call<Outlet(ListPaths)>>;

}  // namespace pando::actors
