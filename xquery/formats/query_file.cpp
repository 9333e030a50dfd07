#include "xquery/formats/query_file.hpp"

#include "xquery/formats/encoding.hpp"
#include "xquery/formats/file_uri.hpp"
#include "xquery/formats/input/byte_stream.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {

namespace {

using namespace std::string_view_literals;

/// What follows leading whitespace and XQuery comments.
std::string_view skip_comments(std::string_view query) {
  for (std::size_t depth = 0; !query.empty();) {
    const bool opens = query.starts_with("(:");
    const bool closes = depth > 0 && query.starts_with(":)");
    if (!opens && depth == 0 && !is_space(static_cast<unsigned char>(query.front()))) {
      break;
    }
    depth = depth + (opens ? 1 : 0) - (closes ? 1 : 0);
    query.remove_prefix(opens || closes ? 2 : 1);
  }
  return query;
}

std::string_view declared_query_encoding(std::string_view bytes) {
  const std::string_view query = skip_comments(bytes);
  if (!query.starts_with("xquery")) {
    return {};
  }
  const std::string_view rest = skip_comments(query.substr("xquery"sv.size()));
  const bool declares = rest.starts_with("version") || rest.starts_with("encoding");
  return declares ? encoding_in(rest.substr(0, rest.find(';'))) : std::string_view();
}

}  // namespace

std::string decode_query(std::string bytes, const std::string& file, std::string_view encoding) {
  const EncodingSignature signature = detect_encoding(bytes);
  bytes.erase(0, signature.mark_bytes);
  std::string name(signature.encoding);
  if (name.empty()) {
    // A declaration is believed only if it reads the same in the encoding that it names.
    name = declared_query_encoding(bytes);
    if (!is_known_encoding(name) || decode_as("xquery", name).text != "xquery") {
      name = "UTF-8";
    }
  }
  Decoded decoded = decode_as(bytes, name);
  if (!decoded.complete && !encoding.empty()) {
    name = encoding;
    decoded = decode_as(bytes, name);
  }
  decoded.text = with_line_feeds(decoded.text);
  if (!decoded.complete) {
    throw Error("XPST0003", fmt::format("the query has bytes that are not {}; name its encoding "
                                        "with --encoding, such as --encoding windows-1252",
                                        name))
        .locate(location_after(decoded.text, file));
  }
  return std::move(decoded.text);
}

ModuleText read_query_file(const std::string& path, std::string_view encoding) {
  const std::string file = path == "-" ? "standard input" : path;
  try {
    // UTF-16 takes twice the room; the compiler holds the text itself to the limit.
    return {decode_query(read_all(*open_file(path), 2 * limits::query_bytes), file, encoding), file,
            is_pipe(path) ? working_directory_uri() : absolute_file_uri(path)};
  } catch (Error& error) {
    error.locate({file});
    throw;
  }
}

ModuleLoader file_module_loader() {
  return [](const std::string& /*target_namespace*/, const std::vector<std::string>& hints) {
    std::vector<ModuleText> modules;
    for (const std::string& hint : hints) {
      const std::string path = require_local_path(hint, {}, "XQST0059");
      try {
        modules.push_back(read_query_file(path));
      } catch (const Error& error) {
        if (error.code().local() != "FODC0002") {
          throw;
        }
        raise("XQST0059", "{}: {}", path, error.message());
      }
    }
    return modules;
  };
}

}  // namespace pando
