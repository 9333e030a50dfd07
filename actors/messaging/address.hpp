#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace pando::actors {

/// Where a peer listens.
struct Address {
  std::string host;
  std::uint16_t port = 0;

  /// `HOST:PORT` or `[IPV6]:PORT`; with no host, loopback. Throws std::invalid_argument.
  static Address parse(std::string_view text);
  /// The same, parted by commas.
  static std::vector<Address> parse_list(std::string_view text);

  std::string text() const;
  /// Whether only this machine can reach it. A name other than `localhost` may be anything.
  bool loopback() const;
  /// Whether it stands for every interface, and so tells no other peer where to connect.
  bool wildcard() const;

  bool operator==(const Address&) const = default;
};

}  // namespace pando::actors
