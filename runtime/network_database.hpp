#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "actors/messaging/address.hpp"
#include "index/database/database.hpp"

namespace pando::runtime {

/// The value of an option that takes `HOST:PORT[,HOST:PORT...]`. Throws UsageError.
std::vector<actors::Address> parse_addresses(std::string_view option, std::string_view text);

/// A network, through the first of these peers that answers.
std::unique_ptr<store::Database> open_network_database(const std::vector<actors::Address>& peers);

}  // namespace pando::runtime
