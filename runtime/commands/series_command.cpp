#include <fmt/format.h>

#include "index/series/stored_track.hpp"
#include "index/series/writing.hpp"
#include "index/store/name.hpp"
#include "runtime/commands/data_commands.hpp"
#include "runtime/data_options.hpp"
#include "runtime/location.hpp"
#include "runtime/subcommand.hpp"
#include "runtime/terminal.hpp"
#include "xquery/model/error.hpp"
#include "xquery/series/xml_form.hpp"

namespace pando::runtime {
namespace {

using series::StoredTrack;
using Mode = store::Store::Mode;

enum class Verb : std::uint8_t { put, append, get, list, remove };

Verb verb_of(const Arguments& arguments) {
  static const std::vector<std::string_view> of_reading{"--column",  "--time-column", "--dates",
                                                        "--decimal", "--duplicates",  "--encoding"};
  static const Subcommand all[] = {
      {"put", "NAME FILE", 2, of_reading},
      {"append", "NAME FILE", 2, of_reading},
      {"get", "NAME", 1, {"--method", "--from", "--to", "--version"}},
      {"ls", "", 0, {"--json"}},
      {"rm", "NAME", 1},
  };
  return static_cast<Verb>(pick_subcommand("series", all, arguments));
}

series::FileOptions file_options(const Arguments& arguments) {
  constexpr std::string_view marks[] = {"point", "comma"};
  constexpr std::string_view choices[] = {"first", "last"};
  series::FileOptions options{.column = arguments.value("--column"),
                              .time_column = arguments.value("--time-column"),
                              .encoding = arguments.value("--encoding").value_or("")};
  if (const auto style = pick_word(arguments, "--dates", series::date_style_names)) {
    options.dates = static_cast<series::DateStyle>(*style);
  }
  if (const auto mark = pick_word(arguments, "--decimal", marks)) {
    options.decimal_mark = ".,"[*mark];
  }
  if (const auto choice = pick_word(arguments, "--duplicates", choices)) {
    options.duplicates = static_cast<series::Keep>(*choice);
  }
  return options;
}

store::Statistics write(const Arguments& arguments, const std::string& name, Verb verb) {
  const series::FileOptions options = file_options(arguments);
  const auto file = series::SeriesFile::read(arguments.operands[2], options);
  const series::Written written =
      verb == Verb::put
          ? put(*open_database(arguments, Mode::create), name, file)
          : append(*open_database(arguments, Mode::existing), name, file, options.duplicates);
  print(fmt::format("stored {} as version {}, with {}{}\n", series::shown_name(name),
                    count_of(written.result.version), counted(written.length, "point"),
                    written.result.changed ? "" : " (unchanged)"));
  return written.cost;
}

std::optional<series::Stamp> bound(const Arguments& arguments, std::string_view option) {
  const std::optional<std::string> text = arguments.value(option);
  const std::optional<series::Stamp> stamp = text ? series::parse_iso_time(*text) : std::nullopt;
  if (text && !stamp) {
    throw UsageError(
        fmt::format("{} takes an ISO date or date-time, not '{}'", option, excerpt(*text)));
  }
  return stamp;
}

void print_points(const series::Points& points, series::TimeForm form, bool as_xml) {
  std::string lines;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const std::string time = series::text_of({points.times[i], form});
    const std::string value = series::text_of(points.values[i]);
    lines += as_xml ? fmt::format("<time>{}</time><value>{}</value>\n", time, value)
                    : fmt::format("{},{}\n", time, value == "?" ? "" : value);
  }
  print(lines);
}

void get(const Arguments& arguments, store::Checkout& checkout, const std::string& name) {
  constexpr std::string_view methods[] = {"csv", "xml"};
  const bool as_xml = pick_word(arguments, "--method", methods) == 1;
  const series::Span span = span_between(bound(arguments, "--from"), bound(arguments, "--to"));
  const auto track = StoredTrack::open(checkout, name, chosen_version(arguments));
  const series::Outline& outline = track->outline();
  print(as_xml ? "<timeseries>\n" : "time,value\n");
  const std::size_t end = outline.segments_before(span.to);
  for (std::size_t index = outline.segment_at(span.from); index < end; ++index) {
    const series::Span own{std::max(span.from, outline.extents[index].first), span.to};
    print_points(track->segment(index, end - index - 1).within(own), outline.form, as_xml);
  }
  print(as_xml ? "</timeseries>\n" : "");
}

std::string line_of(const StoredTrack& track, bool json) {
  const series::Outline& outline = track.outline();
  const series::Extent whole = outline.length == 0 ? series::Extent()
                                                   : series::Extent{outline.extents.front().first,
                                                                    outline.extents.back().last};
  const auto time = [&](series::Time it) -> std::string {
    const std::string text = series::text_of({it, outline.form});
    return outline.length == 0 ? (json ? "null" : "") : json ? json_string(text) : text;
  };
  return json
             ? fmt::format(
                   R"({{"name": {}, "version": {}, "points": {}, "segments": {}, "first": {}, "last": {}}})",
                   json_string(track.name()), count_of(track.binding().version.number),
                   outline.length, outline.extents.size(), time(whole.first), time(whole.last))
             : fmt::format("{}\t{}\t{}\t{}", track.name(), counted(outline.length, "point"),
                           time(whole.first), time(whole.last));
}

void list(const Arguments& arguments, store::Checkout& checkout) {
  std::vector<store::Binding> all;
  checkout.list(std::string(store::series_prefix),
                [&all](const store::Binding& it) { all.push_back(it); });
  Listing listing(arguments.has("--json"));
  for (const store::Binding& binding : all) {
    listing.add(line_of(StoredTrack(binding, checkout.blocks(binding)), listing.is_json()));
  }
  listing.finish();
}

store::Statistics inspect(const Arguments& arguments, const std::string& name, Verb verb) {
  const auto database = open_database(arguments, Mode::existing);
  const std::shared_ptr<store::Checkout> checkout = database->checkout();
  if (verb == Verb::get) {
    get(arguments, *checkout, name);
  } else if (verb == Verb::list) {
    list(arguments, *checkout);
  } else if (!checkout->commit({{name}}).front().changed) {
    raise("FODC0002", "there is no series '{}'", excerpt(series::shown_name(name)));
  }
  store::Statistics cost;
  checkout->count(cost);
  return cost;
}

ExitStatus run(const Arguments& arguments) {
  const auto start = std::chrono::steady_clock::now();
  const Verb verb = verb_of(arguments);
  const std::string name = verb == Verb::list ? "" : series::stored_name(arguments.operands[1]);
  const store::Statistics cost =
      verb <= Verb::append ? write(arguments, name, verb) : inspect(arguments, name, verb);
  if (arguments.has("--stats")) {
    print_statistics(cost, start);
  }
  return ExitStatus::done;
}

}  // namespace

Command series_command() {
  return {.name = "series",
          .summary = "Store, extend, print, list or remove time series",
          .operands = "(put NAME FILE | append NAME FILE | get NAME | ls | rm NAME)",
          .least_operands = 1,
          .most_operands = 3,
          .options = with_location({
              {"--column", "COLUMN", "put, append: that of the values, by name or from 1"},
              {"--time-column", "COLUMN", "put, append: that of the times"},
              {"--dates", "STYLE", "put, append: dmy, mdy, ymd, epoch, epoch-ms or serial"},
              {"--decimal", "MARK", "put, append: point or comma"},
              {"--duplicates", "WHICH", "put, append: keep the first or the last value of a time"},
              {"--encoding", "NAME", "put, append: that of a file with no byte-order mark"},
              {"--method", "METHOD", "get: csv or xml"},
              {"--from", "TIME", "get: the first time"},
              {"--to", "TIME", "get: the last time"},
              {"--version", "N", "get: an earlier version"},
              {"--json", "", "ls: answer in JSON"},
              statistics_option(),
          }),
          .example = "pando series put acme quotes.csv --column Close --db prices",
          .run = run};
}

}  // namespace pando::runtime
