#include "actors/messaging/probe.hpp"

#include <array>
#include <cerrno>
#include <memory>
#include <system_error>

#include <netdb.h>
#include <sys/socket.h>
#include <unistd.h>

#include "index/store/failure.hpp"

namespace pando::actors {
namespace {

/// 0, or the error number.
int try_connect(const addrinfo& target, std::chrono::milliseconds timeout) {
  const int socket = ::socket(target.ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (socket < 0) {
    return errno;
  }
  // On Linux the timeout for sending also bounds connecting.
  const timeval limit{timeout.count() / 1000, timeout.count() % 1000 * 1000};
  setsockopt(socket, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit);
  const int fault = connect(socket, target.ai_addr, target.ai_addrlen) == 0 ? 0 : errno;
  close(socket);
  return fault == EINPROGRESS ? ETIMEDOUT : fault;
}

}  // namespace

std::string probe(const Address& address, std::chrono::milliseconds timeout) {
  const addrinfo hints{.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  const std::string port = std::to_string(address.port);
  if (const int fault = getaddrinfo(address.host.c_str(), port.c_str(), &hints, &found)) {
    throw store::Unreachable(gai_strerror(fault));
  }
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> targets(found, freeaddrinfo);

  int fault = 0;
  for (const addrinfo* target = found; target; target = target->ai_next) {
    fault = try_connect(*target, timeout);
    if (fault == 0) {
      std::array<char, NI_MAXHOST> host{};
      getnameinfo(target->ai_addr, target->ai_addrlen, host.data(), host.size(), nullptr, 0,
                  NI_NUMERICHOST);
      return host.data();
    }
  }
  throw store::Unreachable(std::generic_category().message(fault));
}

}  // namespace pando::actors
