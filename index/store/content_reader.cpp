#include "index/store/content.hpp"
#include "index/store/failure.hpp"
#include "xquery/formats/packing.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::store {
namespace {

/// No count in a document is larger, and no block has enough such counts to overflow their sum.
constexpr std::uint64_t largest_count = 2 * limits::document_text_bytes;

void require(bool holds, const char* fault) {
  if (!holds) [[unlikely]] {
    throw Damaged(fault);
  }
}

std::string_view read_text(Unpacker& unpacker) {
  const std::string_view text = unpacker.bytes();
  require(find_invalid_utf8(text) == std::string_view::npos, "its text is not UTF-8");
  require(text.find('\0') == std::string_view::npos, "its text has a null character");
  return text;
}

bool fits_kind(const Label& label) {
  const bool plain = label.annotation == Annotation::none;
  const bool unqualified = label.name.uri().empty() && label.name.prefix().empty();
  switch (label.kind) {
    case NodeKind::element:
      return label.name && (plain || label.annotation == Annotation::any_type);
    case NodeKind::attribute: return label.name && label.annotation != Annotation::any_type;
    case NodeKind::processing_instruction: return label.name && plain && unqualified;
    case NodeKind::namespace_: return plain && unqualified;
    default: return !label.name && plain;
  }
}

Label read_label(Unpacker& unpacker, const std::vector<std::string_view>& uris) {
  const std::uint64_t code = unpacker.number();
  const std::uint64_t uri = unpacker.number();
  const std::string_view lexical = read_text(unpacker);
  Label label{static_cast<NodeKind>(code & 7), static_cast<Annotation>(code >> 3 & 3)};
  require(code < 32 && label.kind <= NodeKind::namespace_, "a node is of no known kind");
  require(uri < uris.size(), "a name has no namespace");
  if (!lexical.empty()) {
    const LexicalName parts = split_qname(lexical);
    require(parts.valid && (parts.prefix.empty() || uri != 0), "a name is malformed");
    label.name = QName(uris[uri], parts.local, parts.prefix);
  }
  require(fits_kind(label), "a name does not suit its kind of node");
  return label;
}

std::vector<Label> read_labels(Unpacker& unpacker) {
  std::vector<std::string_view> uris(1);
  for (std::size_t left = unpacker.array(); left > 0; --left) {
    uris.push_back(read_text(unpacker));
  }
  const std::size_t fields = unpacker.array();
  require(fields % 3 == 0, "a name is cut short");
  std::vector<Label> labels;
  while (labels.size() < fields / 3) {
    labels.push_back(read_label(unpacker, uris));
  }
  return labels;
}

/// Joins the columns of steps, numbers and strings into entries.
class EntryReader {
public:
  EntryReader(Unpacker& unpacker, Content& content)
      : content_(content),
        steps_(unpacker.numbers()),
        numbers_(unpacker.numbers()),
        strings_(read_text(unpacker)) {}

  void read_all() {
    content_.entries.reserve(steps_.size());
    while (next_step_ < steps_.size()) {
      content_.entries.push_back(read_entry());
    }
    require(tally_.depth() == 0, "a node is not closed");
    require(next_number_ == numbers_.size() && strings_.empty(), "it has data left over");
    content_.summary = tally_.summary();
  }

private:
  static constexpr auto first_node_code = static_cast<std::uint64_t>(Step::node);

  Content::Entry read_entry() {
    const std::uint64_t code = steps_[next_step_++];
    const Step step = code < first_node_code ? static_cast<Step>(code) : Step::node;
    switch (step) {
      case Step::close:
        require(tally_.depth() > 0, "it closes a node that is not open");
        tally_.ascend();
        return {step};
      case Step::link: return read_link();
      case Step::piece: return {step, 0, take_string()};
      case Step::long_value:
        require(next_step_ < steps_.size(), "a long value has no node");
        return read_node(step, steps_[next_step_++]);
      default: return read_node(step, code);
    }
  }

  Content::Entry read_node(Step step, std::uint64_t code) {
    const std::uint64_t index = code - first_node_code;
    const Label& label = label_at(index);
    const bool container = label.kind <= NodeKind::element;
    require(step == Step::node || !container, "an element has a value");
    tally_.node(label.kind, label.name);
    Content::Entry entry{step, static_cast<std::uint32_t>(index)};
    if (container || step == Step::long_value) {
      tally_.descend();
    } else {
      entry.value = take_string();
    }
    return entry;
  }

  Content::Entry read_link() {
    Summary summary{take_number(), take_number(), take_number()};
    require(summary.rows + summary.bytes > 0, "it links to nothing");
    const std::uint64_t names = take_number();
    summary.mixed = names == 0;
    require(names <= Summary::census_limit + 1, "a census is too long");
    while (summary.census.size() + 1 < names) {
      const QName& name = label_at(take_number()).name;
      summary.census.emplace_back(name, take_number());
    }
    tally_.link(summary);
    content_.links.push_back(std::move(summary));
    return {Step::link, static_cast<std::uint32_t>(content_.links.size() - 1)};
  }

  const Label& label_at(std::uint64_t index) const {
    require(index < content_.labels.size(), "a node has no label");
    return content_.labels[index];
  }

  std::uint64_t take_number() {
    require(next_number_ < numbers_.size(), "it has too few numbers");
    require(numbers_[next_number_] <= largest_count, "a count is past the limit of a document");
    return numbers_[next_number_++];
  }

  std::string_view take_string() {
    const std::uint64_t length = take_number();
    require(length <= strings_.size(), "it has too little text");
    const std::string_view value = strings_.substr(0, length);
    strings_.remove_prefix(length);
    require(strings_.empty() || !is_continuation(strings_.front()),
            "a value ends in the middle of a character");
    tally_.bytes(length);
    return value;
  }

  Content& content_;
  std::vector<std::uint64_t> steps_;
  std::vector<std::uint64_t> numbers_;
  std::string_view strings_;
  std::size_t next_step_ = 0;
  std::size_t next_number_ = 0;
  Tally tally_;
};

}  // namespace

Content Content::read(std::string_view packed) {
  Unpacker unpacker(packed);
  unpacker.array(5);
  Content content;
  content.labels = read_labels(unpacker);
  EntryReader(unpacker, content).read_all();
  return content;
}

}  // namespace pando::store
