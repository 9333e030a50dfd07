#pragma once

#include <string>
#include <vector>

#include "xquery/formats/output/xml_writer.hpp"

namespace pando {

/// The xml, xhtml and html methods (Serialization 5 to 7), for the children of one document.
///
/// Whether an element may be indented depends on all of its children, so this works on nodes, and
/// takes events only where the options leave nothing to add.
class MarkupWriter {
public:
  /// Raises the errors of parameters that conflict.
  MarkupWriter(const SerializationOptions& options, OutputMethod method, Escaper& escaper);

  /// Starts a document, with its XML declaration if it is to have one.
  void start_document();
  /// Any node but an attribute or a namespace. A document stands for its children.
  void write(Node node);
  void write_text(std::string_view text);
  /// Says that a line has ended, so that indentation need not start another.
  void end_line() { previous_ = Previous::nothing; }
  /// Takes an element as events; null unless the output is plain XML.
  Receiver* receiver() { return plain_ ? &xml_ : nullptr; }

private:
  enum class Previous : std::uint8_t { nothing, text, markup };

  struct OpenElement {
    Node node;
    /// In lower case for an element of HTML; else empty.
    std::string html_name;
    /// Whether its children stand on lines of their own.
    bool indents = false;
    bool raw = false;
    bool cdata = false;
    bool has_content_type = false;
  };

  void check_parameters() const;
  void write_top_level(Node node);
  void write_doctype(Node root);
  void write_element(Node root);
  void write_leaf(Node node);
  void write_instruction(Node node);
  void indent_child();

  OpenElement describe(Node element) const;
  void open(Node element);
  void close();
  void write_namespaces(Node element);
  void write_attribute(const OpenElement& element, Node attribute);
  void write_content_type(const OpenElement& head);

  std::string html_name(Node element) const;
  std::string_view tag_name(Node element) const;
  bool suppresses_indentation(Node element) const;
  bool has_block_content(const OpenElement& element) const;
  bool is_replaced_content_type(Node node) const;

  const SerializationOptions& options_;
  OutputMethod method_;
  Escaper& escaper_;
  OutputBuffer& out_;
  XmlWriter xml_;
  bool html5_;
  bool plain_;

  Previous previous_ = Previous::nothing;
  bool has_root_ = false;
  std::vector<OpenElement> open_;
};

}  // namespace pando
