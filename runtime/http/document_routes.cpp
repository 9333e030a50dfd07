// Documents, whose entity tags are their version numbers.

#include <fmt/format.h>

#include "index/database/putting.hpp"
#include "index/store/failure.hpp"
#include "index/store/name.hpp"
#include "runtime/data_options.hpp"
#include "runtime/differences.hpp"
#include "runtime/http/routes.hpp"
#include "runtime/json_forms.hpp"
#include "xquery/formats/serializer.hpp"
#include "xquery/model/error.hpp"

namespace pando::runtime::http {
namespace {

using store::VersionNumber;

constexpr std::size_t most_differences = 10'000;

std::string tag_of(VersionNumber number) {
  return fmt::format("\"{}\"", count_of(number));
}

/// Whether a header's list of tags has that of a version.
bool is_listed(const Exchange& exchange, const char* header, const store::Version& version) {
  const std::string tags = exchange.request.get_header_value(header);
  return version.root && (tags == "*" || tags.find(tag_of(version.number)) != std::string::npos);
}

[[noreturn]] void refuse_absent(const std::string& name) {
  throw Refusal(404, fmt::format("there is no such version of a document '{}'", excerpt(name)));
}

void list(Exchange& exchange) {
  const std::uint64_t limit = exchange.number("limit").value_or(UINT64_MAX);
  const std::string after = exchange.parameter("after").value_or("");
  std::vector<std::string> documents;
  exchange.shared.client.checkout()->list(
      store::normalize_name(exchange.parameter("prefix").value_or("")),
      [&](const store::Binding& document) {
        if (documents.size() < limit && document.name > after) {
          documents.push_back(json_of(document));
        }
      });
  exchange.send_list(documents);
}

void get(Exchange& exchange) {
  const std::string name = document_name(exchange.name);
  const std::shared_ptr<store::Checkout> checkout = exchange.shared.client.checkout();
  const std::optional<std::uint64_t> number = exchange.number("version");
  const store::Version version =
      number ? checkout->version(name, VersionNumber{*number}).value_or(store::Version())
             : checkout->current(name);
  if (!version.root) {
    refuse_absent(name);
  }
  exchange.response.set_header("ETag", tag_of(version.number));
  exchange.response.status = 304;
  if (is_listed(exchange, "If-None-Match", version)) {
    return;
  }
  const TableRef table = read_table(*checkout, {name, version}, nullptr);
  SerializationOptions options;
  options.indent = exchange.flag("indent");
  const Item root = root_of(table);
  exchange.response.status = 200;
  exchange.response.body = serialize({&root, 1}, options, Framing::lines);
  exchange.response.set_header("Content-Type", "application/xml; charset=utf-8");
}

/// Makes a write, as a compare-and-swap on the version that has met the request's conditions.
store::WriteResult conditionally(const Exchange& exchange, const std::string& name,
                                 Callback<store::WriteResult(std::optional<VersionNumber>)> write) {
  const bool must_match = exchange.request.has_header("If-Match");
  if (!must_match && !exchange.request.has_header("If-None-Match")) {
    return write(std::nullopt);
  }
  const store::Version current = exchange.shared.client.checkout()->current(name);
  if ((must_match && !is_listed(exchange, "If-Match", current)) ||
      is_listed(exchange, "If-None-Match", current)) {
    throw Refusal(412, current.root
                           ? fmt::format("{} has the ETag {}", name, tag_of(current.number))
                           : name + " does not exist");
  }
  try {
    return write(current.root ? current.number : VersionNumber{});
  } catch (const store::Conflict& conflict) {
    throw Refusal(412, conflict.what());
  }
}

void put(Exchange& exchange) {
  const std::string name = document_name(exchange.name);
  const store::Fields fields = store::placement_named(exchange.parameter("place").value_or("ring"));
  const store::WriteResult result =
      conditionally(exchange, name, [&](std::optional<VersionNumber> expected) {
        return put_text(exchange.shared.client,
                        {name, exchange.body, expected, fields, exchange.flag("active")});
      });
  exchange.response.set_header("ETag", tag_of(result.version));
  exchange.send_json(fmt::format(R"({{"name": {}, "version": {}, "changed": {}}})",
                                 json_string(name), count_of(result.version), result.changed),
                     result.changed && result.version == VersionNumber{1} ? 201 : 200);
}

void remove(Exchange& exchange) {
  const std::string name = document_name(exchange.name);
  const store::WriteResult result =
      conditionally(exchange, name, [&](std::optional<VersionNumber> expected) {
        store::Statistics cost;
        return exchange.shared.client.write({{name, std::nullopt, expected}}, cost).front();
      });
  if (!result.changed) {
    refuse_absent(name);
  }
  exchange.response.status = 204;
}

void history(Exchange& exchange) {
  const std::string name = document_name(exchange.name);
  std::vector<std::string> versions;
  for (const store::Version& version : exchange.shared.client.checkout()->history(name)) {
    versions.push_back(json_of(version));
  }
  if (versions.empty()) {
    refuse_absent(name);
  }
  exchange.send_list(versions);
}

void diff(Exchange& exchange) {
  const std::optional<std::uint64_t> from = exchange.number("from");
  const std::optional<std::uint64_t> to = exchange.number("to");
  if (!from || !to) {
    throw Refusal(400, "give the versions as 'from' and 'to'");
  }
  const std::string name = document_name(exchange.name);
  const std::shared_ptr<store::Checkout> checkout = exchange.shared.client.checkout();
  if (!checkout->version(name, VersionNumber{*from}) ||
      !checkout->version(name, VersionNumber{*to})) {
    refuse_absent(name);
  }
  std::vector<std::string> differences;
  for_each_difference(
      *checkout, name, {VersionNumber{*from}, VersionNumber{*to}}, nullptr,
      [&](const store::Difference& difference) {
        if (differences.size() == most_differences) {
          throw Refusal(
              422, fmt::format("there are over {} differences: use pando diff", most_differences));
        }
        differences.push_back(json_of(difference));
      });
  exchange.send_list(differences);
}

constexpr Route routes[] = {
    {"GET", "/documents", Access::reader, list},
    {"GET", "/documents/*", Access::reader, get},
    {"PUT", "/documents/*", Access::writer, put},
    {"DELETE", "/documents/*", Access::writer, remove},
    {"GET", "/history/*", Access::reader, history},
    {"GET", "/diff/*", Access::reader, diff},
};

}  // namespace

std::span<const Route> document_routes() {
  return routes;
}

}  // namespace pando::runtime::http
