#include "runtime/commands/data_commands.hpp"
#include "runtime/data_options.hpp"
#include "runtime/differences.hpp"
#include "runtime/location.hpp"
#include "runtime/terminal.hpp"

namespace pando::runtime {
namespace {

ExitStatus diff(const Arguments& arguments) {
  const auto start = std::chrono::steady_clock::now();
  const auto number = [&arguments](std::size_t operand) {
    return store::VersionNumber{
        whole_number("a version", arguments.operands[operand], 1, UINT64_MAX)};
  };
  const std::array numbers{number(1), number(2)};
  const std::string name = document_name(arguments.operands.front());
  const auto key = key_of(arguments);
  const auto database = open_database(arguments, store::Store::Mode::existing);
  const std::shared_ptr<store::Checkout> checkout = database->checkout();
  Listing listing(arguments.has("--json"));
  for_each_difference(*checkout, name, numbers, key,
                      [&listing](const store::Difference& difference) {
                        listing.add(listing.is_json() ? json_of(difference) : line_of(difference));
                      });
  listing.finish();
  if (arguments.has("--stats")) {
    store::Statistics statistics{.documents_read = 2};
    checkout->count(statistics);
    print_statistics(statistics, start);
  }
  return ExitStatus::done;
}

}  // namespace

Command diff_command() {
  return {.name = "diff",
          .summary = "Print the paths that differ between two versions of a document",
          .operands = "NAME N M",
          .least_operands = 3,
          .most_operands = 3,
          .options =
              with_location({key_option(), {"--json", "", "Answer in JSON"}, statistics_option()}),
          .example = "pando diff /plays/hamlet.xml 1 2 --db library",
          .run = diff};
}

}  // namespace pando::runtime
