#include "runtime/http/server.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>

#include "runtime/http/routes.hpp"
#include "runtime/http/tokens.hpp"
#include "xquery/model/error.hpp"

namespace pando::runtime::http {
namespace {

using httplib::Request;
using httplib::Response;

constexpr std::size_t threads = Shared::most_streams + 16;
constexpr std::time_t read_seconds = 10;
/// A reader may stall for this long.
constexpr std::time_t write_seconds = 30;
constexpr const char* any_path = "[\\s\\S]*";

/// What a `*` in the pattern stands for; nothing if the path does not fit.
std::optional<std::string_view> match(std::string_view pattern, std::string_view path) {
  const std::size_t star = pattern.find('*');
  if (star == std::string_view::npos) {
    return path == pattern ? std::optional<std::string_view>("") : std::nullopt;
  }
  const bool fits = path.size() >= pattern.size() && path.starts_with(pattern.substr(0, star)) &&
                    path.ends_with(pattern.substr(star + 1));
  return fits ? std::optional(path.substr(star, path.size() - pattern.size() + 1)) : std::nullopt;
}

const Route& route_for(const Request& request, Response& response) {
  std::string allowed;
  for (const std::span<const Route> routes :
       {query_routes(), view_routes(), document_routes(), status_routes()}) {
    for (const Route& route : routes) {
      if (!match(route.path, request.path)) {
        continue;
      }
      if (route.method == (request.method == "HEAD" ? "GET" : request.method)) {
        return route;
      }
      allowed += fmt::format("{}{}", allowed.empty() ? "" : ", ", route.method);
    }
  }
  if (allowed.empty()) {
    throw Refusal(404, "there is no such route: /openapi.json lists them");
  }
  response.set_header("Allow", allowed);
  throw Refusal(405, "this route takes " + allowed);
}

bool is_address(const std::string& host) {
  in6_addr parsed{};
  return host.starts_with('[')
             ? inet_pton(AF_INET6, host.substr(1, host.size() - 2).c_str(), &parsed) == 1
             : inet_pton(AF_INET, host.c_str(), &parsed) == 1;
}

void send_failure(Response& response) {
  const auto [status, json] = current_failure();
  response.status = status;
  response.set_content(json + '\n', "application/json");
}

std::unique_ptr<httplib::Server> make_server(const ServerOptions& options) {
  if (options.certificate.empty()) {
    return std::make_unique<httplib::Server>();
  }
  auto server =
      std::make_unique<httplib::SSLServer>(options.certificate.c_str(), options.key.c_str());
  if (!server->is_valid() || SSL_CTX_check_private_key(server->ssl_context()) != 1) {
    throw UsageError(fmt::format("{} and {} are not a certificate and its key, in PEM form",
                                 options.certificate, options.key));
  }
  SSL_CTX_set_min_proto_version(server->ssl_context(), TLS1_2_VERSION);
  return server;
}

}  // namespace

class Server::State {
public:
  explicit State(ServerOptions options)
      : options_(std::move(options)),
        tokens_(Tokens::in(options_.folder)),
        server_(make_server(options_)) {
    configure();
    const actors::Address& listen = options_.listen;
    port_ = listen.port == 0 ? server_->bind_to_any_port(listen.host)
            : server_->bind_to_port(listen.host, listen.port) ? listen.port
                                                              : -1;
    if (port_ < 0) {
      throw std::runtime_error(fmt::format(
          "cannot serve HTTP on {}: the port is in use, or the host is not this machine",
          listen.text()));
    }
  }

  ~State() {
    if (shared_) {
      shared_->is_stopping = true;
      server_->stop();
      listening_.join();
    }
  }

  void start(actors::Client& client) {
    shared_.emplace(client);
    listening_ = std::thread([this] { server_->listen_after_bind(); });
    while (!server_->is_running()) {  // before that it could not be stopped
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
  }

  std::string url() const {
    const std::string& host =
        options_.listen.wildcard() ? options_.hosts.back() : options_.listen.host;
    return scheme() + actors::Address{host, static_cast<std::uint16_t>(port_)}.text();
  }

private:
  std::string scheme() const { return options_.certificate.empty() ? "http://" : "https://"; }

  void configure() {
    httplib::Server& server = *server_;
    server.new_task_queue = [] { return std::make_unique<httplib::ThreadPool>(threads).release(); };
    // The default would let a second process share the port.
    server.set_socket_options([](int socket) {
      const int yes = 1;
      setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    });
    // The unread body of a refused request must not be taken for the next request.
    server.set_keep_alive_max_count(1);
    server.set_tcp_nodelay(true).set_read_timeout(read_seconds).set_write_timeout(write_seconds);
    server.set_default_headers({{"Content-Security-Policy", "sandbox; default-src 'none'"},
                                {"X-Content-Type-Options", "nosniff"},
                                {"Referrer-Policy", "no-referrer"},
                                {"Cache-Control", "no-store"}});
    server.set_pre_routing_handler(
        [this](const Request& request, Response& response) { return screen(request, response); });
    server.set_expect_100_continue_handler([this](const Request& request, Response& response) {
      return screen(request, response) == httplib::Server::HandlerResponse::Handled
                 ? response.status
                 : 100;
    });
    server.set_post_routing_handler([this](const Request&, Response& response) {
      ++shared_.value().responses.at(std::clamp(response.status / 100, 0, 5));
    });
    const httplib::Server::Handler plain = [this](const Request& request, Response& response) {
      serve(request, response, nullptr);
    };
    const httplib::Server::HandlerWithContentReader reading =
        [this](const Request& request, Response& response, const httplib::ContentReader& reader) {
          serve(request, response, &reader);
        };
    server.Get(any_path, plain)
        .Post(any_path, reading)
        .Put(any_path, reading)
        .Delete(any_path, reading);
  }

  /// Before any of the body is read.
  httplib::Server::HandlerResponse screen(const Request& request, Response& response) const {
    // The library would send a range as if it were all, and compress a stream as a whole.
    auto& own = const_cast<Request&>(request);
    own.ranges.clear();
    own.headers.erase("Accept-Encoding");
    try {
      check_origin(request);
      check_token(request, route_for(request, response).access, response);
      check_size(request.get_header_value<std::uint64_t>("Content-Length"));
      if (request.is_multipart_form_data()) {
        throw Refusal(415, "send the query or the document as the body, not as a part of a form");
      }
      return httplib::Server::HandlerResponse::Unhandled;
    } catch (const std::exception&) {
      send_failure(response);
      return httplib::Server::HandlerResponse::Handled;
    }
  }

  /// A page elsewhere can make a browser ask, and can point its own name at this machine.
  void check_origin(const Request& request) const {
    const std::string authority = request.get_header_value("Host");
    const std::string host = authority.substr(
        0, authority.find(':', authority.starts_with('[') ? authority.find(']') : 0));
    const auto is_host = [&host](const std::string& name) {
      return strcasecmp(name.c_str(), host.c_str()) == 0;
    };
    const bool is_own_address =
        is_address(host) &&
        (!options_.listen.loopback() || actors::Address::parse(host + ":1").loopback());
    if (!is_own_address && std::ranges::none_of(options_.hosts, is_host)) {
      throw Refusal(403,
                    fmt::format("this peer is not known as '{}': see --http-host", excerpt(host)));
    }
    const std::string origin = request.get_header_value("Origin");
    if (request.has_header("Origin") && origin != scheme() + authority &&
        origin != "https://" + authority) {
      throw Refusal(403, "a page of another origin may not use this peer");
    }
  }

  Access access_of(const Request& request) const {
    const std::string header = request.get_header_value("Authorization");
    const std::string shown =
        strncasecmp(header.c_str(), "Bearer ", 7) == 0 ? header.substr(7) : "";
    return is_token(shown, tokens_.writer)   ? Access::writer
           : is_token(shown, tokens_.reader) ? Access::reader
                                             : Access::anyone;
  }

  void check_token(const Request& request, Access needed, Response& response) const {
    const Access access = access_of(request);
    if (access == Access::anyone && access < needed) {
      response.set_header("WWW-Authenticate", "Bearer");
      throw Refusal(401,
                    "give 'Authorization: Bearer TOKEN', with writer.token or reader.token of the "
                    "peer's folder");
    }
    if (access < needed) {
      throw Refusal(403, "this token may only read");
    }
  }

  void check_size(std::uint64_t bytes) const {
    if (bytes > options_.most_body_bytes) {
      throw Refusal(413, fmt::format("a body has at most {} bytes: see --http-max-body",
                                     options_.most_body_bytes));
    }
  }

  std::string body_of(const Request& request, const httplib::ContentReader* reader) const {
    std::string body;
    const bool has_body = reader != nullptr && (request.has_header("Content-Length") ||
                                                request.has_header("Transfer-Encoding"));
    const bool is_whole = !has_body || (*reader)([&](const char* bytes, std::size_t size) {
      return body.append(bytes, size).size() <= options_.most_body_bytes;
    });
    check_size(body.size());
    if (!is_whole) {
      throw Refusal(400, "the body broke off");
    }
    return body;
  }

  void serve(const Request& request, Response& response, const httplib::ContentReader* reader) {
    try {
      const Route& route = route_for(request, response);
      Exchange exchange{shared_.value(),
                        request,
                        response,
                        {},
                        body_of(request, reader),
                        std::string(match(route.path, request.path).value()),
                        access_of(request) == Access::writer};
      if (const std::size_t mark = request.target.find('?'); mark != std::string::npos) {
        parse_parameters(std::string_view(request.target).substr(mark + 1), exchange.parameters);
      }
      route.serve(exchange);
    } catch (const std::exception&) {
      send_failure(response);
    }
  }

  ServerOptions options_;
  Tokens tokens_;
  std::optional<Shared> shared_;
  std::unique_ptr<httplib::Server> server_;
  int port_ = 0;
  std::thread listening_;
};

Server::Server(ServerOptions options) : state_(std::make_unique<State>(std::move(options))) {}

Server::~Server() = default;

void Server::start(actors::Client& client) {
  state_->start(client);
}

std::string Server::url() const {
  return state_->url();
}

}  // namespace pando::runtime::http
