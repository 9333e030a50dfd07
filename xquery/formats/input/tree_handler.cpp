#include "xquery/formats/input/tree_handler.hpp"

#include <algorithm>

#include <xercesc/framework/XMLElementDecl.hpp>
#include <xercesc/framework/XMLEntityDecl.hpp>

#include "xquery/formats/input/xml_limits.hpp"
#include "xquery/formats/utf16.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

Annotation annotation_of(const xercesc::XMLAttr& attribute) {
  switch (attribute.getType()) {
    case xercesc::XMLAttDef::ID: return Annotation::id;
    case xercesc::XMLAttDef::IDRef:
    case xercesc::XMLAttDef::IDRefs: return Annotation::idrefs;
    default: return Annotation::none;
  }
}

}  // namespace

void TreeHandler::start(bool unwrap) {
  unwrap_ = unwrap;
  is_xml_1_1_ = false;
  names_.start_document();
  builder_.start_document();
}

TableRef TreeHandler::finish(NodeTable::Origin origin) {
  builder_.end_document();
  return builder_.finish(std::move(origin));
}

std::string_view TreeHandler::converted(std::u16string_view units) {
  if (3 * units.size() >= scratch_.capacity()) [[unlikely]] {
    scratch_.grow(3 * units.size() + 1);
  }
  return {scratch_.data(), narrow(units, scratch_.data())};
}

void TreeHandler::startElement(const xercesc::XMLElementDecl& element, unsigned /*uri*/,
                               const XMLCh* /*prefix*/,
                               const xercesc::RefVectorOf<xercesc::XMLAttr>& attributes,
                               XMLSize_t count, bool is_empty, bool is_root) {
  guard_.reach_element();
  ++depth_;
  if (unwrap_ && depth_ == 1) {
    return;
  }
  position_.locating_errors([&] {
    if (count > 0) {
      bind_namespaces(attributes, count);
    }
    builder_.start_element(names_.element(names_.look_up(element.getFullName())).id);
    if (count > 0) {
      add_namespaces();
      add_attributes();
    }
  });
  if (is_empty) {
    endElement(element, 0, is_root, nullptr);
  }
}

void TreeHandler::endElement(const xercesc::XMLElementDecl& /*element*/, unsigned /*uri*/,
                             bool /*is_root*/, const XMLCh* /*prefix*/) {
  if (!unwrap_ || depth_ > 1) {
    builder_.close();
  }
  names_.end_element(depth_--);
}

void TreeHandler::bind_namespaces(const xercesc::RefVectorOf<xercesc::XMLAttr>& attributes,
                                  std::size_t count) {
  if (count > limits::element_attributes) {
    raise("FODC0002", "an element has more than {} attributes", limits::element_attributes);
  }
  declarations_.clear();
  attributes_.clear();
  for (std::size_t i = 0; i < count; ++i) {
    const xercesc::XMLAttr* const attribute = attributes.elementAt(i);
    NameResolver::RawName& name = names_.look_up(attribute->getQName());
    (name.is_declaration ? declarations_ : attributes_).push_back({&name, attribute});
    if (name.is_declaration) {
      names_.bind(name.declared_prefix(), converted(attribute->getValue()), depth_, is_xml_1_1_);
    }
  }
}

void TreeHandler::add_namespaces() {
  for (const Attribute& declaration : declarations_) {
    const std::string& prefix = declaration.name->declared_prefix();
    const std::string_view uri = converted(declaration.scanned->getValue());
    guard_.produce(uri.size() + 1);
    if (prefix != "xml") {
      builder_.declare_namespace(prefix, uri);
    }
  }
}

void TreeHandler::add_attributes() {
  prefixed_.clear();
  std::size_t characters = 0;
  for (const Attribute& attribute : attributes_) {
    const NameResolver::Resolved& name = names_.attribute(*attribute.name);
    const std::u16string_view value = attribute.scanned->getValue();
    builder_.attribute(name.id, converted(value), annotation_of(*attribute.scanned));
    characters += value.size() + 1;
    if (!attribute.name->prefix.empty()) {
      prefixed_.push_back(&name.name);
    }
  }
  guard_.produce(characters);
  if (prefixed_.size() > 1) {
    check_distinct_attributes();
  }
}

/// The scanner compares names as they are written, but two prefixes may have one namespace.
void TreeHandler::check_distinct_attributes() {
  const auto parts = [](const QName* name) { return std::pair(name->local(), name->uri()); };
  std::ranges::sort(prefixed_, {}, parts);
  if (const auto twice = std::ranges::adjacent_find(prefixed_, {}, parts);
      twice != prefixed_.end()) {
    raise("FODC0002", "the attribute {} is given twice", excerpt((*twice)->expanded()));
  }
}

void TreeHandler::docCharacters(const XMLCh* characters, XMLSize_t length, bool /*in_cdata*/) {
  std::u16string_view units(characters, length);
  if (high_surrogate_ != 0 && !units.empty()) [[unlikely]] {
    const char16_t pair[] = {std::exchange(high_surrogate_, 0), units.front()};
    builder_.text(converted({pair, 2}));
    units.remove_prefix(1);
  }
  if (!units.empty() && is_high_surrogate(units.back())) [[unlikely]] {
    high_surrogate_ = units.back();
    units.remove_suffix(1);
  }
  builder_.text(converted(units));
}

void TreeHandler::ignorableWhitespace(const XMLCh* characters, XMLSize_t length, bool in_cdata) {
  if (in_element()) {
    docCharacters(characters, length, in_cdata);
  }
}

void TreeHandler::docComment(const XMLCh* comment) {
  builder_.comment(converted(comment));
}

void TreeHandler::docPI(const XMLCh* target, const XMLCh* data) {
  const QName name(converted(target));
  if (!is_ncname(name.local())) {
    position_.fail(fmt::format("the processing instruction '{}' has a colon in its name",
                               excerpt(name.local())));
  }
  builder_.processing_instruction(name, converted(data));
}

void TreeHandler::startEntityReference(const xercesc::XMLEntityDecl& entity) {
  guard_.expand_in_content(entity.getValueLen());
}

void TreeHandler::XMLDecl(const XMLCh* version, const XMLCh*, const XMLCh*, const XMLCh*) {
  is_xml_1_1_ = std::u16string_view(version) == u"1.1";
}

}  // namespace pando
