#include "index/views/records.hpp"

#include <algorithm>

namespace pando::views {
namespace {

/// These name the format. The second is short, so that a document's name fits behind it.
constexpr const char* definition_prefix = "views.1:";
constexpr const char* record_prefix = "v1";

}  // namespace

bool Holding::has_tuples() const {
  return std::ranges::any_of(parts, [](const std::vector<PageRef>& part) { return !part.empty(); });
}

std::string definition_key(ViewId id) {
  return definition_prefix + store::number_key(static_cast<std::uint64_t>(id));
}

std::string key_of(ViewId id) {
  return record_prefix + store::number_key(static_cast<std::uint64_t>(id));
}

std::string key_of(ViewId id, Kind kind, std::string_view rest) {
  return key_of(id).append(1, static_cast<char>(kind)).append(rest);
}

void scan_prefix(const store::Records& records, const std::string& prefix,
                 Callback<void(std::string_view, std::string_view)> visit) {
  records.scan_state(prefix, [&](std::string_view key, std::string_view value) {
    const bool is_under = key.starts_with(prefix);
    if (is_under) {
      visit(key.substr(prefix.size()), value);
    }
    return is_under;
  });
}

std::vector<Definition> definitions(const store::Records& records) {
  std::vector<Definition> all;
  scan_prefix(records, definition_prefix, [&all](std::string_view, std::string_view value) {
    all.push_back(store::codec::decode<Definition>(value));
  });
  std::ranges::sort(all, {}, [](const Definition& it) { return std::string_view(it.view.name); });
  return all;
}

std::optional<Definition> find_definition(const store::Records& records, ViewId id) {
  const std::optional<std::string_view> bytes = records.state_view(definition_key(id));
  return bytes ? std::optional(store::codec::decode<Definition>(*bytes)) : std::nullopt;
}

std::optional<Definition> find_definition(const store::Records& records, std::string_view name) {
  for (Definition& definition : definitions(records)) {
    if (definition.view.name == name) {
      return std::move(definition);
    }
  }
  return std::nullopt;
}

void ViewRecords::for_each_holding(Callback<void(std::string_view, const Holding&)> visit) const {
  scan_prefix(records_, key_of(id_, Kind::holding),
              [&](std::string_view name, std::string_view value) {
                visit(name, store::codec::decode<Holding>(value));
              });
}

std::vector<Run> ViewRecords::runs_of(std::uint64_t ordinal) const {
  std::vector<Run> runs;
  scan_prefix(records_, key_of(id_, Kind::run, ordinal),
              [&runs](std::string_view, std::string_view value) {
                runs.push_back(store::codec::decode<Run>(value));
              });
  return runs;
}

std::string_view ViewRecords::page(Kind kind, std::uint64_t number) const {
  const std::optional<std::string_view> bytes = records_.state_view(key_of(id_, kind, number));
  if (!bytes) {
    throw PassedOver("the view was dropped, or changed too much while it was being read");
  }
  return *bytes;
}

}  // namespace pando::views
