#include "xquery/series/xml_form.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "xquery/model/error.hpp"
#include "xquery/model/number_text.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::series {
namespace {

[[noreturn]] void raise_no_value(Node time) {
  raise("FORG0001", "the time '{}' of a series has no value element after it",
        excerpt(trim(time.value())));
}

void write_element(const QName& name, std::string_view text, Receiver& receiver) {
  receiver.start_element(name, {});
  receiver.text(text);
  receiver.end_element(name);
}

}  // namespace

void for_each_entry(Node tree,
                    Callback<void(std::string_view time, std::string_view value)> visit) {
  Node time;
  bool is_series = false;
  for (Node node = tree; node.row < tree.table->end(tree.row); ++node.row) {
    const std::string_view name = node.kind() == NodeKind::element ? node.name().local() : "";
    is_series = is_series || name == root_name().local() || name == "value";
    if (name == "time" || name == "date") {
      if (const Node before = std::exchange(time, node)) {
        raise_no_value(before);
      }
    } else if (name == "value") {
      if (!time) {
        raise("FORG0001", "the value '{}' of a series has no time element before it",
              excerpt(trim(node.value())));
      }
      visit(trim(std::exchange(time, {}).value()), trim(node.value()));
    }
  }
  if (time) {
    raise_no_value(time);
  }
  if (!is_series) {
    raise("FORG0001", "the XML is no series: it has no timeseries, time or value elements");
  }
}

std::optional<double> parse_value(std::string_view text) {
  if (text.empty() || text == "?" || text == "NaN" || text == "!") {
    return text == "!" ? absent : unknown;
  }
  const std::optional<double> number = parse_floating<double>(text);
  return number && is_known(*number) ? number : std::nullopt;
}

std::string text_of(double value) {
  return is_known(value) ? fmt::to_string(value) : is_absent(value) ? "!" : "?";
}

std::shared_ptr<const Track> read_xml_form(Node tree) {
  ChargedVector<std::pair<Time, double>> entries;
  TimeForm form{};
  for_each_entry(tree, [&](std::string_view time, std::string_view text) {
    const std::optional<Stamp> stamp = parse_iso_time(time);
    const std::optional<double> value = parse_value(text);
    if (!stamp || !value) {
      raise("FORG0001", "entry {} of a series has '{}', which is not {}", entries.size() + 1,
            excerpt(stamp ? text : time),
            stamp ? "a finite number, ! or ?" : "an ISO date or date-time");
    }
    form = std::max(form, stamp->form);
    entries.emplace_back(stamp->time, *value);
  });
  const auto is_earlier = [](const auto& left, const auto& right) {
    return left.first < right.first;
  };
  if (!std::ranges::is_sorted(entries, is_earlier)) {
    std::ranges::sort(entries, is_earlier);
  }
  Points points = Points::of_size(entries.size());
  for (std::size_t i = 0; i < entries.size(); ++i) {
    std::tie(points.times[i], points.values[i]) = entries[i];
    if (i > 0 && points.times[i] == points.times[i - 1]) {
      raise("FORG0001", "a series has the time {} twice", text_of({points.times[i], form}));
    }
  }
  return track_in_memory(std::move(points), form);
}

void write_entries(const Points& points, TimeForm form, Receiver& receiver) {
  static const QName time("time");
  static const QName value("value");
  for (std::size_t i = 0; i < points.size(); ++i) {
    write_element(time, text_of({points.times[i], form}), receiver);
    write_element(value, text_of(points.values[i]), receiver);
  }
}

const QName& root_name() {
  static const QName name("timeseries");
  return name;
}

}  // namespace pando::series
