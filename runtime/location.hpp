#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "index/database/database.hpp"
#include "index/store/store.hpp"
#include "runtime/command.hpp"

/// Where a command works: `--db`, `--peer`, or what the environment says.
namespace pando::runtime {

/// A command's own options, followed by `--db` and `--peer`.
std::vector<Option> with_location(std::vector<Option> options);

/// The peers, as typed, of `--peer`; or of PANDO_PEER unless `--db` is given.
std::optional<std::string> peer_addresses(const Arguments& arguments);

/// That of `--db`, of PANDO_DB, or `./pando.db`.
std::string database_folder(const Arguments& arguments);

/// The peers if there are any, and else the folder.
std::unique_ptr<store::Database> open_database(const Arguments& arguments, store::Store::Mode mode);

}  // namespace pando::runtime
