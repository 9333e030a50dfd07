#include "actors/query/stage.hpp"

#include <list>

#include "actors/query/peer_checkout.hpp"
#include "actors/query/sequencer.hpp"
#include "index/database/document_source.hpp"
#include "xquery/eval/query_thread.hpp"
#include "xquery/model/parallel.hpp"

namespace pando::actors {
namespace {

/// The coordinator watches the deadline, and closes the stream when it passes.
Settings settings_for(const Circumstances& circumstances, const std::shared_ptr<Pipe>& pipe) {
  Settings settings;
  settings.now = std::chrono::system_clock::time_point(circumstances.now);
  settings.timezone = circumstances.timezone;
  settings.threads = circumstances.threads;
  settings.memory_limit = circumstances.memory_limit;
  settings.cancelled = {pipe, &pipe->closed()};
  settings.notify = [pipe](std::string_view line) { pipe->write(Frame::Kind::note, line); };
  return settings;
}

void work_through(const RunStage& request, Evaluation& evaluation, Sequencer& sequencer) {
  while (const std::optional<std::size_t> index = sequencer.take()) {
    std::optional<Failure> failure;
    try {
      evaluation.run_stage(request.stage, request.documents[*index].name,
                           [&](std::string_view batch) { return sequencer.add(*index, batch); });
    } catch (const std::exception&) {
      failure = Failure::current();
    }
    sequencer.finish(*index, std::move(failure));
  }
}

}  // namespace

void run_stage(const Site& site, const RunStage& request, const std::shared_ptr<Pipe>& pipe) {
  const Settings settings = settings_for(request.circumstances, pipe);
  const auto checkout = std::make_shared<PeerCheckout>(site, settings, false);
  for (const auto& [name, version] : request.documents) {
    checkout->pin({name, version});
  }
  const Query query = Query::compile(request.circumstances.text);
  store::DocumentSource source(checkout, query, settings);
  Evaluation evaluation(query, source, settings);

  Sequencer sequencer(*pipe, request.documents.size());
  const auto work = [&] { work_through(request, evaluation, sequencer); };
  const std::size_t threads = std::min<std::size_t>(
      {thread_count(settings.threads), thread_count(0), request.documents.size()});
  std::list<QueryThread> others;
  while (others.size() + 1 < threads) {
    others.emplace_back(work);
  }
  work();
  for (QueryThread& thread : others) {
    thread.join();
  }

  store::Statistics statistics;
  source.count(statistics);
  pipe->write(Frame::Kind::summary, wire::encode(statistics).bytes);
}

}  // namespace pando::actors
