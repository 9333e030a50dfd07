#include "index/active/call.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "index/store/fields.hpp"
#include "xquery/model/duration.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::active {
namespace {

constexpr std::size_t most_calls = 1000;
constexpr Millis shortest_time{100};
constexpr Millis longest_time = std::chrono::years(100);

void require(bool holds, std::string_view fault) {
  if (!holds) {
    throw std::invalid_argument(fmt::format("an ax:call {}", fault));
  }
}

Millis time_of(std::string_view attribute, std::string_view text, std::string_view other_values) {
  const Item item = parse_duration(text, Type::duration);
  const Duration duration = item ? Duration::of(item) : Duration();
  const Int128 time =
      duration.months * Millis(std::chrono::months(1)).count() + duration.nanoseconds / 1'000'000;
  require(
      time >= shortest_time.count() && time <= longest_time.count(),
      fmt::format("has the {} '{}', which must be {}a duration such as PT1H, from 0.1 seconds to "
                  "100 years",
                  attribute, excerpt(text), other_values));
  return Millis(static_cast<std::int64_t>(time));
}

/// Its index among the choices; 0 without the attribute.
std::size_t choice_of(Node element, std::string_view attribute,
                      std::initializer_list<std::string_view> choices) {
  const std::string_view text = attribute_of(element, attribute);
  const auto* const found = text.empty() ? choices.begin() : std::ranges::find(choices, text);
  require(found != choices.end(), fmt::format("has the {} '{}', which must be one of {}", attribute,
                                              excerpt(text), fmt::join(choices, ", ")));
  return found - choices.begin();
}

void check_parameters(const Call& call, unsigned depth) {
  require(depth <= deepest_call, fmt::format("lies in more than {} others", deepest_call));
  for (const Node parameter : call.parameters()) {
    for (const Node inner : calls_in(parameter)) {
      check_parameters(Call::of(inner), depth + 1);
    }
  }
}

}  // namespace

std::string_view attribute_of(Node element, std::string_view name) {
  const Node attribute = element.attribute("", name);
  return attribute ? trim(attribute.value()) : "";
}

bool is_call(Node node) {
  return node.kind() == NodeKind::element && node.name().is(ns::active, "call");
}

std::vector<Node> calls_in(Node parent) {
  std::vector<Node> calls;
  for (Node node{parent.table, parent.row + 1}; node.row < parent.table->end(parent.row);) {
    const bool is_one = is_call(node);
    if (is_one && attribute_of(node, inert_attribute) != "true") {
      calls.push_back(node);
    }
    node.row = is_one ? node.table->end(node.row) : node.row + 1;
  }
  return calls;
}

Call Call::of(Node element) {
  Call call{element, std::string(attribute_of(element, "service")),
            std::string(attribute_of(element, "peer"))};
  if (const std::string_view url = attribute_of(element, "url"); !url.empty()) {
    call.url = Url::parse(url);
  }
  require(call.url || !call.service.empty(), "needs a service or a url");
  call.protocol =
      static_cast<Protocol>(choice_of(element, "protocol", {"post", "get", "soap", "soap12"}));
  require(call.protocol < Protocol::soap11 || (call.url && is_ncname(call.service)),
          "by SOAP needs a url, and the name of the operation as its service");
  call.trusts_answers = choice_of(element, "nested", {"inert", "run"}) == 1;
  if (const std::string_view text = attribute_of(element, "frequency");
      !text.empty() && text != "on-demand") {
    call.frequency = time_of("frequency", text, "on-demand or ");
  }
  const std::string_view validity = attribute_of(element, "validity");
  call.accumulates = validity == "accumulate";
  if (!validity.empty() && validity != "last" && !call.accumulates) {
    call.lifetime = time_of("validity", validity, "last, accumulate or ");
  }
  std::set<std::string_view> names;
  for (const Node parameter : call.parameters()) {
    const std::string_view name = attribute_of(parameter, "name");
    require(is_ncname(name) && names.insert(name).second,
            fmt::format("has a parameter '{}': each needs an XML name of its own", excerpt(name)));
  }
  return call;
}

std::string Call::label() const {
  return url ? url->label() : service;
}

std::vector<Node> Call::parameters() const {
  std::vector<Node> found;
  for (const Node child : element.children()) {
    if (child.kind() == NodeKind::element) {
      require(child.name().is(ns::active, "param"),
              fmt::format("may hold only ax:param, not {}", excerpt(child.name().lexical())));
      found.push_back(child);
    }
  }
  return found;
}

std::string activity_of(const NodeTable& document, bool has_scheduler) {
  const std::vector<Node> calls = calls_in({&document, Row{}});
  if (calls.size() > most_calls) {
    throw std::invalid_argument(fmt::format("a document has at most {} calls", most_calls));
  }
  bool has_demand = false;
  for (const Node element : calls) {
    require(element.parent().kind() == NodeKind::element, "cannot be the root element");
    const Call call = Call::of(element);
    check_parameters(call, 0);
    has_demand = has_demand || !has_scheduler || call.is_on_demand();
  }
  return has_demand ? store::on_demand : "schedule";
}

}  // namespace pando::active
