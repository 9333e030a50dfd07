#pragma once

#include <map>
#include <vector>

#include "xquery/formats/output/escaper.hpp"
#include "xquery/model/receiver.hpp"

namespace pando {

/// Writes events as XML with nothing added. It leaves out declarations that repeat a binding.
class XmlWriter final : public Receiver {
public:
  XmlWriter(Escaper& escaper, bool undeclare_prefixes)
      : escaper_(escaper), out_(escaper.out()), undeclare_prefixes_(undeclare_prefixes) {}

  void start_document() override {}
  void end_document() override {}
  void start_element(const QName& name, Annotation /*annotation*/) override {
    start_tag(name.lexical());
  }
  void end_element(const QName& name) override { end_tag(name.lexical()); }
  void declare_namespace(std::string_view prefix, std::string_view uri) override;
  void attribute(const QName& name, std::string_view value, Annotation annotation) override;
  void text(std::string_view text) override;
  void comment(std::string_view text) override;
  void processing_instruction(const QName& target, std::string_view data) override;
  void copy_siblings(Node first, Row end) override;

  // The parts of tags, for a writer that has other rules for the rest.
  void start_tag(std::string_view name);
  /// Ends the open start tag, if there is one.
  void start_content() {
    if (std::exchange(in_start_tag_, false)) {
      out_.write('>');
    }
  }
  /// `empty_ending` closes the start tag of an element that has had no content.
  void end_tag(std::string_view name, std::string_view empty_ending = "/>");

private:
  struct Binding {
    std::string uri;
    std::size_t depth = 0;
    std::size_t* innermost = nullptr;  // its prefix's entry
    std::size_t hidden = 0;            // what that held before
  };

  Escaper& escaper_;
  OutputBuffer& out_;
  bool undeclare_prefixes_;
  bool in_start_tag_ = false;
  std::size_t depth_ = 0;

  // Entries past the count are kept for the sake of their strings' memory.
  std::vector<Binding> bindings_;
  std::size_t binding_count_ = 0;
  /// For each prefix, its binding's place in `bindings_` from 1; 0 if it has none.
  std::map<std::string, std::size_t, std::less<>> innermost_;
};

}  // namespace pando
