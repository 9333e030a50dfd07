#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace pando {
namespace active {
struct Service;
}
namespace actors {
struct Member;
struct PeerStatus;
}  // namespace actors
namespace store {
struct Binding;
struct Statistics;
struct Version;
}  // namespace store
namespace views {
struct Event;
struct Status;
}  // namespace views
}  // namespace pando

/// What `--json` and HTTP both say of things, each on one line.
namespace pando::runtime {

/// UTF-8 text as a JSON string, with its quotes. A byte that is no UTF-8 becomes U+FFFD.
std::string json_string(std::string_view text);
/// The same for an array of them.
std::string json_strings(std::span<const std::string> texts);

std::string json_of(const store::Statistics& statistics);
std::string json_of(const store::Binding& binding);
std::string json_of(const store::Version& version);
std::string json_of(const views::Status& view);
std::string json_of(const views::Event& event);
std::string json_of(std::string_view name, const active::Service& service);
/// The members of an object, without its braces.
std::string json_members(const actors::Member& member,
                         const std::optional<actors::PeerStatus>& peer);

/// A time in milliseconds since 1970, as in ISO 8601.
std::string iso_time(std::int64_t milliseconds);
std::string_view state_of(const actors::Member& member,
                          const std::optional<actors::PeerStatus>& peer);

}  // namespace pando::runtime
