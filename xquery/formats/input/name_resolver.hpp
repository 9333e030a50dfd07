#pragma once

#include <deque>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "xquery/model/tree_builder.hpp"

namespace pando {

/// Namespaces in XML 1.0, for a scanner that reports names as they are written. A name that has
/// been seen before costs one hash probe. Violations raise FODC0002.
class NameResolver {
public:
  /// A name in one namespace.
  struct Resolved {
    QName name;
    NameId id{};
    std::size_t document = 0;  // the one that `id` belongs to
  };

  /// The URI that a prefix has now; null if none.
  using Binding = const std::string*;

  /// A name as it is written.
  struct RawName {
    std::u16string units;
    std::size_t hash = 0;
    std::string prefix, local;
    /// For `xmlns` and `xmlns:p`, which are no attributes.
    bool is_declaration = false;
    Binding* binding = nullptr;

    const std::string& declared_prefix() const { return prefix.empty() ? prefix : local; }

    std::unordered_map<Binding, Resolved> meanings;
    Binding last_binding = nullptr;
    Resolved* last_meaning = nullptr;
  };

  explicit NameResolver(TreeBuilder& builder);

  void start_document() { ++document_; }
  /// How many names and namespaces are kept.
  std::size_t size() const { return names_.size() + uris_.size(); }

  RawName& look_up(const char16_t* name);
  const Resolved& element(RawName& name) { return resolve(name, *name.binding); }
  const Resolved& attribute(RawName& name) {
    return resolve(name, name.prefix.empty() ? no_namespace_ : *name.binding);
  }

  /// Binds a prefix until the element at this depth ends. Only XML 1.1 `may_unbind` one.
  void bind(const std::string& prefix, std::string_view uri, std::size_t depth, bool may_unbind);
  void end_element(std::size_t depth) {
    for (; !hidden_.empty() && hidden_.back().depth == depth; hidden_.pop_back()) {
      *hidden_.back().place = hidden_.back().binding;
    }
  }

private:
  struct HiddenBinding {
    Binding* place;
    Binding binding;
    std::size_t depth;
  };

  RawName& add(std::u16string_view units, std::size_t hash);
  void index(RawName& name);
  const Resolved& resolve(RawName& name, Binding binding);
  Binding intern(std::string_view uri) { return &*uris_.emplace(uri).first; }

  TreeBuilder& builder_;
  std::size_t document_ = 0;

  std::deque<RawName> names_;
  std::vector<RawName*> slots_ = std::vector<RawName*>(256);  // open addressing

  std::unordered_set<std::string> uris_;
  Binding no_namespace_ = intern("");
  std::unordered_map<std::string, Binding> bindings_;
  std::vector<HiddenBinding> hidden_;
};

}  // namespace pando
