#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>

#include "index/store/hash.hpp"

/// Who may connect, and what they may then ask. TLS admits whoever has a certificate of the
/// network's authority, and only a peer's certificate is valid for a server. CAF does not tell
/// whose certificate a message came under, so each request also carries the pass of its sender's
/// role.
namespace pando::actors {

/// Each may do all that those before it may.
enum class Role : std::uint8_t { reader, writer, peer };

/// That of a role is a hash of that of the next. Without TLS, everyone has the default.
using Pass = store::Hash;

/// The pass of the role below.
Pass weaker(const Pass& pass);
/// What a peer whose own pass is `own` grants to one that is shown.
std::optional<Role> role_of(const Pass& shown, const Pass& own);

/// The request needs a higher role.
struct Forbidden : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The files of one role.
struct Credentials {
  /// From a role's folder; or from the one that `make_credentials` filled, for `usual`. It throws
  /// unless they are whole, belong together and are valid now.
  static Credentials load(const std::string& folder, Role usual);

  std::string authority_file() const { return folder + "/ca.pem"; }
  std::string certificate_file() const { return folder + "/cert.pem"; }
  std::string key_file() const { return folder + "/key.pem"; }
  std::string pass_file() const { return folder + "/pass"; }

  std::string folder;
  Pass pass;
  bool can_serve = false;
};

const char* folder_name(Role role);

/// Makes a new authority, and a folder of credentials for each role. It overwrites nothing.
void make_credentials(const std::string& folder);

}  // namespace pando::actors
