#include "index/database/path_listing.hpp"

#include <algorithm>
#include <map>

#include "index/paths/path_pattern.hpp"

namespace pando::store {
namespace {

using paths::PathPattern;

constexpr std::size_t batch_bytes = 64 << 10;
constexpr std::size_t most_bytes_a_document = std::size_t{256} << 20;

std::vector<std::string> matching_paths(const NodeTable& table, const PathPattern& pattern) {
  struct Open {
    Row end;
    std::size_t path;
    std::size_t length;
    PathPattern::State state;
  };
  std::vector<std::string> found;
  std::size_t bytes = 0;
  std::map<std::pair<std::size_t, std::string>, std::size_t> known;
  std::string path;
  std::vector<Open> open{{table.end(), 0, 0, PathPattern::start}};
  for (Row row{1}; row < table.end(); ++row) {
    const bool attribute = table.kind(row) == NodeKind::attribute;
    if (!attribute && table.kind(row) != NodeKind::element) {
      continue;
    }
    while (open.back().end <= row) {
      open.pop_back();
    }
    const Open parent = open.back();
    const std::string_view name = table.name(row).lexical();
    path.resize(parent.length);
    path.append(attribute ? "/@" : "/").append(name);
    const auto [entry, is_new] =
        known.try_emplace({parent.path, path.substr(parent.length)}, known.size() + 1);
    open.push_back(
        {table.end(row), entry->second, path.size(), pattern.after(parent.state, name, attribute)});
    if (is_new && pattern.accepts(open.back().state)) {
      bytes += found.emplace_back(path).size();
    }
    if (bytes > most_bytes_a_document) {
      raise("XPDY0130", "the matching paths of '{}' take more than {} bytes, which is the limit",
            excerpt(table.origin().name), most_bytes_a_document);
    }
  }
  std::ranges::sort(found);
  return found;
}

class PathLister {
public:
  PathLister(Checkout& checkout, const std::string& pattern, const QueryOutput& output)
      : checkout_(checkout), pattern_(pattern), output_(output) {}

  Statistics run() && {
    structure::Question question{
        .after = std::string(listing_start("")), .path_pattern = pattern_.text(), .alone = true};
    while (take_page(question)) {
    }
    output_.write(lines_);
    if (encrypted_ > 0) {
      output_.notify(fmt::format(
          "warning: {} left out, being encrypted",
          encrypted_ == 1 ? "1 document is" : fmt::format("{} documents are", encrypted_)));
    }
    checkout_.count(cost_);
    return cost_;
  }

private:
  bool take_page(structure::Question& question) {
    const std::optional<structure::Sifting> page = checkout_.sift(question);
    if (!page) {
      checkout_.list("", [&](const Binding& document) {
        if (document.name > question.after) {
          read(document);
        }
      });
      return false;
    }
    for (const auto& [document, match, paths] : page->findings) {
      if (match == structure::Finding::Match::yes) {
        write(document.name, paths);
      } else if (match == structure::Finding::Match::unknown && document.version.root) {
        read(document);
      }
    }
    question.after = page->horizon.value_or("");
    return page->horizon.has_value();
  }

  void read(const Binding& document) {
    if (is_encrypted(document.version)) {
      ++encrypted_;
      return;
    }
    ++cost_.documents_read;
    write(document.name, matching_paths(*read_table(checkout_, document, nullptr), pattern_));
  }

  void write(std::string_view name, std::span<const std::string> paths) {
    for (const std::string& path : paths) {
      lines_.append(name).append(1, '\t').append(path).push_back('\n');
      if (lines_.size() >= batch_bytes) {
        output_.write(std::exchange(lines_, {}));
      }
    }
  }

  Checkout& checkout_;
  PathPattern pattern_;
  const QueryOutput& output_;
  std::string lines_;
  std::size_t encrypted_ = 0;
  Statistics cost_;
};

}  // namespace

Statistics list_paths(Checkout& checkout, const std::string& pattern, const QueryOutput& output) {
  return PathLister(checkout, pattern, output).run();
}

}  // namespace pando::store
