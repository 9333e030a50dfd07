#include "actors/query/stage.hpp"

#include <list>
#include <thread>

#include "actors/messaging/turns.hpp"
#include "actors/query/peer_checkout.hpp"
#include "actors/query/sequencer.hpp"
#include "actors/query/stage_pipe.hpp"
#include "index/database/document_source.hpp"
#include "xquery/eval/query_thread.hpp"
#include "xquery/eval/row_join.hpp"
#include "xquery/model/parallel.hpp"

namespace pando::actors {
namespace {

std::shared_ptr<PeerCheckout> checkout_of(const Site& site, const RunStage& request,
                                          const Settings& settings) {
  auto checkout = std::make_shared<PeerCheckout>(site, settings, false);
  for (const auto& [name, version] : request.documents) {
    checkout->pin({name, version});
  }
  return checkout;
}

class StageRun {
public:
  StageRun(const Site& site, const RunStage& request, const Settings& settings)
      : request_(request),
        query_(Query::compile(request.circumstances.text)),
        source_(checkout_of(site, request, settings), query_, settings),
        evaluation_(query_, source_, settings) {}

  /// Calls `work` on each of the threads that the query allows.
  void on_all_threads(const std::function<void()>& work) const {
    const std::size_t threads = std::min<std::size_t>(
        {thread_count(request_.circumstances.threads), thread_count(0), request_.documents.size()});
    std::list<QueryThread> others;
    while (others.size() + 1 < threads) {
      others.emplace_back(work);
    }
    work();
    for (QueryThread& thread : others) {
      thread.join();
    }
  }

  std::optional<Failure> run(std::size_t document, BatchSink sink) {
    try {
      evaluation_.run_stage(request_.stage, request_.documents[document].name, sink);
      return std::nullopt;
    } catch (const std::exception&) {
      return Failure::current();
    }
  }

  store::Statistics cost() const {
    store::Statistics statistics;
    source_.count(statistics);
    return statistics;
  }

private:
  const RunStage& request_;
  Query query_;
  store::DocumentSource source_;
  Evaluation evaluation_;
};

void stream_all(StageRun& stage, std::size_t documents, Pipe& pipe) {
  Sequencer sequencer(pipe, documents);
  stage.on_all_threads([&] {
    while (const std::optional<std::size_t> index = sequencer.take()) {
      const auto add = [&](std::string_view batch) { return sequencer.add(*index, batch); };
      sequencer.finish(*index, stage.run(*index, add));
    }
  });
  write_summary(pipe, stage.cost());
}

void fill(Spool& spool, StageRun& stage, const RunStage& request, const Settings& settings) {
  spool.shares.resize(request.documents.size());
  std::atomic<std::size_t> next = 0;
  std::atomic<std::size_t> bytes = 0;
  std::mutex failing;
  stage.on_all_threads([&] {
    for (std::size_t index = 0; (index = next++) < spool.shares.size();) {
      eval::RowDealer dealer(request.part.value().count);
      const auto deal = [&](std::string_view batch) {
        check_interrupt(settings);
        if ((bytes += batch.size()) > settings.memory_limit) {
          raise("XPDY0130", "the rows of a join take more memory than the query may use");
        }
        spool.shares[index].push_back(dealer.deal(batch));
        return true;
      };
      if (std::optional<Failure> failure = stage.run(index, deal)) {
        const std::lock_guard lock(failing);
        spool.failure = std::move(failure);
        next = spool.shares.size();
      }
    }
  });
  spool.cost = stage.cost();
}

void await(const Spool& spool, const Pipe& pipe) {
  const auto is_over = [&] { return spool.is_ready || pipe.closed(); };
  if (Turns::are_taken()) {
    Turns::wait_until(is_over);
  }
  while (!is_over()) {
    std::this_thread::sleep_for(2ms);
  }
}

void stream_part(const Site& site, RunStage request, const Settings& settings, Pipe& pipe) {
  const std::uint32_t part = std::exchange(request.part.value().number, 0);
  if (part >= request.part->count || request.part->count > RunJoin::most_parts) {
    throw std::invalid_argument("a join has no such part");
  }
  const std::shared_ptr<Spool> spool =
      site.spools.of(store::Hash::of({wire::encode(request).bytes}));
  const bool fills = !spool->is_claimed.exchange(true);
  if (fills) {
    try {
      StageRun stage(site, request, settings);
      fill(*spool, stage, request, settings);
    } catch (const std::exception&) {
      spool->failure = Failure::current();
    }
    spool->is_ready = true;
  }
  await(*spool, pipe);
  if (pipe.closed() || (spool->failure && spool->failure->kind == Failure::Kind::interrupted)) {
    throw Unreachable("a part of the join was given up");
  }
  if (spool->failure) {
    std::rethrow_exception(spool->failure->exception());
  }
  for (const auto& batches : spool->shares) {
    for (const std::vector<std::string>& shares : batches) {
      if (!shares[part].empty()) {
        pipe.write(Frame::Kind::data, shares[part]);
      }
    }
    pipe.write(Frame::Kind::boundary);
  }
  write_summary(pipe, fills ? spool->cost : store::Statistics());
}

}  // namespace

Settings settings_for(const Circumstances& circumstances, const std::shared_ptr<Pipe>& pipe) {
  Settings settings = until_closed(pipe);
  settings.now = std::chrono::system_clock::time_point(circumstances.now);
  settings.timezone = circumstances.timezone;
  settings.threads = circumstances.threads;
  settings.memory_limit = circumstances.memory_limit;
  settings.notify = [pipe](std::string_view line) { pipe->write(Frame::Kind::note, line); };
  return settings;
}

void run_stage(const Site& site, const RunStage& request, const std::shared_ptr<Pipe>& pipe) {
  const Settings settings = settings_for(request.circumstances, pipe);
  if (request.part) {
    return stream_part(site, request, settings, *pipe);
  }
  StageRun stage(site, request, settings);
  stream_all(stage, request.documents.size(), *pipe);
}

}  // namespace pando::actors
