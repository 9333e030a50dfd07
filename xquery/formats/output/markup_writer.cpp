#include "xquery/formats/output/markup_writer.hpp"

#include <algorithm>

#include "xquery/formats/output/html_vocabulary.hpp"
#include "xquery/model/ascii.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

bool is_blank_text(Node node) {
  return node.kind() == NodeKind::text && trim(node.value()).empty();
}

bool asks_for_one_root(const SerializationOptions& options) {
  return options.doctype_system || options.standalone;
}

}  // namespace

MarkupWriter::MarkupWriter(const SerializationOptions& options, OutputMethod method,
                           Escaper& escaper)
    : options_(options),
      method_(method),
      escaper_(escaper),
      out_(escaper.out()),
      xml_(escaper, options.undeclare_prefixes && method != OutputMethod::html),
      html5_(method != OutputMethod::xml && is_html5(options)),
      plain_(method == OutputMethod::xml && !options.indent &&
             options.cdata_section_elements.empty() && !asks_for_one_root(options)) {
  if (method != OutputMethod::html) {
    check_parameters();
  }
}

void MarkupWriter::check_parameters() const {
  const std::string version = options_.version.value_or("1.0");
  if (version != "1.0" && version != "1.1") {
    raise("SESU0013", "version {} of XML is not supported; 1.0 and 1.1 are", excerpt(version));
  }
  if (options_.omits_declaration() &&
      (options_.standalone || (version != "1.0" && options_.doctype_system))) {
    raise("SEPM0009", "the XML declaration cannot be omitted, as it must give {}",
          options_.standalone ? "standalone" : "the version");
  }
  if (options_.undeclare_prefixes && version == "1.0") {
    raise("SEPM0010", "undeclare-prefixes needs version 1.1 of XML");
  }
}

void MarkupWriter::start_document() {
  has_root_ = false;
  previous_ = Previous::nothing;
  if (method_ == OutputMethod::html || options_.omits_declaration()) {
    return;
  }
  out_.write_all("<?xml version=\"", options_.version.value_or("1.0"), "\" encoding=\"",
                 options_.encoding, '"');
  if (options_.standalone) {
    out_.write(*options_.standalone ? " standalone=\"yes\"" : " standalone=\"no\"");
  }
  out_.write("?>");
  previous_ = Previous::markup;
}

void MarkupWriter::write(Node node) {
  if (plain_) {
    replay(node, xml_);
  } else if (node.kind() != NodeKind::document) {
    write_top_level(node);
  } else {
    for (const Node child : node.children()) {
      write_top_level(child);
    }
  }
}

void MarkupWriter::write_text(std::string_view text) {
  if (text.empty()) {
    return;
  }
  if (method_ != OutputMethod::html && asks_for_one_root(options_)) {
    raise("SEPM0004", "with doctype-system or standalone, no text may stand outside the root");
  }
  xml_.text(text);
  previous_ = Previous::text;
}

void MarkupWriter::write_top_level(Node node) {
  if (node.kind() == NodeKind::text) {
    return write_text(node.value());
  }
  const bool is_element = node.kind() == NodeKind::element;
  const bool is_inline = is_element && is_inline_element(html_name(node));
  if (options_.indent && previous_ == Previous::markup && !is_inline) {
    out_.write('\n');
  }
  if (!is_element) {
    write_leaf(node);
  } else if (!std::exchange(has_root_, true)) {
    write_doctype(node);
  } else if (method_ != OutputMethod::html && asks_for_one_root(options_)) {
    raise("SEPM0004", "with doctype-system or standalone, there may be only one root element");
  }
  if (is_element) {
    write_element(node);
  }
  previous_ = is_inline ? Previous::text : Previous::markup;
}

void MarkupWriter::write_doctype(Node root) {
  const bool is_html = method_ == OutputMethod::html;
  const auto& system_id = options_.doctype_system;
  const bool has_public_id = options_.doctype_public && (system_id || is_html);
  if (!system_id && !has_public_id && !(html5_ && html_name(root) == "html")) {
    return;
  }
  out_.write("<!DOCTYPE ");
  escaper_.write_literal(is_html ? "html" : tag_name(root));
  if (has_public_id) {
    out_.write_all(" PUBLIC \"", *options_.doctype_public, '"');
  }
  if (system_id) {
    const char quote = system_id->find('"') == std::string::npos ? '"' : '\'';
    out_.write_all(has_public_id ? " " : " SYSTEM ", quote);
    escaper_.write_literal(*system_id);
    out_.write(quote);
  }
  out_.write(options_.indent ? ">\n" : ">");
}

void MarkupWriter::write_element(Node root) {
  const NodeTable& table = *root.table;
  open(root);
  for (Row row = table.first_child(root.row); !open_.empty();) {
    if (row == table.end(open_.back().node.row)) {
      close();
      continue;
    }
    const Node node{&table, row};
    row = table.end(row);
    if ((open_.back().indents && is_blank_text(node)) || is_replaced_content_type(node)) {
      continue;
    }
    indent_child();
    if (node.kind() == NodeKind::element) {
      open(node);
      row = table.first_child(node.row);
    } else {
      write_leaf(node);
    }
  }
}

void MarkupWriter::indent_child() {
  xml_.start_content();
  if (open_.back().indents) {
    out_.write_indentation(open_.size());
  }
}

void MarkupWriter::write_leaf(Node node) {
  if (node.kind() == NodeKind::comment) {
    xml_.comment(node.value());
  } else if (node.kind() == NodeKind::processing_instruction) {
    write_instruction(node);
  } else if (open_.back().cdata) {
    escaper_.write_cdata(node.value());
  } else {
    escaper_.write(node.value(), open_.back().raw ? Escaping::none : Escaping::xml_text);
  }
}

void MarkupWriter::write_instruction(Node node) {
  const std::string_view data = node.value();
  if (method_ != OutputMethod::html) {
    return xml_.processing_instruction(node.name(), data);
  }
  if (data.find('>') != std::string_view::npos) {
    raise("SERE0015", "a processing instruction in HTML cannot hold '>': '{}'", excerpt(data));
  }
  escaper_.write_literal(
      fmt::format("<?{}{}{}>", node.name().local(), data.empty() ? "" : " ", data));
}

MarkupWriter::OpenElement MarkupWriter::describe(Node element) const {
  OpenElement described{element, html_name(element)};
  const std::string& name = described.html_name;
  const OpenElement* const parent = open_.empty() ? nullptr : &open_.back();
  const bool is_html = method_ == OutputMethod::html && !name.empty();

  described.raw = (parent != nullptr && parent->raw) || (is_html && is_raw_text_element(name));
  described.cdata = !is_html && std::ranges::count(options_.cdata_section_elements, element.name());
  described.has_content_type = name == "head" && options_.include_content_type;
  if (options_.indent && (parent == nullptr || parent->indents)) {
    const Node space = element.attribute(ns::xml, "space");
    described.indents = !(space && trim(space.value()) == "preserve") &&
                        !is_preformatted_element(name) && !is_inline_element(name) &&
                        !suppresses_indentation(element) && has_block_content(described);
  }
  return described;
}

/// Whether it has children besides whitespace, and none that added whitespace would change.
bool MarkupWriter::has_block_content(const OpenElement& element) const {
  bool has_children = element.has_content_type;
  for (const Node child : element.node.children()) {
    if (is_blank_text(child)) {
      continue;
    }
    const bool is_html_instruction =
        method_ == OutputMethod::html && child.kind() == NodeKind::processing_instruction;
    if (child.kind() == NodeKind::text || is_html_instruction ||
        (child.kind() == NodeKind::element && is_inline_element(html_name(child)))) {
      return false;
    }
    has_children = true;
  }
  return has_children;
}

void MarkupWriter::open(Node element) {
  open_.push_back(describe(element));
  xml_.start_tag(tag_name(element));
  write_namespaces(element);
  for (const Node attribute : element.attributes()) {
    write_attribute(open_.back(), attribute);
  }
  if (open_.back().has_content_type) {
    write_content_type(open_.back());
  }
}

void MarkupWriter::close() {
  const OpenElement& element = open_.back();
  if (element.indents) {
    out_.write_indentation(open_.size() - 1);
  }
  const bool is_void = is_void_element(element.html_name, html5_);
  const bool is_html = method_ == OutputMethod::html;
  // A browser takes <p/> for a start tag.
  const bool may_be_minimized =
      is_void || method_ == OutputMethod::xml || (element.html_name.empty() && is_html);
  if (!may_be_minimized) {
    xml_.start_content();
  }
  xml_.end_tag(tag_name(element.node), !is_void ? "/>" : is_html ? ">" : " />");
  open_.pop_back();
}

/// With HTML5's prefix normalization (6.1.3): its own vocabularies are made the default namespace.
void MarkupWriter::write_namespaces(Node element) {
  const QName& name = element.name();
  const bool is_unprefixed = tag_name(element) == name.local();
  const auto declare = [&](std::string_view prefix, std::string_view uri) {
    const bool replaced = html5_ && (is_html5_namespace(uri) || (prefix.empty() && is_unprefixed));
    if (!replaced) {
      xml_.declare_namespace(prefix, uri);
    }
  };
  if (html5_ && is_unprefixed) {
    xml_.declare_namespace("", name.uri());
  }
  if (open_.size() == 1) {
    for (const NamespaceBinding& binding : element.in_scope_namespaces()) {
      declare(binding.prefix, binding.uri);
    }
  } else {
    for (const Node declaration : element.declarations()) {
      declare(declaration.name().local(), declaration.value());
    }
  }
}

void MarkupWriter::write_attribute(const OpenElement& element, Node attribute) {
  const QName& name = attribute.name();
  const std::string_view value = attribute.value();
  if (html5_ && is_html5_namespace(name.uri())) {
    xml_.declare_namespace(name.prefix(), name.uri());
  }
  if ((element.html_name.empty() || !name.uri().empty()) && !element.raw) {
    return xml_.attribute(name, value, {});
  }
  const bool is_html = method_ == OutputMethod::html;
  const std::string lowered = ascii_lower_case(name.local());
  out_.write(' ');
  escaper_.write_literal(name.lexical());
  if (is_html && is_boolean_attribute(lowered) && ascii_lower_case(value) == lowered) {
    return;
  }
  const bool within_script = open_.size() > 1 && open_[open_.size() - 2].raw;
  const Escaping escaping = within_script ? Escaping::none
                            : is_html     ? Escaping::html_attribute
                                          : Escaping::xml_attribute;
  out_.write("=\"");
  if (options_.escape_uri_attributes && is_uri_attribute(element.html_name, lowered)) {
    escaper_.write_uri(value, escaping);
  } else {
    escaper_.write(value, escaping);
  }
  out_.write('"');
}

void MarkupWriter::write_content_type(const OpenElement& head) {
  const std::string_view head_name = tag_name(head.node);
  indent_child();
  out_.write_all('<', head_name.substr(0, head_name.find(':') + 1),
                 "meta http-equiv=\"Content-Type\" content=\"");
  escaper_.escape(options_.media_type.value_or("text/html"), Escaping::xml_attribute);
  out_.write_all("; charset=", options_.encoding, method_ == OutputMethod::html ? "\">" : "\" />");
}

bool MarkupWriter::is_replaced_content_type(Node node) const {
  if (!open_.back().has_content_type || node.kind() != NodeKind::element ||
      html_name(node) != "meta") {
    return false;
  }
  for (const Node attribute : node.attributes()) {
    if (ascii_lower_case(attribute.name().lexical()) == "http-equiv") {
      return ascii_lower_case(trim(attribute.value())) == "content-type";
    }
  }
  return false;
}

std::string MarkupWriter::html_name(Node element) const {
  const QName& name = element.name();
  const bool is_html = method_ == OutputMethod::html;
  const bool recognized = name.uri().empty()
                              ? is_html || html5_
                              : name.uri() == xhtml_namespace && (!is_html || html5_);
  if (method_ == OutputMethod::xml || !recognized) {
    return {};
  }
  return is_html || html5_ ? ascii_lower_case(name.local()) : std::string(name.local());
}

std::string_view MarkupWriter::tag_name(Node element) const {
  const QName& name = element.name();
  return html5_ && is_html5_namespace(name.uri()) ? name.local() : name.lexical();
}

bool MarkupWriter::suppresses_indentation(Node element) const {
  const std::string name = html_name(element);
  return std::ranges::any_of(options_.suppress_indentation, [&](const QName& listed) {
    const bool names_html = listed.uri().empty() || listed.uri() == xhtml_namespace;
    return listed == element.name() || (names_html && ascii_lower_case(listed.local()) == name);
  });
}

}  // namespace pando
