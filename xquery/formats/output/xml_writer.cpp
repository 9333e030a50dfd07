#include "xquery/formats/output/xml_writer.hpp"

namespace pando {

void XmlWriter::start_tag(std::string_view name) {
  start_content();
  out_.write('<');
  escaper_.write_literal(name);
  in_start_tag_ = true;
  ++depth_;
}

void XmlWriter::end_tag(std::string_view name, std::string_view empty_ending) {
  if (std::exchange(in_start_tag_, false)) {
    out_.write(empty_ending);
  } else {
    out_.write_all('<', '/', name, '>');
  }
  while (binding_count_ > 0 && bindings_[binding_count_ - 1].depth == depth_) {
    const Binding& ended = bindings_[--binding_count_];
    *ended.innermost = ended.hidden;
  }
  --depth_;
}

void XmlWriter::declare_namespace(std::string_view prefix, std::string_view uri) {
  if (prefix == "xml" || (uri.empty() && !prefix.empty() && !undeclare_prefixes_)) {
    return;
  }
  const auto known = innermost_.find(prefix);
  std::size_t& innermost =
      known != innermost_.end() ? known->second : innermost_[std::string(prefix)];
  if (innermost == 0 ? uri.empty() : uri == bindings_[innermost - 1].uri) {
    return;
  }
  if (binding_count_ == bindings_.size()) {
    bindings_.emplace_back();
  }
  Binding& binding = bindings_[binding_count_++];
  binding.uri = uri;
  binding.depth = depth_;
  binding.innermost = &innermost;
  binding.hidden = std::exchange(innermost, binding_count_);

  out_.write(prefix.empty() ? " xmlns" : " xmlns:");
  escaper_.write_literal(prefix);
  out_.write("=\"");
  escaper_.escape(uri, Escaping::xml_attribute);
  out_.write('"');
}

void XmlWriter::attribute(const QName& name, std::string_view value, Annotation /*annotation*/) {
  out_.write(' ');
  escaper_.write_literal(name.lexical());
  out_.write_all('=', '"');
  escaper_.write(value, Escaping::xml_attribute);
  out_.write('"');
}

void XmlWriter::text(std::string_view text) {
  if (!text.empty()) {
    start_content();
    escaper_.write(text, Escaping::xml_text);
  }
}

void XmlWriter::comment(std::string_view text) {
  start_content();
  out_.write("<!--");
  escaper_.write_literal(text);
  out_.write("-->");
}

void XmlWriter::processing_instruction(const QName& target, std::string_view data) {
  start_content();
  out_.write("<?");
  escaper_.write_literal(target.local());
  out_.write(data.empty() ? "" : " ");
  escaper_.write_literal(data);
  out_.write("?>");
}

void XmlWriter::copy_siblings(Node first, Row end) {
  const NodeTable& table = *first.table;
  Row open{};  // any row before the first stands for "none"
  Row open_end = end;
  for (Row row = first.row;; ++row) {
    while (row == open_end && open >= first.row) {
      end_tag(table.name(open).lexical());
      open = table.parent(open);
      open_end = table.end(open);
    }
    if (row == end) {
      return;
    }
    switch (table.kind(row)) {
      case NodeKind::element:
        start_tag(table.name(row).lexical());
        open = row;
        open_end = table.end(row);
        break;
      case NodeKind::text: text(table.value(row)); break;
      case NodeKind::attribute: attribute(table.name(row), table.value(row), {}); break;
      default: replay({&table, row}, *this);
    }
  }
}

}  // namespace pando
