#include "index/series/series_file.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "index/series/csv_layout.hpp"
#include "index/series/value_cells.hpp"
#include "xquery/formats/encoding.hpp"
#include "xquery/formats/input/byte_stream.hpp"
#include "xquery/formats/xml_reader.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/unicode.hpp"
#include "xquery/series/xml_form.hpp"

namespace pando::series {
namespace {

constexpr std::size_t most_file_bytes = std::size_t{2} << 30;

[[noreturn]] void refuse(const std::string& message, Location place) {
  throw Error("FODC0002", message).locate(std::move(place));
}

/// The points of a file, in its order.
class Entries {
public:
  Entries(const std::string& path, const FileOptions& options) : path_(path), options_(options) {}

  void add(Stamp stamp, double value, std::size_t line) {
    form_ = std::max(form_, stamp.form);
    entries_.push_back({stamp.time, value, line});
  }

  std::size_t size() const { return entries_.size(); }

  SeriesFile sorted() && {
    if (!std::ranges::is_sorted(entries_, {}, &Entry::time)) {
      std::ranges::stable_sort(entries_, {}, &Entry::time);
    }
    const Points points = Points::of_size(entries_.size());
    std::size_t size = 0;
    for (std::size_t i = 0; i < entries_.size(); ++i) {
      const Entry& entry = entries_[i];
      const bool repeats = i > 0 && entry.time == entries_[i - 1].time;
      if (repeats && !options_.duplicates) {
        refuse(fmt::format("line {} repeats the time {} of line {}: give --duplicates first or "
                           "--duplicates last to say which value counts",
                           entry.line, text_of({entry.time, form_}), entries_[i - 1].line),
               {path_, entry.line, 1});
      }
      size += repeats ? 0 : 1;
      if (!repeats || options_.duplicates == Keep::last) {
        points.times[size - 1] = entry.time;
        points.values[size - 1] = entry.value;
      }
    }
    return {points.part(0, size), form_, path_, size == 0 ? 0 : entries_.front().line};
  }

private:
  struct Entry {
    Time time;
    double value;
    std::size_t line;
  };

  const std::string& path_;
  const FileOptions& options_;
  std::vector<Entry> entries_;
  TimeForm form_{};
};

/// Only names and titles are not ASCII, so for a file that is not UTF-8 a guess does little harm.
std::string text_of_file(std::string bytes, std::string_view encoding) {
  if (encoding.empty()) {
    encoding = detect_encoding(bytes).encoding;
  }
  if (encoding.empty() && find_invalid_utf8(bytes) != std::string::npos) {
    encoding = "windows-1252";
  }
  return decode_text(std::move(bytes), encoding);
}

bool is_xml(std::string_view bytes) {
  const std::size_t first =
      bytes.find_first_not_of(std::string_view(" \t\r\n\0", 5), detect_encoding(bytes).mark_bytes);
  return first != bytes.npos && bytes[first] == '<';
}

class CsvReader {
public:
  CsvReader(std::string_view text, const std::string& path, const FileOptions& options)
      : path_(path),
        layout_(CsvLayout::of(text, options.time_column, options.column)),
        times_(options.dates),
        values_(options.decimal_mark, layout_.delimiter == ';') {}

  void read(Entries& entries) && {
    bool knows_times = false;
    bool knows_values = false;
    for (CsvRows rows = layout_.rows(); !(knows_times && knows_values) && rows.next(row_);) {
      knows_times = knows_times || times_.learn(row_[layout_.time]);
      knows_values = values_.learn(row_[layout_.value]);
    }
    for (CsvRows rows = layout_.rows(); rows.next(row_);) {
      if (row_.cells != layout_.header.cells) {
        add_row(entries);
      }
    }
  }

private:
  void add_row(Entries& entries) {
    std::size_t column = layout_.time;
    try {
      const Stamp stamp = layout_.has_clock
                              ? times_.read(fmt::format("{} {}", row_[column], row_[column + 1]))
                              : times_.read(row_[column]);
      column = layout_.value;
      const std::size_t width = layout_.header.cells.size();
      if (layout_.delimiter == ',' && width > column && !row_[width].empty()) {
        throw BadCell("the row has more cells than the header: a number with a comma needs quotes");
      }
      entries.add(stamp, values_.read(row_[column]), row_.line);
    } catch (const BadCell& fault) {
      const std::size_t offset = row_[column].empty() ? 0 : row_[column].data() - row_.text.data();
      refuse(fmt::format("line {}: {}", row_.line, fault.what()),
             {path_, row_.line, count_characters(row_.text.substr(0, offset)) + 1,
              std::string(row_.text.substr(0, row_.text.find('\n')))});
    }
  }

  const std::string& path_;
  CsvLayout layout_;
  TimeReader times_;
  ValueReader values_;
  CsvRow row_;
};

/// A tree does not know its lines, so they are found in the text: one for each start of a time.
std::vector<std::size_t> lines_of_times(std::string_view text) {
  std::vector<std::size_t> lines;
  std::size_t line = 1;
  for (std::size_t counted = 0, at = text.find('<'); at != text.npos; at = text.find('<', at)) {
    line += std::ranges::count(text.substr(counted, at - counted), '\n');
    counted = at++;
    const std::string_view tag = text.substr(at, text.find_first_of(" \t\r\n/>", at) - at);
    const std::string_view name = tag.substr(tag.find(':') + 1);
    if (tag.starts_with("!--")) {
      at = text.find("-->", at);
    } else if (name == "time" || name == "date") {
      lines.push_back(line);
    }
  }
  return lines;
}

void read_xml(std::string bytes, const std::string& path, const FileOptions& options,
              Entries& entries) {
  const TableRef table = XmlReader({.encoding = options.encoding}).read_bytes(bytes, {}, path);
  const std::vector<std::size_t> lines =
      lines_of_times(text_of_file(std::move(bytes), options.encoding));
  TimeReader times(options.dates);
  ValueReader values(options.decimal_mark, false);
  bool knows_times = false;
  for_each_entry(root_of(table), [&](std::string_view time, std::string_view value) {
    knows_times = knows_times || times.learn(time);
    values.learn(value);
  });
  for_each_entry(root_of(table), [&](std::string_view time, std::string_view value) {
    const std::size_t line = entries.size() < lines.size() ? lines[entries.size()] : 1;
    try {
      entries.add(times.read(time), values.read(value), line);
    } catch (const BadCell& fault) {
      refuse(fmt::format("line {}: {}", line, fault.what()), {path, line, 1});
    }
  });
}

}  // namespace

SeriesFile SeriesFile::read(const std::string& path, const FileOptions& options) {
  Entries entries(path, options);
  try {
    std::string bytes = read_all(*decompress(open_file(path)), most_file_bytes);
    if (is_xml(bytes)) {
      read_xml(std::move(bytes), path, options, entries);
    } else {
      const std::string text = text_of_file(std::move(bytes), options.encoding);
      CsvReader(text, path, options).read(entries);
    }
  } catch (const BadCell& fault) {
    refuse(fault.what(), {path});
  } catch (Error& error) {
    throw error.locate({path});
  }
  return std::move(entries).sorted();
}

void SeriesFile::refuse_start(const std::string& message) const {
  refuse(fmt::format("line {}: {}", earliest_line, message), {path, earliest_line, 1});
}

}  // namespace pando::series
