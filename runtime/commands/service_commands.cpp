#include <fmt/format.h>

#include "index/active/services.hpp"
#include "runtime/commands/data_commands.hpp"
#include "runtime/data_options.hpp"
#include "runtime/location.hpp"
#include "runtime/query_request.hpp"
#include "runtime/subcommand.hpp"
#include "runtime/terminal.hpp"
#include "xquery/eval/query_thread.hpp"
#include "xquery/formats/query_file.hpp"

namespace pando::runtime {
namespace {

using active::Service;
using Mode = store::Store::Mode;

void add(const Arguments& arguments) {
  const std::string& name = arguments.operands[1];
  Arguments of_query = arguments;
  of_query.operands = {arguments.operands.back()};
  store::Write write;
  QueryThread([&] {
    write = Service::compile(query_request(of_query).text, file_module_loader()).write_as(name);
  }).join();
  store::Statistics cost;
  const store::WriteResult result =
      open_database(arguments, Mode::create)->write({write}, cost).front();
  print(fmt::format("stored the service {} as version {}{}\n", name, count_of(result.version),
                    result.changed ? "" : " (unchanged)"));
}

void list(const Arguments& arguments) {
  const auto database = open_database(arguments, Mode::existing);
  const std::shared_ptr<store::Checkout> checkout = database->checkout();
  Listing listing(arguments.has("--json"));
  for (const std::string& name : active::service_names(*checkout)) {
    listing.add(listing.is_json() ? json_of(name, Service::load(*checkout, name)) : name);
  }
  listing.finish();
}

void remove(const Arguments& arguments) {
  const std::string& name = arguments.operands[1];
  store::Statistics cost;
  if (!open_database(arguments, Mode::existing)
           ->write({{active::stored_name(name)}}, cost)
           .front()
           .changed) {
    active::raise_no_service(name);
  }
}

ExitStatus service(const Arguments& arguments) {
  static const Subcommand all[] = {
      {"add", "NAME (EXPR | -f FILE)", 2, {"--file", "--encoding", "--ns"}},
      {"ls", "", 0, {"--json"}},
      {"rm", "NAME", 1}};
  constexpr void (*actions[])(const Arguments&) = {add, list, remove};
  actions[pick_subcommand("service", all, arguments)](arguments);
  return ExitStatus::done;
}

ExitStatus call(const Arguments& arguments) {
  store::QueryRequest request = query_request(arguments);
  const auto database = open_database(arguments, Mode::existing);
  request.text =
      Service::load(*database->checkout(), arguments.operands.front()).text_for(request.text);
  request.service = arguments.operands.front();
  store::Statistics statistics;
  QueryThread([&] { statistics = database->query(request, {}, {print, warn}, nullptr); }).join();
  if (arguments.has("--stats")) {
    print_statistics(statistics);
  }
  return ExitStatus::done;
}

}  // namespace

Command service_command() {
  return {
      .name = "service",
      .summary = "Add, list or remove named queries, which users and documents can call",
      .operands = "(add NAME (EXPR | -f FILE) | ls | rm NAME)",
      .least_operands = 1,
      .most_operands = 3,
      .options = with_location({
          {"-f,--file", "FILE", "add: read the query from a file, or from standard input for -"},
          {"--encoding", "NAME", "add: that of the file, if it is not UTF-8"},
          {"--ns", "PREFIX=URI", "add: bind a prefix; =URI sets the default element namespace",
           true},
          {"--json", "", "ls: answer in JSON"},
      }),
      .example = "pando service add hotels 'collection()//resort[name = $resort]//hotel' --db ski",
      .run = service};
}

Command call_command() {
  std::vector<Option> options = query_options();
  std::erase_if(options, [](const Option& it) { return it.spelling == "-f,--file"; });
  options.push_back(statistics_option());
  return {.name = "call",
          .summary = "Run a service",
          .operands = "NAME",
          .least_operands = 1,
          .most_operands = 1,
          .options = with_location(std::move(options)),
          .example = "pando call hotels --var resort=Aspen --db ski",
          .run = call};
}

}  // namespace pando::runtime
