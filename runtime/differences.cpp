#include "runtime/differences.hpp"

#include <algorithm>

#include "index/value/diff.hpp"
#include "index/value/navigation.hpp"
#include "runtime/data_options.hpp"
#include "runtime/terminal.hpp"
#include "xquery/eval/query_thread.hpp"
#include "xquery/formats/serializer.hpp"
#include "xquery/model/tree_builder.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::runtime {
namespace {

constexpr std::size_t shown_bytes = 200;
/// An element is written out only up to this size, so that none is loaded merely to be shown.
constexpr std::size_t largest_shown = 16 << 10;

bool continues_character(std::string_view text, std::size_t at) {
  return at < text.size() && is_continuation(text[at]);
}

/// The part of a text from a little before a place, cut between characters.
std::string excerpt_at(std::string_view text, std::size_t place = 0) {
  std::size_t begin = text.size() <= shown_bytes ? 0 : place - std::min(place, shown_bytes / 4);
  while (continues_character(text, begin)) {
    --begin;
  }
  std::size_t end = std::min(text.size(), begin + shown_bytes);
  while (continues_character(text, end)) {
    ++end;
  }
  return fmt::format("{}{}{}", begin > 0 ? "..." : "", text.substr(begin, end - begin),
                     end < text.size() ? "..." : "");
}

/// An element as XML, and any other node as its value.
std::string content_of(const store::TreeNode& node) {
  if (node.kind() != NodeKind::element) {
    return node.value();
  }
  if (node.rows() + node.bytes() > largest_shown) {
    return fmt::format("<{0}>... {1} ...</{0}>", node.label().name.lexical(),
                       counted(node.rows() - 1, "node"));
  }
  TreeBuilder builder;
  store::replay(node, builder);
  const TableRef table = builder.finish();
  const Item element = root_of(table);
  std::string xml = serialize({&element, 1}, {}, Framing::lines);
  xml.pop_back();
  return xml;
}

/// On one line, and with no character that a terminal would act on.
std::string shown(const store::TreeNode& node, std::string_view text) {
  if (node.kind() != NodeKind::element) {
    return json_string(text);
  }
  std::string line;
  for (const char byte : text) {
    const bool is_control = static_cast<unsigned char>(byte) < 0x20;
    line += is_control ? fmt::format("&#{};", static_cast<int>(byte)) : std::string(1, byte);
  }
  return line;
}

/// A removal counts as a document with nothing in it.
store::NodeRef tree_at(store::Checkout& checkout, const std::string& name,
                       store::VersionNumber number,
                       const std::shared_ptr<const store::Cipher>& key) {
  if (const auto version = checkout.version(name, number); version && !version->root) {
    return make_ref<store::TreeNode>(store::Label{NodeKind::document}, store::Parts());
  }
  return store::load_tree(store::open_tree(checkout, document_at(checkout, name, number), key));
}

}  // namespace

std::string line_of(const store::Difference& difference) {
  const auto& [path, before, after] = difference;
  if (before == nullptr || after == nullptr) {
    const store::TreeNode& node = before != nullptr ? *before : *after;
    return fmt::format("{} {} {}", before != nullptr ? '-' : '+', path,
                       shown(node, excerpt_at(content_of(node))));
  }
  const std::string old = before->value();
  const std::string now = after->value();
  const auto place = static_cast<std::size_t>(std::ranges::mismatch(old, now).in1 - old.begin());
  return fmt::format("~ {} {} -> {}", path, json_string(excerpt_at(old, place)),
                     json_string(excerpt_at(now, place)));
}

std::string json_of(const store::Difference& difference) {
  const auto& [path, before, after] = difference;
  const auto content = [](const store::TreeNode* node) {
    return node != nullptr ? json_string(content_of(*node)) : "null";
  };
  const char* const change = before == nullptr ? "added" : after == nullptr ? "removed" : "changed";
  return fmt::format(R"({{"change": "{}", "path": {}, "before": {}, "after": {}}})", change,
                     json_string(path), content(before), content(after));
}

void for_each_difference(store::Checkout& checkout, const std::string& name,
                         std::array<store::VersionNumber, 2> versions,
                         const std::shared_ptr<const store::Cipher>& key,
                         Callback<void(const store::Difference&)> visit) {
  // It recurses as deep as the document is.
  QueryThread([&] {
    const store::NodeRef before = tree_at(checkout, name, versions[0], key);
    store::diff(*before, *tree_at(checkout, name, versions[1], key), visit);
  }).join();
}

}  // namespace pando::runtime
