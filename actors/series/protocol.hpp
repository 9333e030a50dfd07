#pragma once

#include "actors/query/protocol.hpp"
#include "xquery/series/job.hpp"

/// How series are computed and cached. They are stored as scattered documents are. What is cached
/// lies under the hash of all that it came from, so it is never stale, and nothing that is said
/// about it has to arrive or to be true.
namespace pando::actors {

/// A peer, and the parts of something that it has in its cache.
struct Notice {
  PeerId peer{};
  /// Sorted.
  std::vector<std::uint32_t> parts;
};

struct Advertise {
  /// The root of a series, whose parts are its segments; or the hash of a job, with its tasks.
  store::Hash topic;
  Notice notice;
};

struct Consult {
  store::Hash topic;
};

struct Notices {
  std::vector<Notice> notices;
};

struct RunSeries {
  Circumstances circumstances;
  series::Job job;
  /// One for each track of the job.
  std::vector<store::Binding> versions;
  std::vector<series::Task> tasks;
  /// If results may be taken from the cache and kept there: the job's hash, and the tasks' numbers.
  std::optional<store::Hash> topic;
  std::vector<std::uint32_t> parts;
};

using series_actor = caf::typed_actor<
    // At a holder of the name of a series: remembers a notice for some minutes.
    call<Done(Advertise)>,
    // Returns some of the notices of a topic, drawn at random.
    call<Notices(Consult)>,
    // Spawns a stage, which streams the result of each task in order, and then a summary.
    call<Outlet(RunSeries)>>;

}  // namespace pando::actors
