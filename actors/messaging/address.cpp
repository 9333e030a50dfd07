#include "actors/messaging/address.hpp"

#include <charconv>
#include <stdexcept>

#include <arpa/inet.h>

#include "xquery/model/error.hpp"

namespace pando::actors {

Address Address::parse(std::string_view text) {
  const std::size_t colon = text.rfind(':');
  const std::string_view port = colon == text.npos ? "" : text.substr(colon + 1);
  std::string_view host = text.substr(0, colon);
  if (host.starts_with('[') && host.ends_with(']')) {
    host = host.substr(1, host.size() - 2);
  }

  Address address{std::string(host.empty() ? "127.0.0.1" : host)};
  const auto [end, fault] = std::from_chars(port.begin(), port.end(), address.port);
  if (fault != std::errc() || end != port.end() || host.find_first_of(" /,") != host.npos) {
    throw std::invalid_argument(
        fmt::format("'{}' is not an address such as 127.0.0.1:7400", excerpt(text)));
  }
  return address;
}

std::vector<Address> Address::parse_list(std::string_view text) {
  std::vector<Address> addresses;
  for (std::size_t comma = 0; (comma = text.find(',')) != text.npos;) {
    addresses.push_back(parse(text.substr(0, comma)));
    text.remove_prefix(comma + 1);
  }
  addresses.push_back(parse(text));
  return addresses;
}

std::string Address::text() const {
  return host.find(':') == host.npos ? fmt::format("{}:{}", host, port)
                                     : fmt::format("[{}]:{}", host, port);
}

bool Address::loopback() const {
  in_addr numeric{};
  if (inet_pton(AF_INET, host.c_str(), &numeric) == 1) {
    return ntohl(numeric.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
  }
  return host == "localhost" || host == "::1";
}

bool Address::wildcard() const {
  return host == "0.0.0.0" || host == "::";
}

}  // namespace pando::actors
