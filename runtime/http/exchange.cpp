#include "runtime/http/exchange.hpp"

#include <fmt/format.h>

#include "index/store/failure.hpp"
#include "runtime/command.hpp"
#include "runtime/json_forms.hpp"
#include "xquery/model/error.hpp"

namespace pando::runtime::http {
namespace {

std::pair<int, std::string> failure(int status, std::string_view message,
                                    std::string_view more = {}) {
  return {status, fmt::format(R"({{"error": {{"message": {}{}}}}})", json_string(message), more)};
}

}  // namespace

actors::Health Shared::health() {
  const std::lock_guard lock(mutex_);
  if (std::chrono::steady_clock::now() >= health_expiry_) {
    health_ = client.status().health;
    health_expiry_ = std::chrono::steady_clock::now() + std::chrono::seconds(1);
  }
  return health_;
}

std::optional<std::string> Exchange::parameter(const std::string& key) const {
  const auto found = parameters.find(key);
  return found == parameters.end() ? std::nullopt : std::optional(found->second);
}

bool Exchange::flag(const std::string& key) const {
  const std::string value = parameter(key).value_or("0");
  return value != "0" && value != "false";
}

std::optional<std::uint64_t> Exchange::number(const std::string& key) const {
  const std::optional<std::string> text = parameter(key);
  return text ? std::optional(whole_number(key, *text, 1, UINT64_MAX)) : std::nullopt;
}

void Exchange::send_json(const std::string& json, int status) const {
  response.status = status;
  response.set_content(json + '\n', "application/json");
}

void Exchange::send_list(const std::vector<std::string>& objects) const {
  send_json(fmt::format("[{}]", fmt::join(objects, ",\n ")));
}

// The library's own reader loses a value that holds a `=`.
void parse_parameters(std::string_view text, httplib::Params& parameters) {
  const auto decoded = [](std::string_view part) {
    return httplib::detail::decode_url(std::string(part), true);
  };
  while (!text.empty()) {
    const std::string_view pair = text.substr(0, text.find('&'));
    const std::size_t equals = std::min(pair.find('='), pair.size());
    if (!pair.empty()) {
      parameters.emplace(decoded(pair.substr(0, equals)),
                         decoded(pair.substr(std::min(equals + 1, pair.size()))));
    }
    text.remove_prefix(std::min(pair.size() + 1, text.size()));
  }
}

std::pair<int, std::string> current_failure() {
  try {
    throw;
  } catch (const Refusal& refusal) {
    return failure(refusal.status, refusal.what());
  } catch (const Error& error) {
    const Location place = error.location().value_or(Location());
    return failure(400, error.message(),
                   fmt::format(R"(, "code": {}, "line": {}, "column": {})",
                               json_string(error.code().local()), place.line, place.column));
  } catch (const store::Conflict& conflict) {
    return failure(409, conflict.what());
  } catch (const store::Unreachable& unreachable) {
    return failure(503, unreachable.what());
  } catch (const Interrupted& interrupted) {
    return failure(504, interrupted.what());
  } catch (const store::StoreFailure& fault) {
    return failure(507, fault.what());
  } catch (const store::Damaged& fault) {
    return failure(500, fault.what());
  } catch (const std::exception& fault) {
    return failure(400, fault.what());
  }
}

}  // namespace pando::runtime::http
