#include "xquery/formats/input/name_resolver.hpp"

#include "xquery/formats/utf16.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {

NameResolver::NameResolver(TreeBuilder& builder) : builder_(builder) {
  bindings_[""] = no_namespace_;
  bindings_["xml"] = intern(ns::xml);
}

NameResolver::RawName& NameResolver::look_up(const char16_t* name) {
  std::uint64_t hash = 0;
  std::size_t length = 0;
  for (; name[length] != 0; ++length) {
    hash = (hash ^ name[length]) * 0x9E3779B97F4A7C15;
  }
  hash >>= 32;
  const std::size_t mask = slots_.size() - 1;
  for (std::size_t slot = hash & mask; slots_[slot] != nullptr; slot = (slot + 1) & mask) {
    RawName& known = *slots_[slot];
    if (known.hash == hash && known.units.size() == length &&
        std::memcmp(known.units.data(), name, length * sizeof(char16_t)) == 0) {
      return known;
    }
  }
  return add({name, length}, hash);
}

NameResolver::RawName& NameResolver::add(std::u16string_view units, std::size_t hash) {
  const std::string text = to_utf8(units);
  const LexicalName parts = split_qname(text);
  if (!parts.valid) {
    raise("FODC0002", "the name '{}' has a colon where namespaces allow none", excerpt(text));
  }
  RawName& name = names_.emplace_back();
  name.units = units;
  name.hash = hash;
  name.prefix = parts.prefix;
  name.local = parts.local;
  name.is_declaration = text == "xmlns" || parts.prefix == "xmlns";
  name.binding = &bindings_[name.prefix];

  if (2 * names_.size() <= slots_.size()) {
    index(name);
    return name;
  }
  slots_.assign(4 * slots_.size(), nullptr);
  for (RawName& known : names_) {
    index(known);
  }
  return name;
}

void NameResolver::index(RawName& name) {
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = name.hash & mask;
  while (slots_[slot] != nullptr) {
    slot = (slot + 1) & mask;
  }
  slots_[slot] = &name;
}

const NameResolver::Resolved& NameResolver::resolve(RawName& name, Binding binding) {
  if (binding == nullptr) [[unlikely]] {
    raise("FODC0002", "the prefix '{}' of '{}' is not bound to a namespace", excerpt(name.prefix),
          excerpt(name.prefix + ':' + name.local));
  }
  if (binding != name.last_binding) [[unlikely]] {
    name.last_meaning = &name.meanings[binding];
    name.last_binding = binding;
  }
  Resolved& meaning = *name.last_meaning;
  if (meaning.document != document_) [[unlikely]] {
    if (!meaning.name) {
      meaning.name = QName(*binding, name.local, name.prefix);
    }
    meaning.id = builder_.intern(meaning.name);
    meaning.document = document_;
  }
  return meaning;
}

void NameResolver::bind(const std::string& prefix, std::string_view uri, std::size_t depth,
                        bool may_unbind) {
  if (prefix == "xmlns" || uri == ns::xmlns || (prefix == "xml") != (uri == ns::xml)) {
    raise("FODC0002", "the prefix '{}' cannot be bound to '{}': one of them is reserved",
          excerpt(prefix), excerpt(uri));
  }
  const bool unbinds = uri.empty() && !prefix.empty();
  if (unbinds && !may_unbind) {
    raise("FODC0002", "the prefix '{}' cannot be bound to an empty namespace", excerpt(prefix));
  }
  Binding& place = bindings_[prefix];
  hidden_.push_back({&place, place, depth});
  place = unbinds ? nullptr : intern(uri);
}

}  // namespace pando
