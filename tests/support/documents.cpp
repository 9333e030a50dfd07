#include "tests/support/documents.hpp"

#include <array>
#include <random>

#include "index/store/layout.hpp"

namespace pando::store::test {
namespace {

class RandomTree {
public:
  explicit RandomTree(std::uint64_t seed)
      : random_(seed), names_(1 + below(40)), closing_odds_(2 + below(8)) {}

  TableRef build(std::size_t nodes) {
    builder_.start_document();
    for (std::size_t made = 0; made < nodes; ++made) {
      add_node();
    }
    for (; depth_ > 0; --depth_) {
      builder_.close();
    }
    builder_.end_document();
    return builder_.finish();
  }

private:
  std::size_t below(std::size_t bound) { return random_() % bound; }

  std::string value() {
    const std::size_t length =
        below(500) == 0 ? inline_limit - 2 + below(4) * below(50'000) : below(4) * below(100);
    return random_text(random_(), length);
  }

  void add_node() {
    switch (below(8)) {
      case 0: return builder_.comment(value());
      case 1: return builder_.processing_instruction(QName("target"), value());
      case 2:
      case 3: return builder_.text(value());
      default: open_element();
    }
    while (depth_ > 0 && below(closing_odds_) < closing_odds_ / 2) {
      builder_.close();
      --depth_;
    }
  }

  void open_element() {
    const std::string local = "é" + std::to_string(below(names_));
    const std::string prefix = below(2) == 0 ? "" : "p";
    const std::string uri = below(4) == 0 ? "urn:" + std::to_string(below(3)) : "";
    builder_.start_element(uri.empty() ? QName(local) : QName(uri, local, prefix),
                           below(9) == 0 ? Annotation::any_type : Annotation::none);
    ++depth_;
    if (!uri.empty() || below(9) == 0) {
      builder_.declare_namespace(uri.empty() ? "" : prefix, uri);
    }
    for (std::size_t left = below(3); left > 0; --left) {
      builder_.attribute(QName("a" + std::to_string(left)), value(),
                         static_cast<Annotation>(below(3)));
    }
  }

  std::mt19937_64 random_;
  std::size_t names_;
  std::size_t closing_odds_;
  TreeBuilder builder_;
  std::size_t depth_ = 0;
};

}  // namespace

TableRef random_document(std::uint64_t seed, std::size_t nodes) {
  return RandomTree(seed).build(nodes);
}

std::string random_text(std::uint64_t seed, std::size_t length) {
  constexpr std::array letters{"a", "e", "i", "o", "n", "r", "s", "t", " ", "<", "ü", "木", "🌳"};
  std::minstd_rand random(seed);
  std::string text;
  while (text.size() < length) {
    text += letters[random() % letters.size()];
  }
  return text;
}

TableRef text_document(std::string_view text) {
  return list_document(1, [text](TreeBuilder& builder, std::size_t) { builder.text(text); });
}

TableRef list_document(std::size_t children, Callback<void(TreeBuilder&, std::size_t)> add_child) {
  TreeBuilder builder;
  builder.start_document();
  builder.start_element(QName("list"), {});
  for (std::size_t child = 0; child < children; ++child) {
    add_child(builder, child);
  }
  builder.close();
  builder.end_document();
  return builder.finish();
}

bool same_tree(const NodeTable& left, const NodeTable& right) {
  if (left.end() != right.end() || left.has_namespaces() != right.has_namespaces() ||
      left.columns().text != right.columns().text) {
    return false;
  }
  for (Row row{}; row < left.end(); ++row) {
    const bool container = left.kind(row) <= NodeKind::element;
    if (left.kind(row) != right.kind(row) || !left.name(row).identical(right.name(row)) ||
        left.tag(row).annotation() != right.tag(row).annotation() ||
        left.end(row) != right.end(row) || left.parent(row) != right.parent(row) ||
        (!container && left.value(row) != right.value(row))) {
      return false;
    }
  }
  return true;
}

std::size_t Blocks::add(const EncodedDocument& document) {
  std::size_t added = 0;
  for (const Block& block : document.blocks) {
    added += bytes.try_emplace(block.hash, block.bytes).second ? block.bytes.size() : 0;
  }
  return added;
}

std::optional<std::string> Blocks::load(std::span<const Hash> wanted) {
  ++loads;
  return bytes.contains(wanted.front()) ? std::optional(bytes.at(wanted.front())) : std::nullopt;
}

std::shared_ptr<const StoredTree> Blocks::tree(const Hash& root,
                                               std::shared_ptr<const Cipher> key) {
  return std::make_shared<StoredTree>(
      StoredTree{root, {std::shared_ptr<void>(), this}, std::move(key), "/test.xml"});
}

}  // namespace pando::store::test
