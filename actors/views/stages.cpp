#include "actors/views/stages.hpp"

#include "actors/query/stage_pipe.hpp"
#include "actors/views/peer_host.hpp"
#include "actors/views/registry.hpp"
#include "index/views/execution.hpp"
#include "index/views/filling.hpp"
#include "index/views/service.hpp"
#include "xquery/model/memory_budget.hpp"

namespace pando::actors {
namespace {

using Verb = views::Order::Verb;

/// A host whose work ends when its pipe is closed.
class Stage {
public:
  Stage(const Site& site, const std::shared_ptr<Pipe>& pipe)
      : host(site, until_closed(pipe)), pipe_(*pipe) {}

  bool write(Frame::Kind kind, std::string_view bytes) {
    if (!pipe_.write(kind, bytes)) {
      check_interrupt(host.settings());
    }
    return true;
  }

  store::QueryOutput output() { return output_to(pipe_, host.settings()); }

  void finish(const store::Statistics& statistics) { write_summary(pipe_, statistics); }

  void finish() {
    store::Statistics statistics;
    host.count(statistics);
    finish(statistics);
  }

  PeerHost host;

private:
  Pipe& pipe_;
};

void list(const views::Order& order, Stage& stage) {
  std::map<std::string, views::Status> all;
  std::map<PeerId, std::vector<std::string>> keepers;
  stage.host.checkout()->list(std::string(store::view_prefix), [&](const store::Binding& binding) {
    const Registration view = registration_in(binding).value();
    keepers[view.keeper].push_back(view.name);
  });
  for (const auto& [keeper, names] : keepers) {
    std::map<std::string, views::Status> theirs;
    std::string fault = "its keeper does not have it: drop it";
    try {
      stage.host.stream(keeper, RunOrder{order, true}, [&theirs](const Frame& frame) {
        const auto status = store::codec::decode<views::Status>(frame.bytes);
        theirs[status.name] = status;
        return true;
      });
    } catch (const Unreachable& failure) {
      fault = failure.what();
    }
    for (const std::string& name : names) {
      all[name] =
          theirs.contains(name)
              ? theirs[name]
              : views::Status{.name = name, .keeper = stage.host.name_of(keeper), .fault = fault};
    }
  }
  for (const auto& [name, status] : all) {
    stage.write(Frame::Kind::data, store::codec::encode(status));
  }
}

/// For a view whose keeper has not done it. That drops its tuples when it next looks after them.
void drop_in_absence(const Registration& absent, PeerHost& host) {
  unregister_view(*host.checkout(), absent.name, absent.view);
  for (const views::View& view : host.look_up({views::key_of_all})) {
    if (view.id == absent.view) {
      host.renounce(view);
    }
  }
}

void forward(const views::Order& order, Stage& stage) {
  views::check_view_name(order.name);
  const std::string name = register_name(order.name);
  const std::optional<Registration> view =
      registration_in({name, stage.host.checkout()->current(name)});
  if (!view) {
    views::raise_no_view(order.name);
  }
  try {
    stage.host.stream(view->keeper, RunOrder{order, true}, [&stage](const Frame& frame) {
      return stage.write(frame.kind, frame.bytes);
    });
  } catch (const std::runtime_error&) {
    if (order.verb != Verb::drop) {
      throw;
    }
    drop_in_absence(*view, stage.host);
  }
}

void look_after(const views::View& view, PeerHost& host) {
  const std::string name = register_name(view.name);
  const store::Binding binding{name, host.checkout()->current(name)};
  if (binding.version.number == store::VersionNumber{}) {
    host.claim(view);  // it was made before its folder founded the network
  } else if (const auto registered = registration_in(binding);
             !registered || registered->view != view.id) {
    host.renounce(view);
    return erase_view(host.store(), view.id);
  }
  catch_up(host, view);
}

}  // namespace

void run_stage(const Site& site, const RunOrder& request, const std::shared_ptr<Pipe>& pipe) {
  Stage stage(site, pipe);
  const views::Order& order = request.order;
  if (request.is_forwarded || order.verb == Verb::create) {
    return stage.finish(perform(order, stage.host, stage.output()));
  }
  order.verb == Verb::list ? list(order, stage) : forward(order, stage);
  stage.finish();
}

void run_stage(const Site& site, const RunExtraction& request, const std::shared_ptr<Pipe>& pipe) {
  Stage stage(site, pipe);
  stage.host.Host::extract(request.view, request.documents, [&stage](views::Extract extract) {
    stage.write(Frame::Kind::data, store::codec::encode(extract));
  });
  stage.finish();
}

void run_stage(const Site& site, const RunViewPlan& request, const std::shared_ptr<Pipe>& pipe) {
  MemoryBudget budget(request.memory_limit);
  const MemoryBudget::Scope scope(budget);
  Stage stage(site, pipe);
  views::Execution(stage.host, request.documents)
      .serve(request.plan,
             [&stage](std::string_view page) { return stage.write(Frame::Kind::data, page); });
  stage.finish();
}

void look_after_views(const Site& site, const std::shared_ptr<Pipe>& pipe) {
  Stage stage(site, pipe);
  std::exception_ptr failure;
  const std::vector<views::Definition> all = views::definitions(site.store.snapshot().records());
  for (const views::Definition& definition : all) {
    try {
      look_after(definition.view, stage.host);
    } catch (const Unreachable&) {
      failure = std::current_exception();
    } catch (const Error&) {
      // It is too large, as whoever reads it is told.
    } catch (const store::StoreFailure&) {
      // The same goes for a full disk.
    }
  }
  if (failure) {
    std::rethrow_exception(failure);
  }
}

}  // namespace pando::actors
