#pragma once

#include "index/views/view.hpp"
#include "xquery/query_text.hpp"

namespace pando::views {

/// What a user asks about views, as plain values that can be sent to a peer.
struct Order {
  enum class Verb : std::uint8_t { list, read, watch, create, drop };

  bool writes() const { return verb >= Verb::create; }

  Verb verb{};
  std::string name;
  /// For `create`.
  ModuleText query;
  std::vector<NamespaceBinding> namespaces;
  /// For `read`, as in a QueryRequest.
  std::vector<std::pair<std::string, std::string>> serialization;
  /// For `watch`: the cursor of the last event that was seen, or "start". Without one, from now on.
  std::optional<std::string> cursor;
};

/// `list` writes one of these, encoded, for each view.
struct Status {
  std::string name;
  std::string keeper;
  std::string query;
  Size size;
  /// The documents whose current versions it does not reflect.
  std::uint64_t lag = 0;
  /// Why those figures are not known.
  std::string fault;
};

/// `watch` writes one of these, encoded, for each item that comes or goes.
struct Event {
  std::string cursor;
  bool is_addition = false;
  /// One for each tree of the view.
  std::vector<std::string> documents;
  /// As a query prints it; or the error that making it raises.
  std::string item;
  bool is_error = false;
};

/// Throws std::invalid_argument.
void check_view_name(std::string_view name);
/// The view does not exist.
[[noreturn]] void raise_no_view(std::string_view name);
/// Whether it was raised so, here or at a keeper, from which only its words arrive.
bool tells_of_no_view(const std::exception& failure);

}  // namespace pando::views
