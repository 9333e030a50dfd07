#include <deque>

#include "index/store/content.hpp"
#include "index/store/document.hpp"
#include "index/store/failure.hpp"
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

  TableRef finish(const std::string& name) { return builder_.finish({name, name}); }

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
  std::optional<LongValue> long_value_;
};

/// Walks the blocks in document order, with its own stack.
class Decoder {
public:
  explicit Decoder(BlockLoader load) : load_(load) {}

  TableRef decode(const Hash& root, const std::string& name) {
    const std::uint64_t rows = enter(root).rows;
    if (rows == 0 || rows > limits::document_nodes) {
      throw Damaged(fmt::format("it claims {} nodes", rows));
    }
    while (!path_.empty()) {
      Frame& frame = path_.back();
      if (frame.next == frame.content.entries.size()) {
        path_.pop_back();
      } else {
        take(frame, frame.content.entries[frame.next++]);
      }
    }
    TableRef table = assembler_.finish(name);
    if (index_of(table->end()) != rows) {
      throw Damaged("it has text nodes that are empty or adjacent");
    }
    return table;
  }

private:
  struct Frame {
    UnpackedBlock block;
    Content content;
    /// For each label, once a node has used it: so the ids are those that a parser would give.
    std::vector<std::optional<NameId>> names;
    std::size_t next = 0;
  };

  const Summary& enter(const Hash& hash) {
    const std::optional<std::string> bytes = load_(hash);
    if (!bytes) {
      throw Damaged("block " + hash.hex() + " is missing");
    }
    Frame& frame = path_.emplace_back();
    frame.block = unpack_block(hash, *bytes);
    try {
      frame.content = Content::read(frame.block.content);
    } catch (const Damaged& fault) {
      throw Damaged("block " + hash.hex() + ": " + fault.what());
    }
    if (frame.content.links.size() != frame.block.children.size()) {
      throw Damaged("block " + hash.hex() + " has not one child for each link");
    }
    frame.names.resize(frame.content.labels.size());
    return frame.content.summary;
  }

  void take(Frame& frame, const Content::Entry& entry) {
    switch (entry.step) {
      case Step::close: return assembler_.close();
      case Step::link: return follow(frame, entry.index);
      case Step::piece: return assembler_.piece(entry.value);
      case Step::long_value:
        return assembler_.open_long_value(frame.content.labels[entry.index], name_of(frame, entry));
      case Step::node:
        return assembler_.node(frame.content.labels[entry.index], name_of(frame, entry),
                               entry.value);
    }
  }

  void follow(const Frame& frame, std::size_t link) {
    const Hash& child = frame.block.children[link];
    if (enter(child) != frame.content.links[link]) {
      throw Damaged("block " + child.hex() + " is not what its parent says");
    }
  }

  NameId name_of(Frame& frame, const Content::Entry& entry) {
    std::optional<NameId>& name = frame.names[entry.index];
    if (!name) {
      name = assembler_.intern(frame.content.labels[entry.index].name);
    }
    return *name;
  }

  BlockLoader load_;
  /// A deque, because the entries of a frame point into it.
  std::deque<Frame> path_;
  Assembler assembler_;
};

}  // namespace

TableRef decode_document(const Hash& root, BlockLoader load, const std::string& name) {
  try {
    return Decoder(load).decode(root, name);
  } catch (const Damaged& fault) {
    throw Damaged(name + " is damaged: " + fault.what());
  } catch (const Error& past_limit) {
    throw Damaged(name + " is damaged: " + past_limit.message());
  }
}

}  // namespace pando::store
