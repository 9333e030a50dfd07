#include "index/active/edges/inverse.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "index/active/edges/edge.hpp"
#include "index/store/name.hpp"

namespace pando::active {
namespace {

constexpr const char* referrer_field = "from";

std::string below(std::string_view prefix, std::string_view document) {
  return fmt::format("{}/{}", prefix, store::Hash::of({document}).hex());
}

}  // namespace

std::vector<store::Write> inverse_edges(const std::string& name, const NodeTable& document) {
  std::set<std::string> targets;
  for (const Node edge : edges_in({&document, Row{}})) {
    targets.insert(Edge::of(edge).document);
  }
  std::vector<store::Write> writes;
  for (const std::string& target : targets) {
    writes.push_back({below(below(store::inverse_prefix, target), name),
                      store::encode_record(""),
                      std::nullopt,
                      {{referrer_field, name}}});
  }
  return writes;
}

std::vector<std::string> possible_referrers(store::Checkout& checkout, std::string_view target) {
  std::vector<std::string> names;
  checkout.list(below(store::inverse_prefix, target), [&names](const store::Binding& inverse) {
    names.push_back(inverse.version.fields.at(referrer_field));
  });
  std::ranges::sort(names);
  return names;
}

}  // namespace pando::active
