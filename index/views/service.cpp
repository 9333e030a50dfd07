#include "index/views/service.hpp"

#include "index/store/name.hpp"
#include "index/views/filling.hpp"
#include "index/views/results.hpp"
#include "index/views/watcher.hpp"
#include "xquery/compile/view_definition.hpp"

namespace pando::views {
namespace {

constexpr std::size_t longest_query = 64 << 10;

Definition define(const Order& order, Host& host) {
  check_view_name(order.name);
  if (order.query.text.size() > longest_query) {
    throw std::invalid_argument(
        fmt::format("the query of a view has at most {} bytes", longest_query));
  }
  const JoinedPattern pattern =
      resolved(pattern_of_view({.main = order.query, .namespaces = order.namespaces}));
  for (const JoinedPattern::Tree& tree : pattern.trees) {
    if (tree.origin.uri && !tree.origin.uri->starts_with('/')) {
      throw std::invalid_argument(
          fmt::format("a view cannot have collection('{}'), which differs from peer to peer",
                      *tree.origin.uri));
    }
  }
  return {{ViewId{host.random()}, order.name, host.id(), with_kept_columns(pattern)},
          order.query,
          order.namespaces};
}

void drop(Host& host, const View& view) {
  host.renounce(view);
  erase_view(host.store(), view.id);
}

/// If it is interrupted, or some documents are out of reach, the view stays and lags.
void create(const Order& order, Host& host) {
  const Definition definition = define(order, host);
  const View& view = definition.view;
  const bool is_claimed = host.claim(view);
  try {
    add_view(host.store(), definition, is_claimed);
    host.announce(view);
    catch_up(host, view);
  } catch (const Error&) {
    drop(host, view);
    throw;
  } catch (const store::StoreFailure&) {
    drop(host, view);
    throw;
  }
}

void list(Host& host, const store::QueryOutput& output) {
  const std::vector<Definition> all = definitions(host.store().snapshot().records());
  for (const auto& [view, query, namespaces] : all) {
    Status status{view.name, host.name_of(host.id()), query.text};
    try {
      status.lag = lag_of(host, view).size();
    } catch (const store::Unreachable& failure) {
      status.fault = failure.what();
    }
    if (const auto state = ViewRecords(host.store().snapshot().records(), view.id).state()) {
      status.size = state->size;
      output.write(store::codec::encode(status));
    }
  }
}

store::Statistics read(const Order& order, const Definition& definition, Host& host,
                       const store::QueryOutput& output) {
  const View& view = definition.view;
  catch_up(host, view);
  store::QueryHost results;
  results.cancelled = host.settings().cancelled;
  results.open = [&](const Query&, const Settings&) {
    return store::QueryData{
        std::make_shared<Results>(host, view, all_passages(host.store(), view))};
  };
  store::Statistics statistics =
      run_query({.text = definition.text(), .serialization = order.serialization}, results, output);
  statistics.views_used = {view.name};
  return statistics;
}

}  // namespace

store::Statistics perform(const Order& order, Host& host, const store::QueryOutput& output) {
  store::Statistics statistics;
  if (order.verb == Order::Verb::create) {
    create(order, host);
  } else if (order.verb == Order::Verb::list) {
    list(host, output);
  } else {
    const std::optional<Definition> definition =
        find_definition(host.store().snapshot().records(), order.name);
    if (!definition) {
      raise_no_view(order.name);
    }
    if (order.verb == Order::Verb::read) {
      statistics = read(order, *definition, host, output);
    } else if (order.verb == Order::Verb::watch) {
      watch(host, *definition, order.cursor, output);
    } else {
      drop(host, definition->view);
    }
  }
  host.count(statistics);
  return statistics;
}

}  // namespace pando::views
