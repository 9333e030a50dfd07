#pragma once

#include <chrono>
#include <optional>

#include "index/active/url.hpp"
#include "xquery/model/node.hpp"

namespace pando::active {

using Millis = std::chrono::milliseconds;

/// The attributes that Pando itself writes on a call.
inline constexpr std::string_view results_attribute = "results";
inline constexpr std::string_view inert_attribute = "inert";

/// How deep calls may lie in the parameters and answers of calls.
inline constexpr unsigned deepest_call = 8;

/// What an `ax:call` element asks for.
struct Call {
  enum class Protocol : std::uint8_t { post, get, soap11, soap12 };

  /// Throws std::invalid_argument.
  static Call of(Node element);

  std::string label() const;
  std::vector<Node> parameters() const;
  /// Whether a query that needs it may have to run it first, although it has its schedule.
  bool is_on_demand() const { return !frequency || (lifetime && *lifetime < *frequency); }

  Node element;
  /// With a URL, the name of a SOAP operation.
  std::string service;
  std::string peer;
  std::optional<Url> url;
  Protocol protocol{};
  std::optional<Millis> frequency;
  /// With neither, only the last answer is kept.
  std::optional<Millis> lifetime;
  bool accumulates = false;
  /// Whether the calls in its answers run.
  bool trusts_answers = false;
};

/// The value of an attribute in no namespace; empty without it.
std::string_view attribute_of(Node element, std::string_view name);
bool is_call(Node node);
/// Those below a node that are not inert, and lie in no other call.
std::vector<Node> calls_in(Node parent);

/// The value for the field `active` of a document. Throws std::invalid_argument for a faulty call,
/// or for too many.
std::string activity_of(const NodeTable& document, bool has_scheduler);

}  // namespace pando::active
