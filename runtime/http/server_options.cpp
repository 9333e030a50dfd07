#include <array>

#include <fmt/format.h>
#include <unistd.h>

#include "runtime/http/server.hpp"
#include "runtime/location.hpp"

namespace pando::runtime::http {

std::vector<Option> server_options() {
  return {
      {"--http", "HOST:PORT", "Serve HTTP and the console here"},
      {"--http-cert", "FILE", "The certificate chain for HTTPS, which is needed beyond loopback"},
      {"--http-key", "FILE", "Its private key"},
      {"--http-host", "NAME", "Another name by which HTTP clients may ask for it", true},
      {"--http-max-body", "SIZE", "The largest body of a request (64M)"}};
}

std::optional<ServerOptions> ServerOptions::of(const Arguments& arguments) {
  const std::optional<std::string> text = arguments.value("--http");
  if (!text) {
    return std::nullopt;
  }
  const std::vector<actors::Address> addresses = parse_addresses("--http", *text);
  ServerOptions options{addresses.front(), arguments.value("--db").value_or(""),
                        arguments.value("--http-cert").value_or(""),
                        arguments.value("--http-key").value_or(""),
                        arguments.values("--http-host")};
  if (addresses.size() > 1 || options.certificate.empty() != options.key.empty()) {
    throw UsageError("--http takes one address, and --http-cert and --http-key go together");
  }
  if (!options.listen.loopback() && options.certificate.empty()) {
    throw UsageError(
        fmt::format("anyone on the way to {} could read the tokens: give --http-cert and "
                    "--http-key for TLS, or listen on 127.0.0.1",
                    options.listen.text()));
  }
  options.most_body_bytes = arguments.size("--http-max-body").value_or(options.most_body_bytes);
  options.hosts.insert(options.hosts.end(), {"localhost", options.listen.host});
  if (std::array<char, 256> own{};
      !options.listen.loopback() && gethostname(own.data(), own.size() - 1) == 0) {
    options.hosts.emplace_back(own.data());
  }
  return options;
}

}  // namespace pando::runtime::http
