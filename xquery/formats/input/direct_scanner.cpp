#include "xquery/formats/input/direct_scanner.hpp"

#include <algorithm>

#include <strings.h>

#include "xquery/formats/input/name_resolver.hpp"
#include "xquery/formats/input/xml_tokens.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/fingerprint.hpp"
#include "xquery/model/hash_index.hpp"

namespace pando {
namespace {

namespace tokens = xml_tokens;

/// A part of a stream that holds at least the token that is being read.
class Window {
public:
  const char* open(ByteStream& stream) {
    stream_ = &stream;
    size_ = 0;
    ended_ = false;
    return slide(bytes_.data());
  }

  /// Drops what lies before a token, reads on, and returns the token's new place. Null if there is
  /// no more, or if the token is too long.
  const char* slide(const char* token) {
    const auto kept = static_cast<std::size_t>(end() - token);
    if (ended_ || kept > longest_token) {
      return nullptr;
    }
    std::memmove(bytes_.data(), token, kept);
    bytes_.resize(std::max(bytes_.size(), 2 * kept + tokens::padding));
    const std::size_t room = bytes_.size() - tokens::padding - kept;
    const std::size_t added = stream_->read({bytes_.data() + kept, room});
    ended_ = added < room;
    size_ = kept + added;
    std::fill_n(bytes_.data() + size_, tokens::padding, '\0');
    return bytes_.data();
  }

  const char* end() const { return bytes_.data() + size_; }
  bool is_last(const char* at) const { return ended_ && at == end(); }

private:
  static constexpr std::size_t longest_token = 4 << 20;

  ByteStream* stream_ = nullptr;
  std::vector<char> bytes_ = std::vector<char>(64 << 10);
  std::size_t size_ = 0;
  bool ended_ = false;
};

/// Each method that takes a token returns where it ends. If it returns null it has built nothing,
/// so it may be tried again with more of the stream.
class DirectScanner {
public:
  TableRef scan(ByteStream& bytes, const NodeTable::Origin& origin) {
    names_.start_document();
    builder_.start_document();
    has_root_ = false;
    for (const char* at = tokens::declaration(window_.open(bytes)); at != nullptr;) {
      if (window_.is_last(at) && has_root_ && open_.empty()) {
        builder_.end_document();
        return builder_.finish(origin);
      }
      const char* const end = *at == '<' ? markup(at) : characters(at);
      at = end != nullptr ? end : window_.slide(at);
    }
    return nullptr;
  }

  bool worn() const { return names_.size() > 20'000; }

private:
  static constexpr std::size_t most_attributes = 64;

  struct Name {
    std::string text;
    NameResolver::RawName* raw;
  };
  struct Attribute {
    NameResolver::RawName* name;
    /// Where its value lies in `text_`.
    std::size_t begin, end;
  };

  const char* characters(const char* at) {
    const char* end = open_.empty() ? tokens::spaces(at) : tokens::plain_text(at);
    if (open_.empty()) {
      return end != at ? end : nullptr;
    }
    if (end != at) {
      builder_.text({at, end});
      return end;
    }
    text_.clear();
    if (*at == '&') {
      end = tokens::reference(at, text_);
    } else if (*at == '\r' && at[1] != '\0') {
      text_ = '\n';
      end = at + (at[1] == '\n' ? 2 : 1);
    } else if (*at == ']' && at[1] != '\0' && at[2] != '\0' && !(at[1] == ']' && at[2] == '>')) {
      text_ = ']';
      end = at + 1;
    } else {
      return nullptr;
    }
    builder_.text(text_);
    return end;
  }

  const char* markup(const char* at) {
    text_.clear();
    switch (at[1]) {
      case '/': return end_tag(at + 2);
      case '?': return instruction(at + 2);
      case '!': return comment_or_section(at);
      default: return start_tag(at + 1);
    }
  }

  const char* start_tag(const char* at) {
    const char* end = tokens::name(at);
    if (end == nullptr || (has_root_ && open_.empty())) {
      return nullptr;
    }
    const std::string_view written(at, end);
    attributes_.clear();
    end = *end == '>' ? end : attributes(end);
    if (end == nullptr || !(end[0] == '>' || (end[0] == '/' && end[1] == '>'))) {
      return nullptr;
    }
    const Name& name = look_up(written);
    has_root_ = true;
    open_.push_back(&name);
    if (attributes_.empty()) {
      builder_.start_element(names_.element(*name.raw).id);
    } else {
      start_with_attributes(name);
    }
    if (*end == '/') {
      close();
    }
    return end + (*end == '/' ? 2 : 1);
  }

  const char* attributes(const char* at) {
    while (at != nullptr && attributes_.size() < most_attributes) {
      const char* const start = tokens::spaces(at);
      const char* const end = start != at ? tokens::name(start) : nullptr;
      if (end == nullptr) {
        return start;
      }
      const std::size_t begin = text_.size();
      at = tokens::attribute_value(end, text_);
      if (at != nullptr) {
        attributes_.push_back({look_up({start, end}).raw, begin, text_.size()});
      }
    }
    return nullptr;
  }

  void start_with_attributes(const Name& element) {
    const auto value_of = [this](const Attribute& attribute) {
      return std::string_view(text_).substr(attribute.begin, attribute.end - attribute.begin);
    };
    for (const Attribute& attribute : attributes_) {
      if (attribute.name->is_declaration) {
        names_.bind(attribute.name->declared_prefix(), value_of(attribute), open_.size(), false);
      }
    }
    builder_.start_element(names_.element(*element.raw).id);
    for (const Attribute& attribute : attributes_) {
      if (attribute.name->is_declaration && attribute.name->declared_prefix() != "xml") {
        builder_.declare_namespace(attribute.name->declared_prefix(), value_of(attribute));
      }
    }
    for (const Attribute& attribute : attributes_) {
      if (std::any_of(std::as_const(attributes_).data(), &attribute,
                      [&](const Attribute& earlier) { return same_name(earlier, attribute); })) {
        raise("FODC0002", "an attribute is given twice");
      }
      if (!attribute.name->is_declaration) {
        builder_.attribute(names_.attribute(*attribute.name).id, value_of(attribute));
      }
    }
  }

  bool same_name(const Attribute& left, const Attribute& right) {
    const bool are_prefixed = !left.name->prefix.empty() && !left.name->is_declaration &&
                              !right.name->prefix.empty() && !right.name->is_declaration;
    return left.name == right.name || (are_prefixed && names_.attribute(*left.name).name ==
                                                           names_.attribute(*right.name).name);
  }

  const char* end_tag(const char* at) {
    if (open_.empty()) {
      return nullptr;
    }
    const std::string& expected = open_.back()->text;
    if (!std::string_view(at, window_.end()).starts_with(expected)) {
      return nullptr;
    }
    at += expected.size();
    at = *at == '>' ? at : tokens::spaces(at);
    if (*at != '>') {
      return nullptr;
    }
    close();
    return at + 1;
  }

  void close() {
    builder_.close();
    names_.end_element(open_.size());
    open_.pop_back();
  }

  const char* instruction(const char* at) {
    const char* const name_end = tokens::name(at);
    if (name_end == nullptr || std::find(at, name_end, ':') != name_end ||
        (name_end - at == 3 && strncasecmp(at, "xml", 3) == 0)) {
      return nullptr;
    }
    const char* const data = tokens::spaces(name_end);
    const char* const end = tokens::text_until(data, "?>", text_);
    if (end == nullptr || (data == name_end && !text_.empty())) {
      return nullptr;
    }
    builder_.processing_instruction(QName(std::string_view(at, name_end)), text_);
    return end;
  }

  const char* comment_or_section(const char* at) {
    constexpr std::string_view comment = "<!--";
    constexpr std::string_view section = "<![CDATA[";
    const std::string_view rest(at, window_.end());
    if (rest.starts_with(comment)) {
      const char* const end = tokens::text_until(at + comment.size(), "--", text_);
      if (end != nullptr && *end == '>') {
        builder_.comment(text_);
        return end + 1;
      }
    } else if (rest.starts_with(section) && !open_.empty()) {
      if (const char* const end = tokens::text_until(at + section.size(), "]]>", text_)) {
        builder_.text(text_);
        return end;
      }
    }
    return nullptr;
  }

  const Name& look_up(std::string_view written) {
    const std::size_t hash = fingerprint(written);
    const std::size_t found = index_.find(
        hash, [&](std::size_t candidate) { return known_[candidate]->text == written; });
    if (found != HashIndex::absent) {
      return *known_[found];
    }
    const std::u16string units(written.begin(), written.end());
    known_.push_back(
        std::make_unique<Name>(Name{std::string(written), &names_.look_up(units.c_str())}));
    index_.add(hash, known_.size() - 1);
    return *known_.back();
  }

  Window window_;
  TreeBuilder builder_;
  NameResolver names_{builder_};
  std::vector<std::unique_ptr<Name>> known_;
  HashIndex index_;

  std::vector<const Name*> open_;
  bool has_root_ = false;
  std::vector<Attribute> attributes_;
  /// The values of the token that is being read.
  std::string text_;
};

}  // namespace

TableRef scan_directly(ByteStream& bytes, const NodeTable::Origin& origin) {
  // One that has finished a document is kept for the next, with the names that it has met.
  thread_local std::unique_ptr<DirectScanner> idle;
  std::unique_ptr<DirectScanner> scanner =
      idle ? std::move(idle) : std::make_unique<DirectScanner>();
  try {
    TableRef table = scanner->scan(bytes, origin);
    idle = table && !scanner->worn() ? std::move(scanner) : nullptr;
    return table;
  } catch (const Error&) {
    return nullptr;
  }
}

}  // namespace pando
