// A peer in its host's actor system.

#include <filesystem>

#include <caf/actor_system.hpp>
#include <caf/actor_system_config.hpp>
#include <caf/send.hpp>
#include <catch2/catch.hpp>
#include <pando/actors.hpp>

#include "tests/support/temporary_folder.hpp"

namespace pando::embed {

using store::test::TemporaryFolder;

TEST_CASE_METHOD(TemporaryFolder, "faulty options start no peer, and leave no folder") {
  caf::actor_system_config config;
  prepare(config);
  caf::actor_system system(config);
  PeerOptions options{.folder = folder + "/peer"};
  SECTION("no replicas") {
    options.replicas = 0;
  }
  SECTION("a name that is no host") {
    options.name = "a/b";
  }
  CHECK_THROWS_AS(spawn_peer(system, options), std::invalid_argument);
  CHECK_FALSE(std::filesystem::exists(options.folder));
}

TEST_CASE_METHOD(TemporaryFolder, "a folder takes only one peer") {
  caf::actor_system_config config;
  prepare(config);
  caf::actor_system system(config);
  const PeerOptions options{.folder = folder + "/peer"};
  const Session first = spawn_peer(system, options);
  CHECK_THROWS_WITH(spawn_peer(system, options), Catch::Contains("another peer is running"));
  caf::anon_send(first.actor, Stop{});
}

}  // namespace pando::embed
