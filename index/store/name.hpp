#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "index/store/hash.hpp"

/// The names of stored documents: `/plays/hamlet.xml`. They are literal UTF-8 text, with no
/// percent-encoding, and are ordered by their bytes.
namespace pando::store {

/// With a version number, a name fits a key of LMDB.
inline constexpr std::size_t name_limit = 500;

/// Why this cannot be a name; nothing if it can. A name starts with `/`, has no empty, `.` or `..`
/// segment and no control character, so below any folder it is a path that stays there.
std::optional<std::string> name_fault(std::string_view name);
/// Raises FODC0005 with the fault.
void check_name(std::string_view name);

/// The names under which values are kept for their references. No document can have one, and only
/// a listing of this very prefix shows them.
inline constexpr std::string_view value_prefix = "/\x01";
std::string value_name(const Hash& value);
bool is_value_name(std::string_view name);
/// The same for the names that say which peer keeps each view.
inline constexpr std::string_view view_prefix = "/\x01view";
/// And for those of time series, of services, and of the ledgers of active documents.
inline constexpr std::string_view series_prefix = "/\x01series";
inline constexpr std::string_view service_prefix = "/\x01service";
inline constexpr std::string_view ledger_prefix = "/\x01ledger";
/// And for inverse edges, and the copies that a peer keeps on advice.
inline constexpr std::string_view inverse_prefix = "/\x01inverse";
inline constexpr std::string_view copy_prefix =
    "/\x01"
    "copy";
/// Whether it is one of those, and so no document's.
bool is_hidden_name(std::string_view name);
/// What messages call it.
std::string label_of(std::string_view name);
/// A listing of a prefix shows the names after this.
std::string_view listing_start(std::string_view prefix);
/// As `check_name`, but a hidden name passes too.
void check_stored_name(std::string_view name);

/// A name or prefix as typed, with one `/` before each segment: `plays/` is `/plays`. The prefix of
/// all names is the empty string.
std::string normalize_name(std::string_view typed);
/// Whether a name is a normalized prefix, or lies below it by whole segments.
bool is_under(std::string_view name, std::string_view prefix);

/// What `doc(uri)` means in a database. A relative URI starts from `base_uri` if that is a stored
/// name, and else from the root.
std::string resolve_name(std::string_view uri, std::string_view base_uri);
/// The documents under a prefix, wherever they were published; or only here, or only elsewhere.
struct Collection {
  enum class Origin : std::uint8_t { any, local, remote };

  std::string prefix;
  Origin origin = Origin::any;
};
/// What `collection(uri)` means in a database.
Collection resolve_collection(std::optional<std::string_view> uri, std::string_view base_uri);

/// The parts of `pando://PEER/name`.
struct PeerUri {
  std::string peer;
  std::string name;
};
std::optional<PeerUri> parse_peer_uri(std::string_view uri);

}  // namespace pando::store
