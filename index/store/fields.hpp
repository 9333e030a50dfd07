#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

/// What the fields of a version say of it.
namespace pando::store {

using Fields = std::map<std::string, std::string>;

namespace field {
/// The id of the key of an encrypted version.
inline constexpr const char* key = "key";
/// `here` or `scatter`; without it, the blocks lie with the name.
inline constexpr const char* place = "place";
/// For `here`, the id of the peer.
inline constexpr const char* peer = "peer";
/// The id of the peer that the document was published through.
inline constexpr const char* via = "via";
/// For a document whose calls are live: `schedule`, or `on_demand` if a query may have to run some.
inline constexpr const char* active = "active";
/// For an active document: it has external edges; its root element has an id, so others may.
inline constexpr const char* edges = "edges";
inline constexpr const char* part = "part";
/// For one that `replicate` has made.
inline constexpr const char* replica = "replica";
/// For a version that calls have made: the number of the last that they have not.
inline constexpr const char* edition = "edition";
}  // namespace field

/// A peer, for as long as its data folder lasts.
enum class PeerId : std::uint64_t {};

enum class Placement : std::uint8_t { ring, here, scatter };
inline constexpr std::string_view placement_names[] = {"ring", "here", "scatter"};

constexpr std::string_view word_for(Placement placement) {
  return placement_names[static_cast<int>(placement)];
}

inline Fields fields_for(Placement placement) {
  return placement == Placement::ring ? Fields()
                                      : Fields{{field::place, std::string(word_for(placement))}};
}

inline constexpr const char* on_demand = "demand";

inline bool has_calls_on_demand(const Fields& fields) {
  const auto active = fields.find(field::active);
  return active != fields.end() && active->second == on_demand;
}

/// Whether a query may see other content than is stored, so that no index or view can speak for it.
inline bool is_intensional(const Fields& fields) {
  return !fields.empty() && (has_calls_on_demand(fields) || fields.contains(field::edges));
}

inline Placement placement_of(const Fields& fields) {
  const auto place = fields.find(field::place);
  if (place == fields.end()) {
    return Placement::ring;
  }
  return place->second == word_for(Placement::here) ? Placement::here : Placement::scatter;
}

}  // namespace pando::store
