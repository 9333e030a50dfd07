#include <future>
#include <span>
#include <unordered_set>

#include "index/store/content.hpp"
#include "index/store/document.hpp"
#include "index/store/layout.hpp"
#include "index/structure/digest.hpp"
#include "xquery/model/parallel.hpp"

namespace pando::store {
namespace {

class Encoder {
public:
  Encoder(const NodeTable& table, const Cipher* cipher)
      : table_(table),
        cipher_(cipher),
        regions_(lay_out(table, cut_seed_of(cipher))),
        blocks_(regions_.size()),
        summaries_(regions_.size()) {}

  /// A block needs the hashes of its children, so the tree is encoded a level at a time.
  std::vector<Block> encode(unsigned threads, const BlockStash& stash) && {
    std::vector<std::vector<std::size_t>> levels(regions_.back().height + 1);
    for (std::size_t index = 0; index < regions_.size(); ++index) {
      levels[regions_[index].height].push_back(index);
    }
    for (const std::vector<std::size_t>& level : levels) {
      for (std::size_t first = 0; first < level.size(); first += stash_blocks) {
        const auto batch =
            std::span(level).subspan(first, std::min(stash_blocks, level.size() - first));
        for_each_in_parallel(batch.size(), threads,
                             [&](std::size_t at) { encode_block(batch[at]); });
        if (stash && batch.size() == stash_blocks) {
          stash(take(batch));
        }
      }
    }
    std::erase_if(blocks_, [](const Block& block) { return block.bytes.empty(); });
    return std::move(blocks_);
  }

private:
  using Links = std::span<const std::uint32_t>;

  /// About 130 MB of a document.
  static constexpr std::size_t stash_blocks = 4096;

  /// Leaves their hashes, for their parents.
  std::vector<Block> take(std::span<const std::size_t> indexes) {
    std::vector<Block> taken;
    for (const std::size_t index : indexes) {
      taken.push_back({blocks_[index].hash, std::exchange(blocks_[index].bytes, {})});
    }
    return taken;
  }

  void encode_block(std::size_t index) {
    const Region& region = regions_[index];
    ContentWriter writer(table_.names());
    if (!region.in_value) {
      write_rows(region, writer);
    } else if (region.links.empty()) {
      writer.piece(region.piece);
    } else {
      write_value_links(region.begin, region.links, writer);
    }
    std::vector<Hash> children;
    for (const std::uint32_t link : region.links) {
      children.push_back(blocks_[link].hash);
    }
    blocks_[index] = pack_block(children, writer.content(), cipher_);
    summaries_[index] = writer.summary();
  }

  void write_rows(const Region& region, ContentWriter& writer) const {
    Links links = region.links;
    std::vector<Row> open_ends;
    for (Row row = region.begin; row < region.end;) {
      const Region* const linked = links.empty() ? nullptr : &regions_[links.front()];
      const Tag tag = table_.tag(row);
      Row next = row + 1;
      if (linked != nullptr && linked->begin == row && linked->in_value) {
        writer.open_long_value(tag);
        links = write_value_links(row, links, writer);
        writer.close();
      } else if (linked != nullptr && linked->begin == row) {
        writer.link(summaries_[links.front()]);
        links = links.subspan(1);
        next = linked->end;
      } else if (tag.kind() <= NodeKind::element) {
        writer.open(tag);
        open_ends.push_back(table_.end(row));
      } else {
        writer.leaf(tag, table_.value(row));
      }
      row = next;
      for (; !open_ends.empty() && open_ends.back() == row; open_ends.pop_back()) {
        writer.close();
      }
    }
  }

  /// Writes the leading links that are parts of a row's value, and gives the rest.
  Links write_value_links(Row row, Links links, ContentWriter& writer) const {
    for (; !links.empty() && regions_[links.front()].begin == row; links = links.subspan(1)) {
      writer.link(summaries_[links.front()]);
    }
    return links;
  }

  const NodeTable& table_;
  const Cipher* cipher_;
  const std::vector<Region> regions_;
  std::vector<Block> blocks_;
  std::vector<Summary> summaries_;
};

void drop_repeats(std::vector<Block>& blocks) {
  std::unordered_set<Hash> seen;
  std::erase_if(blocks, [&seen](const Block& block) { return !seen.insert(block.hash).second; });
}

}  // namespace

EncodedDocument encode_document(TableRef table, const Encoding& encoding) {
  constexpr std::size_t least_rows_for_a_thread = 1 << 16;
  // A cached table or a digest would show what is encrypted.
  const bool is_plain = encoding.cipher == nullptr;
  const bool wants_digest = is_plain && encoding.with_digest;
  std::future<structure::DigestRef> beside;
  if (wants_digest && encoding.threads != 1 && index_of(table->end()) >= least_rows_for_a_thread) {
    beside = std::async(std::launch::async, [table] { return structure::digest_of(*table); });
  }
  EncodedDocument document{
      .blocks = Encoder(*table, encoding.cipher).encode(encoding.threads, encoding.stash)};
  document.root = document.blocks.back().hash;
  if (wants_digest) {
    document.digest = beside.valid() ? beside.get() : structure::digest_of(*table);
  }
  if (!is_tiny_leaf(document.blocks.back().bytes)) {
    drop_repeats(document.blocks);
    document.table = is_plain ? std::move(table) : nullptr;
  }
  return document;
}

EncodedDocument encode_record(std::string_view bytes) {
  const Block block = pack_block({}, bytes);
  return {block.hash, {block}};
}

}  // namespace pando::store
