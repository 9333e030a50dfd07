#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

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

/// What lies between slashes, empty segments included.
std::vector<std::string_view> segments_of(std::string_view path);

}  // namespace pando::store
