#include <algorithm>

#include "xquery/formats/output/item_writer.hpp"
#include "xquery/model/array.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/map.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

/// Whether a spreadsheet might run a cell as a formula. It reads `-5` as the number that it is.
bool looks_like_formula(std::string_view text) {
  const std::string_view trimmed = trim(text);
  if (text.starts_with('\t') || text.starts_with('\r')) {
    return true;
  }
  if (trimmed.empty() || std::string_view("=+-@").find(trimmed.front()) == std::string_view::npos) {
    return false;
  }
  return !parse_double(trimmed) || trimmed.ends_with("INF");
}

bool is_row(const Sequence& value) {
  return value.size() == 1 && in_range(value.front().type(), Type::map, Type::array);
}

/// Rows of RFC 4180: one for each array, map or other item.
class CsvWriter final : public ItemWriter {
public:
  explicit CsvWriter(const WriterSetup& setup)
      : options_(setup.options), escaper_(setup.escaper), rows_(setup) {}

  void write(const Item& item) override {
    if (item.type() == Type::array) {
      write_array(item.as<Array>());
    } else if (item.type() == Type::map) {
      write_map(item.as<Map>());
    } else {
      add_cell({&item, 1});
      end_row();
    }
  }

  void finish() override { rows_.finish(); }

private:
  void write_array(const Array& array) {
    check_stack();
    const Array::Members members = array.members();
    const bool is_table = !members.empty() && std::all_of(members.begin(), members.end(), is_row);
    for (const Sequence& member : members) {
      if (is_table) {
        write(member.front());
      } else {
        add_cell(member);
      }
    }
    if (!is_table) {
      end_row();
    }
  }

  /// The first map fixes the columns, for every later one that has no other key.
  void write_map(const Map& map) {
    if (!columns_) {
      take_columns(map);
    }
    const auto is_present = [&](const Item& key) { return map.find(key) != nullptr; };
    if (static_cast<std::size_t>(std::ranges::count_if(*columns_, is_present)) == map.size()) {
      for (const Item& key : *columns_) {
        const Sequence* const value = map.find(key);
        add_cell(value != nullptr ? *value : Sequence());
      }
    } else if (options_.csv_header) {
      raise("SERE0021", "a map has a key that is not in the CSV header, which the first map gave");
    } else {
      map.for_each([&](const Item&, const Sequence& value) {
        add_cell(value);
        return true;
      });
    }
    end_row();
  }

  void take_columns(const Map& map) {
    columns_.emplace();
    map.for_each([&](const Item& key, const Sequence&) {
      // The key may borrow its text from a document that is closed before the last row.
      columns_->push_back(is_text(key.type()) ? Item::string(key.as_text()) : key);
      return true;
    });
    if (options_.csv_header) {
      for (const Item& key : *columns_) {
        add_cell({&key, 1});
      }
      end_row();
    }
  }

  /// The string values of the items, with spaces between.
  void read_cell(std::span<const Item> items) {
    cell_.clear();
    for (const Item& item : items) {
      if (is_function(item.type())) {
        raise("SERE0021", "a CSV cell cannot hold a map, an array or a function");
      }
      cell_ += &item == items.data() ? "" : " ";
      if (item.is_node()) {
        cell_ += item.as_node().value();
      } else {
        append_text(cell_, item);
      }
    }
  }

  void add_cell(std::span<const Item> items) {
    read_cell(items);
    const bool is_number = items.size() == 1 && is_numeric(items.front().type());
    const bool is_quoted = cell_.find_first_of(",\"\r\n") != std::string::npos;
    row_ += cells_++ > 0 ? "," : "";
    row_ += is_quoted ? "\"" : "";
    row_ += !is_number && !options_.csv_raw && looks_like_formula(cell_) ? "'" : "";
    for (const char c : cell_) {
      row_.append(c == '"' ? 2 : 1, c);
    }
    row_ += is_quoted ? "\"" : "";
  }

  void end_row() {
    rows_.before_item();
    // Readers skip an empty line, where one empty cell is meant.
    escaper_.write(cells_ == 1 && row_.empty() ? "\"\"" : std::string_view(row_), Escaping::none);
    rows_.after_item();
    row_.clear();
    cells_ = 0;
  }

  const SerializationOptions& options_;
  Escaper& escaper_;
  ItemSeparator rows_;
  std::optional<std::vector<Item>> columns_;
  std::string row_, cell_;
  std::size_t cells_ = 0;
};

}  // namespace

std::unique_ptr<ItemWriter> make_csv_writer(const WriterSetup& setup) {
  return std::make_unique<CsvWriter>(setup);
}

}  // namespace pando
