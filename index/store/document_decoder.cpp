#include <algorithm>
#include <deque>

#include "index/store/document.hpp"
#include "index/store/donor.hpp"
#include "index/store/failure.hpp"
#include "index/store/selection.hpp"
#include "index/store/stored_tree.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/tree_builder.hpp"

namespace pando::store {
namespace {

/// Builds a tree from entries, and holds them to the order that a tree has across blocks.
class Assembler {
public:
  NameId intern(const QName& name) { return builder_.intern(name); }

  void node(const Label& label, NameId name, std::string_view value) {
    admit(label.kind);
    add(label, name, value);
  }

  void open_long_value(const Label& label, NameId name) {
    admit(label.kind);
    long_value_ = LongValue{label, name};
  }

  void piece(std::string_view bytes) {
    if (!long_value_) {
      throw Damaged("a piece of a value belongs to no node");
    }
    long_value_->bytes.append(bytes);
  }

  void close() {
    if (long_value_) {
      add(long_value_->label, long_value_->name, long_value_->bytes);
      long_value_.reset();
      return;
    }
    builder_.close();
    expected_ = --depth_ == 0 ? Expected::nothing : Expected::children;
  }

  /// Takes the place of a link, with the rows that another table has for it.
  void copy(Node first, std::uint64_t claimed_rows) {
    if (long_value_ || depth_ == 0 || claimed_rows > first.table->end() - first.row) {
      throw Damaged("a link is out of place");
    }
    const auto rows = static_cast<std::uint32_t>(claimed_rows);
    builder_.copy_siblings(first, first.row + rows);
    expected_ = Expected::children;
    next_row_ = next_row_ + rows;
  }

  /// Takes the place of a link that is not followed. The comment keeps the text around it apart.
  void stand_in(std::span<const std::pair<QName, std::uint64_t>> elements) {
    if (long_value_) {
      return piece("?");
    }
    node({NodeKind::comment}, {}, {});
    for (const auto& [name, count] : elements) {
      const NameId id = intern(name);
      for (std::uint64_t left = count; left > 0; --left, ++next_row_) {
        builder_.start_element(id);
        builder_.close();
      }
    }
  }

  Row next_row() const { return next_row_; }
  TableRef finish(NodeTable::Origin origin) { return builder_.finish(std::move(origin)); }

private:
  /// The earliest that the next node may be. An element has them in this order.
  enum class Expected : std::uint8_t { root, namespaces, attributes, children, nothing };

  struct LongValue {
    Label label;
    NameId name;
    std::string bytes;
  };

  static Expected place_of(NodeKind kind) {
    switch (kind) {
      case NodeKind::document: return Expected::root;
      case NodeKind::namespace_: return Expected::namespaces;
      case NodeKind::attribute: return Expected::attributes;
      default: return Expected::children;
    }
  }

  void admit(NodeKind kind) {
    if (long_value_ || place_of(kind) < expected_) {
      throw Damaged("a node is out of place");
    }
    ++next_row_;
    if (kind <= NodeKind::element) {
      ++depth_;
      expected_ = kind == NodeKind::element ? Expected::namespaces : Expected::children;
    } else {
      expected_ = depth_ == 0 ? Expected::nothing : place_of(kind);
    }
  }

  void add(const Label& label, NameId name, std::string_view value) {
    switch (label.kind) {
      case NodeKind::document: return builder_.start_document();
      case NodeKind::element: return builder_.start_element(name, label.annotation);
      case NodeKind::text: return builder_.text(value);
      case NodeKind::comment: return builder_.comment(value);
      case NodeKind::processing_instruction:
        return builder_.processing_instruction(label.name, value);
      case NodeKind::attribute: return builder_.attribute(name, value, label.annotation);
      case NodeKind::namespace_: return builder_.declare_namespace(label.name.local(), value);
    }
  }

  TreeBuilder builder_;
  Expected expected_ = Expected::root;
  std::size_t depth_ = 0;
  Row next_row_{};
  std::optional<LongValue> long_value_;
};

/// Walks the blocks in document order, with its own stack.
class Decoder {
public:
  Decoder(const StoredTree& tree, const Donor* donor) : tree_(tree), donor_(donor) {}

  DecodedDocument decode(NodeTable::Origin origin, const Projection& projection) && {
    const Frame& top =
        path_.emplace_back(tree_, std::span(&tree_.root, 1), nullptr, Selection(projection));
    const std::uint64_t rows = top.block.content().summary.rows;
    if (rows == 0 || rows > limits::document_nodes) {
      throw Damaged(fmt::format("it claims {} nodes", rows));
    }
    while (!path_.empty()) {
      Frame& frame = path_.back();
      if (frame.next == frame.block.content().entries.size()) {
        path_.pop_back();
      } else {
        take(frame, frame.block.content().entries[frame.next++]);
      }
    }
    TableRef table = assembler_.finish(std::move(origin));
    if (rows_(table->end()) != rows) {
      throw Damaged("it has text nodes that are empty or adjacent");
    }
    return {std::move(table), std::move(rows_)};
  }

private:
  struct Frame {
    Frame(const StoredTree& tree, std::span<const Hash> wanted, const Summary* link,
          const Selection& selection)
        : block(tree, wanted, link), names(block.content().labels.size()) {
      if (!block.children().empty()) {
        choices = selection.choose(block.content());
      }
      for (std::size_t i = 0; i < choices.size(); ++i) {
        if (choices[i].follow) {
          followed.push_back(block.children()[i]);
        }
      }
    }

    LoadedBlock block;
    /// For each label, once a node has used it: so the ids are those that a parser would give.
    std::vector<std::optional<NameId>> names;
    std::vector<Selection::Choice> choices;
    std::vector<Hash> followed;
    std::size_t next = 0;
    std::size_t next_followed = 0;
  };

  void take(Frame& frame, const Content::Entry& entry) {
    const std::vector<Label>& labels = frame.block.content().labels;
    switch (entry.step) {
      case Step::close: return assembler_.close();
      case Step::link: return take_link(frame, entry.index);
      case Step::piece: return assembler_.piece(entry.value);
      case Step::long_value:
        return assembler_.open_long_value(labels[entry.index], name_of(frame, entry));
      case Step::node:
        return assembler_.node(labels[entry.index], name_of(frame, entry), entry.value);
    }
  }

  void take_link(Frame& frame, std::size_t index) {
    const Summary& link = frame.block.content().links[index];
    const Selection::Choice& choice = frame.choices[index];
    if (choice.follow) {
      const std::span<const Hash> wanted = std::span(frame.followed).subspan(frame.next_followed++);
      if (const Node first = donor_ != nullptr ? donor_->start_of(wanted.front()) : Node()) {
        assembler_.copy(first, link.rows);
      } else {
        path_.emplace_back(tree_, wanted, &link, choice.inside);
      }
      return;
    }
    const std::uint64_t after = rows_(assembler_.next_row()) + link.rows;
    assembler_.stand_in(choice.counted);
    rows_.resume(assembler_.next_row(), after);
  }

  NameId name_of(Frame& frame, const Content::Entry& entry) {
    std::optional<NameId>& name = frame.names[entry.index];
    if (!name) {
      name = assembler_.intern(frame.block.content().labels[entry.index].name);
    }
    return *name;
  }

  const StoredTree& tree_;
  const Donor* donor_;
  std::deque<Frame> path_;
  Assembler assembler_;
  RowMap rows_;
};

DecodedDocument decode(const StoredTree& tree, NodeTable::Origin origin,
                       const Projection& projection, const Donor* donor) {
  const bool named = !origin.name.empty();
  try {
    return Decoder(tree, donor).decode(std::move(origin), projection);
  } catch (const Damaged& fault) {
    throw Damaged(tree.name + " is damaged: " + fault.what());
  } catch (const Error& past_limit) {
    if (!named) {
      throw;  // a nameless table counts against the query's memory
    }
    throw Damaged(tree.name + " is damaged: " + past_limit.message());
  }
}

}  // namespace

std::uint64_t RowMap::operator()(Row row) const {
  const auto after = std::ranges::upper_bound(resumptions_, row, {}, &Resumption::row);
  return after == resumptions_.begin() ? index_of(row) : after[-1].whole + (row - after[-1].row);
}

DecodedDocument decode_document(const StoredTree& tree, NodeTable::Origin origin,
                                const Projection& projection) {
  return decode(tree, std::move(origin), projection, nullptr);
}

TableRef decode_document(const StoredTree& tree, const Donor* donor) {
  static const Projection whole;
  return decode(tree, {tree.name, tree.name}, whole, donor).table;
}

}  // namespace pando::store
