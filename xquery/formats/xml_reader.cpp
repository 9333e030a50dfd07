#include "xquery/formats/xml_reader.hpp"

#include <functional>
#include <mutex>

#include "xquery/formats/encoding.hpp"
#include "xquery/formats/input/direct_scanner.hpp"
#include "xquery/formats/input/xml_decoder.hpp"
#include "xquery/formats/input/xml_parser.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/unicode.hpp"
#include "xquery/source.hpp"

namespace pando {
namespace {

/// Parsers that are not in use. The lock is held only to take one or to put it back.
class ParserPool {
public:
  explicit ParserPool(std::function<void(XmlParser&)> prepare = {})
      : prepare_(std::move(prepare)) {}

  TableRef with_parser(Callback<TableRef(XmlParser&)> work) {
    std::unique_ptr<XmlParser> parser = take();
    TableRef table = work(*parser);
    if (!parser->worn()) {
      const std::lock_guard lock(mutex_);
      idle_.push_back(std::move(parser));
    }
    return table;
  }

private:
  std::unique_ptr<XmlParser> take() {
    if (const std::lock_guard lock(mutex_); !idle_.empty()) {
      std::unique_ptr<XmlParser> parser = std::move(idle_.back());
      idle_.pop_back();
      return parser;
    }
    auto parser = std::make_unique<XmlParser>();
    if (prepare_) {
      prepare_(*parser);
    }
    return parser;
  }

  std::function<void(XmlParser&)> prepare_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<XmlParser>> idle_;
};

std::string display_name(const std::string& path, const NodeTable::Origin& origin) {
  if (path.empty()) {
    return origin.name.empty() ? "document" : origin.name;
  }
  return path == "-" ? "standard input" : path;
}

/// Parses a string of a query. An error is located in the query, and says where in the string.
TableRef parse_string(std::string_view text, const std::string& base_uri, Source& source,
                      bool unwrap) {
  if (TableRef table =
          unwrap ? nullptr : scan_directly(*open_bytes(text), {.base_uri = base_uri})) {
    return table;
  }
  static ParserPool pool;
  const SourceAccess access(source);
  const ParseRequest request{.access = access,
                             .document = SourceAccess::document(base_uri),
                             .file = "the text",
                             .encoding = "UTF-8",
                             .unwrap = unwrap};
  try {
    return pool.with_parser([&](XmlParser& parser) {
      return parser.parse(*open_bytes(text), request, {.base_uri = base_uri});
    });
  } catch (const Error& error) {
    if (error.code().local() != "FODC0002") {
      throw Error(error.code(), error.message());
    }
    const Location at = error.location().value_or(Location{request.file, 1});
    raise("FODC0006", "{} is not well-formed XML at line {}: {}", at.file, at.line,
          error.message());
  }
}

/// Splits off the text declaration of an external parsed entity (XML 1.0, 4.3.1).
std::string_view take_text_declaration(std::string_view& text) {
  constexpr std::string_view opening = "<?xml";
  const std::size_t end = text.find("?>");
  if (!text.starts_with(opening) || end == std::string_view::npos ||
      !is_space(static_cast<unsigned char>(text[opening.size()]))) {
    return {};
  }
  const std::string_view declaration = text.substr(opening.size(), end - opening.size());
  if (declaration.find("encoding") == std::string_view::npos ||
      declaration.find("standalone") != std::string_view::npos) {
    raise("FODC0006", "the declaration of a fragment must have an encoding, and no standalone");
  }
  text.remove_prefix(end + 2);
  return declaration;
}

}  // namespace

struct XmlReader::State {
  using Opener = Callback<std::unique_ptr<ByteStream>()>;

  explicit State(XmlOptions chosen)
      : options(std::move(chosen)), access(options.catalogs, options.external_entities) {}

  /// Whether a document may have to be read more than once.
  bool rereads() const { return !options.encoding.empty() || !options.schema.empty(); }

  /// For input that can be opened twice. Null if it takes Xerces to read it, or to refuse it.
  TableRef read_directly(Opener open, const NodeTable::Origin& origin) const {
    try {
      return options.schema.empty() ? scan_directly(*decompress(open()), origin) : nullptr;
    } catch (const Error&) {
      return nullptr;
    }
  }

  TableRef read(Opener open, const std::string& path, const NodeTable::Origin& origin) {
    // --encoding mends the files that need it, and leaves the rest of a folder alone. UTF-8 is the
    // exception that goes first: other text is seldom valid UTF-8, while any bytes are Latin-1.
    const bool first = !options.encoding.empty() && same_encoding(options.encoding, "UTF-8");
    const std::string_view given = options.encoding;
    try {
      return read_as(first ? given : "", open, path, origin);
    } catch (const Undecodable&) {
      if (given.empty()) {
        throw;
      }
      return read_as(first ? "" : given, open, path, origin);
    }
  }

  TableRef read_as(std::string_view encoding, Opener open, const std::string& path,
                   const NodeTable::Origin& origin) {
    const ParseRequest request{.access = access,
                               .document = FileAccess::document(path),
                               .file = display_name(path, origin),
                               .encoding = encoding,
                               .fallback_encoding = options.encoding,
                               .keep_dtd = true};
    try {
      return parsers.with_parser([&](XmlParser& parser) {
        TableRef table = parser.parse(*decompress(open()), request, origin);
        // A pass of its own, so that a schema's defaults and whitespace rules change nothing.
        if (!options.schema.empty()) {
          parser.validate(*decompress(open()), request);
        }
        return table;
      });
    } catch (Error& error) {
      error.locate({request.file});
      throw;
    }
  }

  XmlOptions options;
  FileAccess access;
  ParserPool parsers{[this](XmlParser& parser) {
    if (!options.schema.empty()) {
      parser.load_schema(options.schema, access);
    }
  }};
};

XmlReader::XmlReader(XmlOptions options) : state_(std::make_unique<State>(std::move(options))) {
  const std::string& encoding = state_->options.encoding;
  if (!encoding.empty() && !is_known_encoding(encoding)) {
    raise("FODC0002", "--encoding: the encoding '{}' is not known", excerpt(encoding));
  }
  if (!state_->options.schema.empty()) {
    state_->parsers.with_parser([](XmlParser&) { return TableRef(); });
  }
}

XmlReader::~XmlReader() = default;

TableRef XmlReader::read_file(const std::string& path, NodeTable::Origin origin) const {
  if (!is_pipe(path)) {
    return read_regular_file(path, std::move(origin));
  }
  if (state_->rereads()) {
    return read_bytes(read_all(*open_file(path), limits::document_text_bytes), std::move(origin),
                      path);
  }
  return state_->read([&path] { return open_file(path); }, path, origin);
}

TableRef XmlReader::read_regular_file(const std::string& path, NodeTable::Origin origin) const {
  const auto open = [&path] { return open_file(path); };
  TableRef table = state_->read_directly(open, origin);
  return table ? table : state_->read(open, path, origin);
}

TableRef XmlReader::read_bytes(std::string_view bytes, NodeTable::Origin origin,
                               const std::string& path) const {
  const auto open = [bytes] { return open_bytes(bytes); };
  TableRef table = state_->read_directly(open, origin);
  return table ? table : state_->read(open, path, origin);
}

TableRef XmlReader::parse(std::string_view text, const std::string& base_uri, Source& source) {
  return parse_string(text, base_uri, source, false);
}

TableRef XmlReader::parse_fragment(std::string_view text, const std::string& base_uri) {
  const std::string_view declaration = take_text_declaration(text);
  const bool has_version = declaration.find("version") != std::string_view::npos;
  const std::string document = fmt::format("<?xml{}{}?><fragment>{}</fragment>",
                                           has_version ? "" : " version='1.0'", declaration, text);
  Source no_data;
  return parse_string(document, base_uri, no_data, true);
}

}  // namespace pando
