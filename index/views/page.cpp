#include "index/views/page.hpp"

#include "index/store/codec.hpp"
#include "index/store/table_image.hpp"
#include "index/store/varint.hpp"
#include "xquery/model/memory_budget.hpp"

namespace pando::views {
namespace {

using store::append_varint;

/// What a node takes in a table besides its text.
constexpr std::size_t row_bytes = 12;

/// Each subtree lies in an element of its own, so that any kind of node can be one.
const QName& wrapper() {
  static const QName name("cell");
  return name;
}

std::string image_of(const NodeTable& table) {
  const store::TableImage image(table, {});
  std::string bytes;
  bytes.reserve(image.size());
  for (const std::string_view part : image.parts()) {
    bytes += part;
  }
  return bytes;
}

[[noreturn]] void raise_damaged() {
  throw store::Damaged("a page of a view is damaged: drop the view, and create it again");
}

inline void require(bool is_sound) {
  if (!is_sound) [[unlikely]] {
    raise_damaged();
  }
}

struct Copy {
  explicit Copy(std::string_view source) {
    charge.add(source.size());
    bytes = source;
  }

  MemoryCharge charge;
  std::string bytes;
};

/// What the cells of one page point into.
struct Backing {
  explicit Backing(std::string_view of_values) : values(of_values) {}

  Copy values;
  TableRef subtrees;
};

class CellReader {
public:
  CellReader(std::vector<const std::string*> names, std::string_view ids, const Backing& backing)
      : names_(std::move(names)),
        ids_(ids),
        values_(backing.values.bytes),
        subtrees_(backing.subtrees.get()) {}

  /// The cell is that of the tuple before, which the page may repeat.
  void advance(Cell& cell, Aspect aspect) {
    const std::uint64_t name = store::take_varint(ids_, raise_damaged);
    require(name == 0 ? static_cast<bool>(cell) : name <= names_.size());
    if (name == 0) {
      return;
    }
    cell.document = names_[name - 1];
    cell.id.row = Row{take()};
    cell.id.end = cell.id.row + take();
    cell.id.parent = cell.id.row - take();
    if (aspect == Aspect::value) {
      const std::size_t length = take();
      require(length <= values_.size());
      cell.value = values_.substr(0, length);
      values_.remove_prefix(length);
    } else if (aspect == Aspect::subtree && subtrees_ != nullptr) {
      require(wrapper_ < subtrees_->end());
      cell.subtree = {subtrees_, wrapper_ + 1};
      cell.value = cell.subtree.value();
      wrapper_ = subtrees_->end(wrapper_);
    }
  }

private:
  std::uint32_t take() {
    return static_cast<std::uint32_t>(store::take_varint(ids_, raise_damaged));
  }

  std::vector<const std::string*> names_;
  std::string_view ids_;
  std::string_view values_;
  const NodeTable* subtrees_;
  Row wrapper_{1};
};

}  // namespace

PageWriter::PageWriter(Shape shape, std::vector<std::uint32_t> counted)
    : shape_(std::move(shape)), counted_(std::move(counted)), last_(shape_.size()) {}

bool PageWriter::add(Tuple tuple) {
  count_ += counted_.empty() || !agree(tuple, last_, counted_) ? 1 : 0;
  for (std::size_t column = 0; column < shape_.size(); ++column) {
    if (const std::optional<Aspect> aspect = shape_[column]) {
      if (size_ > 0 && tuple[column].is(last_[column])) {
        ids_.push_back(0);
      } else {
        add_cell(last_[column] = tuple[column], *aspect);
      }
    }
  }
  ++size_;
  return ids_.size() + values_.size() + subtree_bytes_ >= usual_bytes;
}

void PageWriter::add_cell(const Cell& cell, Aspect aspect) {
  const auto [name, is_new] = numbers_of_names_.try_emplace(cell.document, names_.size() + 1);
  if (is_new) {
    names_.push_back(*cell.document);
  }
  append_varint(ids_, name->second);
  append_varint(ids_, index_of(cell.id.row));
  append_varint(ids_, cell.id.end - cell.id.row);
  append_varint(ids_, cell.id.row - cell.id.parent);
  if (aspect == Aspect::value) {
    append_varint(ids_, cell.value.size());
    values_ += cell.value;
  } else if (aspect == Aspect::subtree) {
    if (subtree_bytes_ == 0) {
      subtrees_.start_document();
    }
    subtrees_.start_element(wrapper(), {});
    replay(cell.subtree, subtrees_);
    subtrees_.close();
    subtree_bytes_ += cell.value.size() + row_bytes * (cell.id.end - cell.id.row + 1);
  }
}

Page PageWriter::take() {
  std::string image;
  if (std::exchange(subtree_bytes_, 0) > 0) {
    subtrees_.close();
    image = image_of(*subtrees_.finish());
  }
  Packer out;
  out.reserve(ids_.size() + values_.size() + image.size() + 128);
  out.array(6).number(std::exchange(size_, 0));
  store::codec::write(out, shape_);
  store::codec::write(out, std::exchange(names_, {}));
  out.bytes(ids_).bytes(values_).bytes(image);
  numbers_of_names_.clear();
  ids_.clear();
  values_.clear();
  return {out.take(), std::exchange(count_, 0)};
}

Tuples read_page(std::string_view bytes, DocumentNames& names, const Interest& interest) {
  Unpacker in(bytes);
  in.array(6);
  const std::uint64_t size = in.number();
  Shape shape;
  store::codec::read(in, shape);
  std::vector<const std::string*> documents(in.array());
  for (const std::string*& document : documents) {
    document = names.intern(in.bytes());
  }
  const std::string_view ids = in.bytes();
  require(!shape.empty() && size <= ids.size());
  const auto backing = std::make_shared<Backing>(in.bytes());
  if (const std::string_view image = in.bytes(); interest.subtrees && !image.empty()) {
    const auto copy = std::make_shared<Copy>(image);
    backing->subtrees =
        store::TableImage::open(copy->bytes, copy, {}, "", store::TableImage::Trust::checksum);
    require(static_cast<bool>(backing->subtrees));
  }

  CellReader reader(std::move(documents), ids, *backing);
  Tuples tuples(shape.size());
  tuples.owners.push_back(backing);
  tuples.cells.reserve(interest.test ? 0 : size * shape.size());
  std::vector<Cell> tuple(shape.size());
  for (std::uint64_t left = size; left > 0; --left) {
    for (std::size_t column = 0; column < shape.size(); ++column) {
      if (const std::optional<Aspect> aspect = shape[column]) {
        reader.advance(tuple[column], *aspect);
      }
    }
    if (!interest.test || interest.test(tuple)) {
      tuples.add(tuple);
    }
  }
  return tuples;
}

}  // namespace pando::views
