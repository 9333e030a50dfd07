#include "runtime/query_request.hpp"

#include <algorithm>
#include <ctime>

#include "runtime/location.hpp"
#include "runtime/subcommand.hpp"
#include "xquery/compile/optimize.hpp"
#include "xquery/formats/file_uri.hpp"
#include "xquery/formats/query_file.hpp"
#include "xquery/formats/serialization_options.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::runtime {
namespace {

constexpr std::uint64_t most_threads = 1024;
constexpr std::uint64_t most_rounds = 10'000'000;
constexpr std::uint64_t most_megabytes = std::uint64_t{1} << 30;

/// Parts `NAME=VALUE`. A name `Q{uri}local` may have a `=` in its URI.
std::pair<std::string, std::string> split_binding(std::string_view option,
                                                  const std::string& text) {
  if (find_invalid_utf8(text) != std::string::npos) {
    throw UsageError(fmt::format("the value of {} is not UTF-8", option));
  }
  if (!std::ranges::all_of(to_characters(text), is_xml_character)) {
    throw UsageError(
        fmt::format("the value of {} has a character that XML does not allow", option));
  }
  const std::size_t equals = text.find('=', text.starts_with("Q{") ? text.find('}') : 0);
  if (equals == std::string::npos) {
    throw UsageError(
        fmt::format("{} needs a name, '=' and a value, not '{}'", option, excerpt(text)));
  }
  return {text.substr(0, equals), text.substr(equals + 1)};
}

std::vector<NamespaceBinding> namespaces_of(const Arguments& arguments) {
  std::vector<NamespaceBinding> namespaces;
  for (const std::string& text : arguments.values("--ns")) {
    auto [prefix, uri] = split_binding("--ns", text);
    if ((!prefix.empty() && !is_ncname(prefix)) || prefix == "xml" || prefix == "xmlns") {
      throw UsageError(fmt::format("--ns cannot bind the prefix '{}'", excerpt(prefix)));
    }
    std::erase_if(namespaces, [&bound = prefix](const auto& old) { return old.prefix == bound; });
    namespaces.push_back({std::move(prefix), std::move(uri)});
  }
  return namespaces;
}

QName variable_name(std::string_view text, const std::vector<NamespaceBinding>& namespaces) {
  text.remove_prefix(text.starts_with('$') ? 1 : 0);
  if (const auto braced = split_braced(text); braced && is_ncname(braced->rest)) {
    return {braced->uri, braced->rest};
  }
  const LexicalName name = split_qname(text);
  if (!name.valid) {
    throw UsageError(fmt::format("--var: '{}' is not the name of a variable", excerpt(text)));
  }
  if (name.prefix.empty()) {
    return QName(name.local);
  }
  const auto bound = std::ranges::find(namespaces, name.prefix, &NamespaceBinding::prefix);
  if (bound == namespaces.end() && name.prefix != "local") {
    throw UsageError(fmt::format("--var: bind the prefix of '{}' with --ns", excerpt(text)));
  }
  return {bound == namespaces.end() ? ns::local : bound->uri, name.local, name.prefix};
}

/// The last value given for a name holds.
void bind_variables(const Arguments& arguments, store::QueryRequest& request) {
  for (const std::string& text : arguments.values("--var")) {
    auto [typed, value] = split_binding("--var", text);
    const QName name = variable_name(typed, request.text.namespaces);
    if (std::erase_if(request.variables, [&](const auto& old) { return old.first == name; }) == 0) {
      request.text.variables.push_back(name);
    }
    request.variables.emplace_back(name, std::move(value));
  }
}

std::vector<std::pair<std::string, std::string>> serialization_of(const Arguments& arguments) {
  std::vector<std::pair<std::string, std::string>> parameters;
  if (const auto method = pick_word(arguments, "--method", output_method_names)) {
    parameters.emplace_back("method", output_method_names[*method]);
  }
  if (arguments.has("--indent")) {
    parameters.emplace_back("indent", "yes");
  }
  return parameters;
}

std::vector<std::string> disabled_rewrites(const Arguments& arguments) {
  std::vector<std::string> names = arguments.values("--disable-rewrite");
  try {
    ast::check_rewrite_names(names);
  } catch (const std::invalid_argument& unknown) {
    throw UsageError(unknown.what());
  }
  if (arguments.has("--no-index")) {
    names.emplace_back("indexes");
  }
  return names;
}

std::optional<views::Strategy> view_lookup(const Arguments& arguments) {
  const std::optional<std::size_t> named =
      pick_word(arguments, "--view-lookup", views::strategy_names);
  const auto strategy =
      named ? static_cast<views::Strategy>(*named) : views::Strategy::return_labels;
  return arguments.has("--no-views") ? std::nullopt : std::optional(strategy);
}

std::chrono::minutes local_timezone() {
  const std::time_t now = std::time(nullptr);
  std::tm local{};
  localtime_r(&now, &local);
  constexpr long widest = 14 * 60;  // XML Schema allows no other timezone
  return std::chrono::minutes(std::clamp(local.tm_gmtoff / 60, -widest, widest));
}

ModuleText main_module(const Arguments& arguments) {
  const std::string encoding = arguments.value("--encoding").value_or("");
  if (const std::optional<std::string> path = arguments.value("--file")) {
    return read_query_file(*path, encoding);
  }
  if (arguments.operands.empty()) {
    throw UsageError("query needs an expression, or -f and a file: pando query '1 + 1'");
  }
  ModuleText module{arguments.operands.front()};
  // What was typed as UTF-8 stays so, whatever encoding its version declaration names.
  if (find_invalid_utf8(module.text) != std::string::npos) {
    module.text = decode_query(std::move(module.text), module.file, encoding);
  }
  module.uri = working_directory_uri();
  return module;
}

}  // namespace

std::vector<Option> query_options() {
  return {
      {"-f,--file", "FILE", "Read the query from a file, or from standard input for -"},
      {"--context", "NAME", "A document as the context item"},
      {"--var", "NAME=VALUE", "Bind an external variable, as xs:untypedAtomic", true},
      {"--ns", "PREFIX=URI", "Bind a prefix; =URI sets the default element namespace", true},
      {"--method", "METHOD", "xml, html, xhtml, text, json, adaptive or csv"},
      {"--indent", "", "Indent the result"},
      {"--csv-raw", "", "Leave CSV cells that a spreadsheet would run as formulas"},
      {"--explain", "", "Print the plan, and do not run"},
      {"--no-index", "", "Use no index"},
      {"--no-views", "", "Use no view"},
      {"--view-lookup", "STRATEGY", "How to find views on the ring: li, rli (default), lpi or rpi"},
      {"--no-calls", "", "Run no call on demand in active documents"},
      allow_call_option(),
      {"--allow-partial", "", "Answer, with a warning, though some data is out of reach"},
      {"--disable-rewrite", "NAME", "Leave out one of the optimizer's rewrites, or all", true},
      {"--timeout", "SECONDS", "Stop after this long"},
      {"--threads", "N", "Use this many threads (default: one a core)"},
      {"--memory", "MB", "The most that the query's values may take (default: 4096)"},
      {"--repeat", "N", "Compile, run and serialize N times, and print once"},
  };
}

store::QueryRequest query_request(const Arguments& arguments) {
  store::QueryRequest request;
  request.text.namespaces = namespaces_of(arguments);
  request.text.disabled_rewrites = disabled_rewrites(arguments);
  bind_variables(arguments, request);
  request.context_document = arguments.value("--context");
  request.serialization = serialization_of(arguments);
  request.csv_raw = arguments.has("--csv-raw");
  request.explain = arguments.has("--explain");
  request.views = view_lookup(arguments);
  request.runs_calls = !arguments.has("--no-calls");
  request.allow_partial = arguments.has("--allow-partial");
  request.timezone = local_timezone();
  request.timeout = arguments.time("--timeout").value_or(std::chrono::milliseconds());
  request.threads = arguments.number("--threads", 1, most_threads).value_or(0);
  request.repeat = arguments.number("--repeat", 1, most_rounds).value_or(1);
  if (const auto megabytes = arguments.number("--memory", 1, most_megabytes)) {
    request.memory_limit = *megabytes << 20;
  }
  request.text.main = main_module(arguments);
  return request;
}

}  // namespace pando::runtime
