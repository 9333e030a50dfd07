#include "runtime/json_forms.hpp"

#include <algorithm>
#include <array>
#include <ctime>

#include <fmt/format.h>

#include "actors/status.hpp"
#include "index/active/services.hpp"
#include "index/views/order.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::runtime {
namespace {

using actors::Member;
using actors::PeerStatus;

std::string json_id(const std::optional<actors::PeerId>& id) {
  return id ? json_string(actors::hex(*id)) : "null";
}

}  // namespace

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (std::size_t at = 0, invalid = find_invalid_utf8(text); at < text.size(); ++at) {
    const char byte = text[at];
    if (at == invalid) {
      quoted += "\\ufffd";
      invalid = at + 1 + std::min(find_invalid_utf8(text.substr(at + 1)), text.size());
    } else if (byte == '"' || byte == '\\') {
      quoted.append({'\\', byte});
    } else if (byte == '\n' || byte == '\t') {
      quoted.append({'\\', byte == '\n' ? 'n' : 't'});
    } else if (static_cast<unsigned char>(byte) < 0x20) {
      quoted += fmt::format("\\u{:04x}", static_cast<int>(byte));
    } else {
      quoted += byte;
    }
  }
  return quoted + '"';
}

std::string json_strings(std::span<const std::string> texts) {
  std::vector<std::string> quoted;
  std::ranges::transform(texts, std::back_inserter(quoted), json_string);
  return fmt::format("[{}]", fmt::join(quoted, ", "));
}

std::string iso_time(std::int64_t milliseconds) {
  const std::time_t seconds = milliseconds / 1000;
  std::tm time{};
  gmtime_r(&seconds, &time);
  std::array<char, 32> text{};
  return {text.data(), std::strftime(text.data(), text.size(), "%FT%TZ", &time)};
}

std::string_view state_of(const Member& member, const std::optional<PeerStatus>& peer) {
  if (!peer) {
    return "unreachable";
  }
  return peer->settled >= member.since ? "up" : "joining";
}

std::string json_of(const store::Binding& binding) {
  const store::Version& version = binding.version;
  return fmt::format(R"({{"name": {}, "version": {}, "hash": "{}", "time": "{}"}})",
                     json_string(binding.name), count_of(version.number),
                     version.root.value().hex(), iso_time(version.time));
}

std::string json_of(const store::Version& version) {
  return fmt::format(
      R"({{"version": {}, "time": "{}", "hash": {}, "place": "{}", "encrypted": {}}})",
      count_of(version.number), iso_time(version.time),
      version.root ? json_string(version.root->hex()) : "null",
      word_for(store::placement_of(version.fields)), store::is_encrypted(version));
}

std::string json_members(const Member& member, const std::optional<PeerStatus>& peer) {
  std::string text =
      fmt::format(R"("name": {}, "address": {}, "id": {}, "state": "{}")", json_string(member.name),
                  json_string(member.address.text()), json_id(member.id), state_of(member, peer));
  if (peer) {
    text += fmt::format(
        R"(, "documents": {}, "queries": {}, "stages": {}, "predecessor": {}, "successor": {})",
        peer->documents, peer->queries, peer->stages, json_id(peer->predecessor),
        json_id(peer->successor));
    text += fmt::format(R"(, "path_entries": {}, "bytes": {}, "quota": {})", peer->path_entries,
                        peer->bytes, peer->quota ? std::to_string(*peer->quota) : "null");
    const actors::RepairStatus& repair = peer->repair;
    text +=
        fmt::format(R"(, "repair": {{"at_work": {}, "names": {}, "bytes": {}, "obstacle": {}}})",
                    repair.at_work, repair.names, repair.bytes,
                    repair.obstacle.empty() ? "null" : json_string(repair.obstacle));
  }
  return text;
}

std::string json_of(const store::Statistics& statistics) {
  return fmt::format(
      R"({{"ms": {:.4f}, "documents_read": {}, "peers_contacted": {}, )"
      R"("messages": {}, "bytes_received": {}, "views_used": {}, "views_found": {}, )"
      R"("blocks_read": {}, "blocks_written": {}, "bytes_written": {}}})",
      statistics.ms, statistics.documents_read, statistics.peers_contacted, statistics.messages,
      statistics.bytes_received, json_strings(statistics.views_used), statistics.views_found,
      statistics.blocks_read, statistics.blocks_written, statistics.bytes_written);
}

std::string json_of(const views::Status& view) {
  const views::Size& size = view.size;
  const std::string head =
      fmt::format(R"("name": {}, "keeper": {})", json_string(view.name), json_string(view.keeper));
  return view.fault.empty()
             ? fmt::format(
                   R"({{{}, "tuples": {}, "bytes": {}, "documents": {}, "lag": {}, "query": {}}})",
                   head, size.tuples, size.bytes, size.documents, view.lag, json_string(view.query))
             : fmt::format(R"({{{}, "lag": null, "fault": {}}})", head, json_string(view.fault));
}

std::string json_of(const views::Event& event) {
  return fmt::format(R"({{"cursor": "{}", "event": "{}", "documents": {}, "{}": {}}})",
                     event.cursor, event.is_addition ? "add" : "retract",
                     json_strings(event.documents), event.is_error ? "error" : "item",
                     json_string(event.item));
}

std::string json_of(std::string_view name, const active::Service& service) {
  return fmt::format(R"({{"name": {}, "query": {}}})", json_string(name),
                     json_string(service.text.main.text));
}

}  // namespace pando::runtime
