#pragma once

#include <chrono>
#include <mutex>
#include <vector>

#include "index/active/url.hpp"

namespace pando {
struct Settings;
}

namespace pando::active {

struct HttpRequest {
  Url url;
  /// Empty for a GET.
  std::string body;
  std::vector<std::pair<std::string, std::string>> headers;
};

struct HttpResponse {
  int status = 0;
  std::string body;
  std::string content_type;
};

/// The one way by which a process calls a URL. Any thread may use it.
class Gateway {
public:
  /// Before any other use. Throws std::invalid_argument.
  void allow(std::string_view prefix);
  bool allows(const Url& url) const;

  /// Follows redirects that are allowed. Throws CallFailed, or Interrupted as `bounds` say.
  HttpResponse send(HttpRequest request, const Settings& bounds);

private:
  void wait_for_turn(const Settings& bounds);

  std::vector<Url> allowed_;
  std::mutex mutex_;
  std::chrono::steady_clock::time_point next_turn_;
};

}  // namespace pando::active
