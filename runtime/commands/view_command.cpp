#include <algorithm>

#include <fmt/format.h>

#include "index/store/codec.hpp"
#include "index/views/order.hpp"
#include "runtime/commands/data_commands.hpp"
#include "runtime/data_options.hpp"
#include "runtime/location.hpp"
#include "runtime/query_request.hpp"
#include "runtime/subcommand.hpp"
#include "runtime/terminal.hpp"
#include "xquery/eval/query_thread.hpp"

namespace pando::runtime {
namespace {

using Verb = views::Order::Verb;

Verb verb_of(const Arguments& arguments) {
  static const Subcommand all[] = {
      {"ls", "", 0, {"--json"}},
      {"read", "NAME", 1, {"--method", "--indent"}},
      {"watch", "NAME", 1, {"--from", "--count", "--json"}},
      {"create", "NAME (EXPR | -f FILE)", 2, {"--file", "--encoding", "--ns"}},
      {"drop", "NAME", 1},
  };
  return static_cast<Verb>(pick_subcommand("view", all, arguments));
}

views::Order order_of(const Arguments& arguments) {
  views::Order order{verb_of(arguments)};
  if (order.verb == Verb::list) {
    return order;
  }
  order.name = arguments.operands[1];
  try {
    views::check_view_name(order.name);
  } catch (const std::invalid_argument& fault) {
    throw UsageError(fault.what());
  }
  order.cursor = arguments.value("--from");
  Arguments of_query = arguments;
  of_query.operands = {arguments.operands.back()};
  store::QueryRequest request = query_request(of_query);
  order.serialization = std::move(request.serialization);
  if (order.verb == Verb::create) {
    order.query = std::move(request.text.main);
    order.namespaces = std::move(request.text.namespaces);
  }
  return order;
}

std::string line_of(const views::Status& view) {
  return view.fault.empty() ? fmt::format("{}\t{}\t{}\t{}\tlag {}", view.name, view.keeper,
                                          counted(view.size.tuples, "tuple"),
                                          counted(view.size.bytes, "byte"), view.lag)
                            : fmt::format("{}\t{}\t{}", view.name, view.keeper,
                                          view.fault.substr(0, view.fault.find('\n')));
}

/// Ends a watch that has given its `--count`.
struct Counted : std::exception {};

ExitStatus view(const Arguments& arguments) {
  const auto start = std::chrono::steady_clock::now();
  const views::Order order = order_of(arguments);
  std::uint64_t events_left = arguments.number("--count", 1, UINT64_MAX).value_or(UINT64_MAX);
  const auto database =
      open_database(arguments, order.verb == Verb::create ? store::Store::Mode::create
                                                          : store::Store::Mode::existing);

  Listing listing(arguments.has("--json"));
  const auto write = [&](std::string_view bytes) {
    if (order.verb == Verb::list) {
      const auto status = store::codec::decode<views::Status>(bytes);
      listing.add(listing.is_json() ? json_of(status) : line_of(status));
    } else if (order.verb == Verb::watch) {
      print(json_of(store::codec::decode<views::Event>(bytes)) + '\n');
      if (--events_left == 0) {
        throw Counted();
      }
    } else {
      print(bytes);
    }
  };
  store::Statistics statistics;
  try {
    QueryThread([&] { statistics = database->view(order, {write, warn}); }).join();
  } catch (const Counted&) {
    // The watch has done what was asked.
  }
  if (order.verb == Verb::list) {
    listing.finish();
  }
  if (arguments.has("--stats")) {
    print_statistics(statistics, start);
  }
  return ExitStatus::done;
}

}  // namespace

Command view_command() {
  return {.name = "view",
          .summary = "Create, list, read, watch or drop standing queries, which speed up others",
          .operands = "(create NAME (EXPR | -f FILE) | ls | read NAME | watch NAME | drop NAME)",
          .least_operands = 1,
          .most_operands = 3,
          .options = with_location(
              {{"-f,--file", "FILE",
                "create: read the query from a file, or from standard input for -"},
               {"--encoding", "NAME", "create: that of the file, if it is not UTF-8"},
               {"--ns", "PREFIX=URI",
                "create: bind a prefix; =URI sets the default element namespace", true},
               {"--json", "", "ls: answer in JSON"},
               {"--method", "METHOD", "read: xml, html, xhtml, text, json, adaptive or csv"},
               {"--indent", "", "read: indent the result"},
               {"--from", "CURSOR",
                "watch: go on after this cursor; 'start' gives all that there is first"},
               {"--count", "N", "watch: end after this many events"},
               statistics_option()}),
          .example = "pando view create titles 'collection()//ACT/TITLE' --db library",
          .run = view};
}

}  // namespace pando::runtime
