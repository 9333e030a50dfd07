#pragma once

#include "xquery/formats/output/output_buffer.hpp"

namespace pando {

/// The brackets, commas and indentation of a JSON text.
class JsonLayout {
public:
  JsonLayout(OutputBuffer& out, bool indent) : out_(out), indent_(indent) {}

  void open(char bracket) {
    out_.write(bracket);
    ++depth_;
    is_empty_ = true;
  }
  void start_member() {
    if (!std::exchange(is_empty_, false)) {
      out_.write(',');
    }
    if (indent_) {
      out_.write_indentation(depth_);
    }
  }
  void end_name() { out_.write(indent_ ? ": " : ":"); }
  void close(char bracket) {
    --depth_;
    if (!std::exchange(is_empty_, false) && indent_) {
      out_.write_indentation(depth_);
    }
    out_.write(bracket);
  }

private:
  OutputBuffer& out_;
  bool indent_;
  std::size_t depth_ = 0;
  bool is_empty_ = false;  // of the innermost open object or array
};

}  // namespace pando
