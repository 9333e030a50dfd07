#include "runtime/network_database.hpp"

#include "actors/client.hpp"
#include "runtime/command.hpp"
#include "xquery/model/column.hpp"

namespace pando::runtime {

std::vector<actors::Address> parse_addresses(std::string_view option, std::string_view text) {
  try {
    return actors::Address::parse_list(text);
  } catch (const std::invalid_argument& fault) {
    throw UsageError(fmt::format("{}: {}", option, fault.what()));
  }
}

std::unique_ptr<store::Database> open_network_database(const std::vector<actors::Address>& peers) {
  const char* const temporary = std::getenv("TMPDIR");
  GrowableMemory::spill_to(temporary != nullptr ? temporary : "/var/tmp");
  return std::make_unique<actors::Client>(peers);
}

}  // namespace pando::runtime
