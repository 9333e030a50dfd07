#include "index/store/block.hpp"
#include "index/store/content.hpp"
#include "xquery/formats/packing.hpp"
#include "xquery/model/error.hpp"

namespace pando::store {

void ContentWriter::open(Tag tag) {
  add_node(tag);
  tally_.descend();
}

void ContentWriter::leaf(Tag tag, std::string_view value) {
  add_node(tag);
  add_string(value);
}

void ContentWriter::open_long_value(Tag tag) {
  add_step(Step::long_value);
  open(tag);
}

void ContentWriter::piece(std::string_view bytes) {
  add_step(Step::piece);
  add_string(bytes);
}

void ContentWriter::link(const Summary& summary) {
  add_step(Step::link);
  numbers_.insert(numbers_.end(), {summary.children, summary.rows, summary.bytes,
                                   summary.mixed ? 0 : summary.census.size() + 1});
  for (const auto& [name, elements] : summary.census) {
    numbers_.insert(numbers_.end(), {census_label(name), elements});
  }
  tally_.link(summary);
}

void ContentWriter::close() {
  add_step(Step::close);
  tally_.ascend();
}

void ContentWriter::add_node(Tag tag) {
  const QName& name = names_[tag.name()];
  const auto [known, added] = label_of_tag_.try_emplace(tag.bits, labels_.size());
  if (added) {
    labels_.push_back({tag.kind(), tag.annotation(), name});
  }
  steps_.push_back(static_cast<std::uint64_t>(Step::node) + known->second);
  tally_.node(tag.kind(), name);
}

void ContentWriter::add_string(std::string_view bytes) {
  numbers_.push_back(bytes.size());
  strings_.append(bytes);
  tally_.bytes(bytes.size());
}

std::uint64_t ContentWriter::census_label(const QName& name) {
  const auto [known, added] = label_in_census_.try_emplace(name, labels_.size());
  if (added) {
    labels_.push_back({NodeKind::element, Annotation::none, QName(name.uri(), name.local())});
  }
  return known->second;
}

std::string ContentWriter::content() const {
  std::vector<std::string_view> uris;
  std::unordered_map<std::string_view, std::uint64_t> number_of_uri;  // from 1; 0 is none
  for (const Label& label : labels_) {
    const std::string_view uri = label.name.uri();
    if (!uri.empty() && number_of_uri.try_emplace(uri, uris.size() + 1).second) {
      uris.push_back(uri);
    }
  }

  Packer packer;
  packer.reserve(16 * labels_.size() + steps_.size() + 2 * numbers_.size() + strings_.size());
  packer.array(5).array(uris.size());
  for (const std::string_view uri : uris) {
    packer.bytes(uri);
  }
  packer.array(3 * labels_.size());
  for (const Label& label : labels_) {
    packer.number(static_cast<std::uint64_t>(label.annotation) << 3 |
                  static_cast<std::uint64_t>(label.kind));
    packer.number(label.name.uri().empty() ? 0 : number_of_uri.at(label.name.uri()));
    packer.bytes(label.name.lexical());
  }
  if (packer.numbers(steps_).numbers(numbers_).bytes(strings_).size() > block_content_limit) {
    raise("XPDY0130", "the names in one part of the document take more than {} bytes",
          block_content_limit);
  }
  return packer.take();
}

}  // namespace pando::store
