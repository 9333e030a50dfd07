#include "index/active/services.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "index/store/codec.hpp"
#include "index/store/name.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::active {
namespace {

constexpr std::size_t longest_name = 128;
constexpr std::size_t most_bytes = 1 << 20;
constexpr std::size_t most_undeclared = 64;

/// The name without a prefix, if that is what the error points at and does not know.
std::optional<QName> undeclared_variable(const Error& error) {
  if (error.code().local() != "XPST0008" || !error.location() || error.location()->column == 0) {
    return std::nullopt;
  }
  const std::u32string line = to_characters(error.location()->line_text);
  std::size_t at = error.location()->column - 1;
  std::string name;
  if (at < line.size() && line[at] == '$') {
    while (++at < line.size() && is_name_character(line[at])) {
      append_character(name, line[at]);
    }
  }
  return is_ncname(name) ? std::optional(QName(name)) : std::nullopt;
}

}  // namespace

Service Service::compile(QueryText text, const ModuleLoader& modules) {
  while (true) {
    try {
      const Query query = Query::compile(text, modules);
      return {.text = query.text(), .is_updating = query.updating()};
    } catch (const Error& error) {
      const std::optional<QName> name = undeclared_variable(error);
      if (!name || std::ranges::count(text.variables, *name) > 0 ||
          text.variables.size() == most_undeclared) {
        throw;
      }
      text.variables.push_back(*name);
    }
  }
}

Service Service::load(store::Checkout& checkout, std::string_view name) {
  const store::Binding binding{stored_name(name), checkout.current(stored_name(name))};
  if (!binding.version.root) {
    raise_no_service(name);
  }
  const store::Hash& root = *binding.version.root;
  const std::string content =
      unpack_block(root, checkout.blocks(binding)->load({&root, 1}).value_or("")).content;
  store::codec::require_format(content, Service().format, store::label_of(binding.name));
  return store::codec::decode<Service>(content);
}

store::Write Service::write_as(std::string_view name) const {
  const std::string content = store::codec::encode(*this);
  if (content.size() > most_bytes) {
    raise("XPDY0130", "a service has at most {} bytes, with its modules", most_bytes);
  }
  return {stored_name(name), store::encode_record(content)};
}

QueryText Service::text_for(const QueryText& given) const {
  QueryText all = text;
  all.disabled_rewrites = given.disabled_rewrites;
  for (const QName& variable : given.variables) {
    if (std::ranges::count(all.variables, variable) == 0) {
      all.variables.push_back(variable);
    }
  }
  return all;
}

std::string stored_name(std::string_view service) {
  if (service.size() > longest_name || find_invalid_utf8(service) != service.npos ||
      !is_ncname(service)) {
    raise("FODC0005", "the name of a service is an XML name of at most {} bytes, with no colon",
          longest_name);
  }
  return fmt::format("{}/{}", store::service_prefix, service);
}

std::vector<std::string> service_names(store::Checkout& checkout) {
  std::vector<std::string> names;
  checkout.list(std::string(store::service_prefix), [&names](const store::Binding& binding) {
    names.push_back(binding.name.substr(store::service_prefix.size() + 1));
  });
  return names;
}

void raise_no_service(std::string_view name) {
  raise("FODC0002", "there is no service '{}': pando service ls lists them", excerpt(name));
}

}  // namespace pando::active
