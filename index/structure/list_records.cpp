#include "index/structure/list_records.hpp"

#include "index/store/name.hpp"
#include "xquery/formats/packing.hpp"

namespace pando::structure {
namespace {

constexpr std::string_view note_prefix = "note:";

Note decode_note(std::string_view bytes) {
  const char flags = bytes.empty() ? '\0' : bytes.front();
  return {(flags & 1) != 0, (flags & 2) != 0, (flags & 4) != 0};
}

}  // namespace

Directory Directory::load(const store::Records& records) {
  const std::optional<std::string_view> bytes = records.state_view(key);
  if (!bytes) {
    return {.covers_all = !records.has_names()};
  }
  try {
    Unpacker in(*bytes);
    in.array(3);
    Directory directory{in.number() != 0, in.number()};
    for (std::size_t left = in.array(); left > 0; --left) {
      in.array(5);
      directory.segments.push_back(
          {in.number(), in.number(), in.number(), in.number(), in.number()});
    }
    return directory;
  } catch (const Malformed&) {
    raise_damaged_index();
  }
}

std::string Directory::encode() const {
  Packer out;
  out.array(3).number(covers_all ? 1 : 0).number(last_id).array(segments.size());
  for (const auto& [id, documents, withdrawn, bytes, checksum] : segments) {
    out.array(5).number(id).number(documents).number(withdrawn).number(bytes).number(checksum);
  }
  return out.take();
}

std::string segment_key(std::uint64_t id) {
  return std::string(segment_prefix) + store::number_key(id);
}

std::string_view segment_bytes(const store::Records& records, std::uint64_t id) {
  return records.state_view(segment_key(id)).value_or("");
}

std::string Note::key(std::string_view name) {
  return std::string(note_prefix).append(name);
}

Note Note::load(const store::Records& records, std::string_view name) {
  return decode_note(records.state_view(key(name)).value_or(""));
}

std::string Note::encode() const {
  return {static_cast<char>((unindexed ? 1 : 0) | (declined ? 2 : 0) | (unconfirmed ? 4 : 0))};
}

void for_each_note(const store::Records& records, std::string_view from,
                   Callback<bool(std::string_view, Note)> visit) {
  records.scan_state(Note::key(from.substr(0, store::name_limit + 1)),
                     [visit](std::string_view key, std::string_view bytes) {
                       return key.starts_with(note_prefix) &&
                              visit(key.substr(note_prefix.size()), decode_note(bytes));
                     });
}

ContentId content_id(const store::Hash& root) {
  return word_at<ContentId>(root.view(), 0);
}

bool can_index(std::string_view name, const store::Version& version) {
  return lies_with_name(version) && !is_encrypted(version) &&
         !store::is_intensional(version.fields) && !store::is_hidden_name(name);
}

Currency currency_of(const store::Records& records, const Segment& segment, Ordinal document,
                     const store::Version& current) {
  if (current.root && content_id(*current.root) == segment.content(document)) {
    return Currency::current;
  }
  return Note::load(records, segment.name(document)).unconfirmed ? Currency::superseded
                                                                 : Currency::withdrawn;
}

bool is_withdrawn(const store::Records& records, const Segment& segment, Ordinal document) {
  return currency_of(records, segment, document, records.current(segment.name(document))) ==
         Currency::withdrawn;
}

}  // namespace pando::structure
