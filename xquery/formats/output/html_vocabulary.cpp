#include "xquery/formats/output/html_vocabulary.hpp"

#include "xquery/model/cast.hpp"
#include "xquery/model/error.hpp"

namespace pando {
namespace {

bool is_among(std::string_view name, std::string_view words) {
  for (std::size_t at = words.find(name); at != std::string_view::npos && !name.empty();
       at = words.find(name, at + 1)) {
    const std::size_t end = at + name.size();
    if ((at == 0 || words[at - 1] == ' ') && (end == words.size() || words[end] == ' ')) {
      return true;
    }
  }
  return false;
}

}  // namespace

bool is_html5(const SerializationOptions& options) {
  if (options.method != OutputMethod::html) {
    return options.method == OutputMethod::xhtml && options.html_version == 5.0;
  }
  const std::string version = options.version.value_or("5");
  const double number = options.html_version.value_or(parse_double(version).value_or(0));
  if (!(number >= 1 && number <= 5)) {
    raise("SESU0013", "version {} of HTML is not supported; 4.01 and 5.0 are",
          options.html_version ? fmt::format("{}", number) : excerpt(version));
  }
  return number == 5;
}

bool is_html5_namespace(std::string_view uri) {
  return uri == xhtml_namespace || uri == "http://www.w3.org/2000/svg" ||
         uri == "http://www.w3.org/1998/Math/MathML";
}

bool is_void_element(std::string_view name, bool html5) {
  return is_among(name, "area base br col embed hr img input link meta param") ||
         is_among(name, html5 ? "keygen source track wbr" : "basefont frame isindex");
}

bool is_inline_element(std::string_view name) {
  return is_among(name,
                  "a abbr acronym applet area audio b basefont bdi bdo big br button canvas cite "
                  "code data datalist del dfn em embed font i iframe img input ins kbd keygen "
                  "label map mark math meter object output picture progress q ruby s samp select "
                  "small span strike strong sub sup svg template textarea time tt u var video wbr");
}

bool is_preformatted_element(std::string_view name) {
  return is_among(name, "pre script style textarea title");
}

bool is_raw_text_element(std::string_view name) {
  return is_among(name, "script style");
}

bool is_uri_attribute(std::string_view element, std::string_view attribute) {
  // Serialization 3.1, appendix D: each attribute, and the elements on which it is a URI.
  static constexpr std::pair<std::string_view, std::string_view> table[] = {
      {"action", "form"},
      {"archive", "object"},
      {"background", "body"},
      {"cite", "blockquote del ins q"},
      {"classid", "object"},
      {"codebase", "applet object"},
      {"data", "object"},
      {"datasrc", "button div input object select span table textarea"},
      {"for", "script"},
      {"formaction", "button input"},
      {"href", "a area base link"},
      {"icon", "command"},
      {"longdesc", "frame iframe img"},
      {"manifest", "html"},
      {"name", "a"},
      {"poster", "video"},
      {"profile", "head"},
      {"src", "audio embed frame iframe img input script source track video"},
      {"usemap", "img input object"},
  };
  for (const auto& [name, elements] : table) {
    if (name == attribute) {
      return is_among(element, elements);
    }
  }
  return false;
}

bool is_boolean_attribute(std::string_view name) {
  return is_among(name,
                  "allowfullscreen async autofocus autoplay checked compact controls declare "
                  "default defer disabled formnovalidate hidden ismap itemscope loop multiple "
                  "muted nohref noresize noshade novalidate nowrap open readonly required reversed "
                  "scoped seamless selected typemustmatch");
}

}  // namespace pando
