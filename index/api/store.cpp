#include <algorithm>

#include <pando/store.hpp>

#include "index/api/state.hpp"
#include "index/database/embedded_database.hpp"
#include "index/database/putting.hpp"
#include "index/database/values.hpp"
#include "index/store/name.hpp"
#include "index/value/navigation.hpp"
#include "index/value/part_encoder.hpp"
#include "xquery/model/tree_builder.hpp"

namespace pando::value {
namespace {

/// The blocks of a loaded value, which keep their database open and know where they lie.
class LoadedBlocks final : public store::BlockSource {
public:
  LoadedBlocks(std::shared_ptr<store::Database> database, store::Binding origin,
               std::shared_ptr<store::BlockSource> blocks)
      : database_(std::move(database)), origin_(std::move(origin)), blocks_(std::move(blocks)) {}

  std::optional<std::string> load(std::span<const store::Hash> wanted) override {
    return blocks_->load(wanted);
  }

  /// Whether they already lie where a write would put them.
  bool lie_with(const store::Database& database, bool embedded, const std::string& name,
                const store::Fields& fields) const {
    const auto scattered = [](const store::Fields& of) {
      return store::placement_of(of) == store::Placement::scatter;
    };
    return &database == database_.get() &&
           (embedded || (scattered(fields) && scattered(origin_.version.fields)) ||
            (name == origin_.name && fields == origin_.version.fields));
  }

private:
  std::shared_ptr<store::Database> database_;
  store::Binding origin_;
  std::shared_ptr<store::BlockSource> blocks_;
};

store::EncodedDocument encode_for(const store::TreeNode& root, const store::Database& database,
                                  const store::Checkout& checkout, const std::string& name,
                                  const store::Fields& fields) {
  return store::encode_tree(root, nullptr, [&](const store::StoredTree& tree) {
    return dynamic_cast<const LoadedBlocks&>(*tree.blocks)
        .lie_with(database, checkout.is_embedded(), name, fields);
  });
}

std::string checked_name(std::string_view typed) {
  std::string name = store::normalize_name(typed);
  if (const std::optional<std::string> fault = store::name_fault(name)) {
    throw std::invalid_argument("that cannot be the name of a document: " + *fault);
  }
  return name;
}

store::Hash hash_of(const Ref& ref) {
  return store::Hash::from_hex(ref.text()).value();
}

/// The version of a name that has this content, if one is kept.
std::optional<store::NodePlace> version_with(store::Checkout& checkout, const std::string& name,
                                             const store::Hash& root) {
  if (store::Version current = checkout.current(name); current.root == root) {
    return store::NodePlace{{name, std::move(current)}};
  }
  const std::vector<store::Version> history = checkout.history(name);
  const auto found = std::ranges::find(history, root, &store::Version::root);
  return found == history.end() ? std::nullopt : std::optional(store::NodePlace{{name, *found}});
}

}  // namespace

Store Store::open(const std::string& folder) {
  return Store(std::make_shared<store::EmbeddedDatabase>(folder, store::Store::Mode::create));
}

Ref Store::save(const Node& value) const {
  const std::shared_ptr<store::Checkout> checkout = database_->checkout();
  store::EncodedDocument encoded = encode_for(*value.state_->standalone(), *database_, *checkout,
                                              {}, fields_for(store::Placement::scatter));
  Ref ref(encoded.root.hex());
  checkout->commit({store::save_value(std::move(encoded), nullptr)});
  return ref;
}

Node Store::load(const Ref& ref) const {
  const std::shared_ptr<store::Checkout> checkout = database_->checkout();
  std::optional<store::NodePlace> place;
  if (!ref.name_.empty()) {
    place = version_with(*checkout, ref.name_, hash_of(ref));
  }
  if (!place) {
    place = store::find_value(*checkout, hash_of(ref));
  }
  store::StoredTree tree = *store::open_tree(*checkout, place->document, nullptr);
  tree.blocks = std::make_shared<LoadedBlocks>(database_, place->document, tree.blocks);
  const store::NodeRef root =
      store::load_tree(std::make_shared<store::StoredTree>(std::move(tree)));
  return Node({store::subtree_at(*root, place->row)});
}

std::optional<Ref> Store::lookup(std::string_view name) const {
  std::string checked = checked_name(name);
  const store::Version current = database_->checkout()->current(checked);
  if (!current.root) {
    return std::nullopt;
  }
  Ref ref(current.root->hex());
  ref.name_ = std::move(checked);
  return ref;
}

Ref Store::bind(std::string_view name, const Node& document) const {
  return exchange(name, &document, nullptr).value();
}

Ref Store::update(std::string_view name, const Node& document, const Ref& expected) const {
  return exchange(name, &document, &expected).value();
}

void Store::unbind(std::string_view name, const Ref& expected) const {
  exchange(name, nullptr, &expected);
}

std::optional<Ref> Store::exchange(std::string_view name, const Node* document,
                                   const Ref* expected) const {
  if (document != nullptr && document->kind() != Node::Kind::document) {
    throw std::invalid_argument("only a document can have a name: see Node::document");
  }
  store::Write write{checked_name(name)};
  const std::shared_ptr<store::Checkout> checkout = database_->checkout();
  const store::Version current = checkout->current(write.name);
  if (current.root != (expected != nullptr ? std::optional(hash_of(*expected)) : std::nullopt)) {
    throw Conflict(write.name + (expected != nullptr ? " has changed" : " exists already"));
  }
  write.expected = current.root ? current.number : store::VersionNumber{};
  std::optional<Ref> ref;
  if (document != nullptr) {
    if (store::is_encrypted(current)) {
      throw std::runtime_error(write.name + " is encrypted");
    }
    write.fields = current.fields;
    write.fields.erase(store::field::edition);
    write.document =
        encode_for(*document->state_->node, *database_, *checkout, write.name, write.fields);
    if (write.fields.contains(store::field::active)) {
      TreeBuilder builder;
      store::replay(*document->state_->node, builder);
      std::vector<store::Write> inverses =
          store::note_edit(write.name, *builder.finish(), write.fields, !checkout->is_embedded());
      if (!inverses.empty()) {
        checkout->commit(std::move(inverses));
      }
    }
    ref.emplace(write.document->root.hex()).name_ = write.name;
  }
  try {
    checkout->commit({std::move(write)});
  } catch (const store::Conflict& conflict) {
    throw Conflict(conflict.what());
  }
  return ref;
}

}  // namespace pando::value
