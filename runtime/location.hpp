#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "actors/client.hpp"
#include "index/store/store.hpp"
#include "runtime/command.hpp"

/// Where a command works: `--db`, `--peer`, or what the environment says.
namespace pando::runtime {

/// A command's own options, followed by `--db`, `--peer` and `--tls`.
std::vector<Option> with_location(std::vector<Option> options);

/// The peers, as typed, of `--peer`; or of PANDO_PEER unless `--db` is given.
std::optional<std::string> peer_addresses(const Arguments& arguments);

/// The value of an option that takes `HOST:PORT[,HOST:PORT...]`. Throws UsageError.
std::vector<actors::Address> parse_addresses(std::string_view option, std::string_view text);

Option allow_call_option();
/// Its values. Throws UsageError for one that is no prefix of URLs.
std::vector<std::string> allowed_calls(const Arguments& arguments);

Option tls_option();
/// Those of `--tls` or PANDO_TLS. `usual` is the role to take from a folder that has all three.
std::optional<actors::Credentials> credentials(const Arguments& arguments, actors::Role usual);
/// To the peers of `--peer` or PANDO_PEER. Throws UsageError without any.
std::unique_ptr<actors::Client> connect(const Arguments& arguments,
                                        actors::Role usual = actors::Role::writer);

/// That of `--db`, of PANDO_DB, or `./pando.db`.
std::string database_folder(const Arguments& arguments);

/// The peers if there are any, and else the folder.
std::unique_ptr<store::Database> open_database(const Arguments& arguments, store::Store::Mode mode);

}  // namespace pando::runtime
