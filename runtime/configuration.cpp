#include "runtime/configuration.hpp"

#include <algorithm>
#include <filesystem>

#include <fmt/format.h>

#include "runtime/toml_file.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/spelling.hpp"

namespace pando::runtime {
namespace {

toml::table parse(const std::string& path) try {
  constexpr std::size_t most_bytes = 1 << 20;
  return read_toml(path, most_bytes);
} catch (const std::runtime_error& fault) {
  throw UsageError(fault.what());
}

std::optional<std::string> text_of(const toml::node& value) {
  if (value.is_number()) {
    return value.is_integer() ? std::to_string(value.ref<std::int64_t>())
                              : fmt::to_string(value.ref<double>());
  }
  return value.value_exact<std::string>();
}

/// As they would have been typed; nothing if the value is of the wrong type. A list for an option
/// that is not repeated is joined by commas.
std::optional<std::vector<std::string>> values_of(const toml::node& value, const Option& option) {
  if (option.value.empty()) {
    return value.is_boolean() ? std::optional(std::vector<std::string>(value.ref<bool>() ? 1 : 0))
                              : std::nullopt;
  }
  const toml::array one = value.is_array()
                              ? toml::array()
                              : value.visit([](const auto& it) { return toml::array{it}; });
  std::vector<std::string> values;
  for (const toml::node& member : value.is_array() ? *value.as_array() : one) {
    const std::optional<std::string> text = text_of(member);
    if (!text) {
      return std::nullopt;
    }
    values.push_back(*text);
  }
  return option.repeatable || values.empty() ? values
                                             : std::vector{fmt::to_string(fmt::join(values, ","))};
}

}  // namespace

Arguments configured(Arguments arguments, const std::vector<Option>& options) {
  const std::optional<std::string> path = arguments.value("--config");
  if (!path) {
    return arguments;
  }
  std::vector<std::string> keys;
  for (const Option& option : options) {
    keys.push_back(option.long_name().substr(2));
  }
  for (const auto& [key, value] : parse(*path)) {
    const std::string place = fmt::format("{}:{}", *path, key.source().begin.line);
    const auto known = std::ranges::find(keys, key.str());
    if (known == keys.end() || *known == "config") {
      throw UsageError(fmt::format("{}: there is no setting '{}'{}", place, excerpt(key.str()),
                                   did_you_mean(key.str(), keys)));
    }
    const Option& option = options[known - keys.begin()];
    std::optional<std::vector<std::string>> values = values_of(value, option);
    if (!values) {
      throw UsageError(fmt::format("{}: {} takes {}", place, *known,
                                   option.value.empty() ? "true or false" : option.value));
    }
    if (values->size() == 1 && !values->front().empty() &&
        (option.value == "DIR" || option.value == "FILE")) {
      values->front() = std::filesystem::path(*path).parent_path() / values->front();
    }
    if (!values->empty()) {
      arguments.options.try_emplace(option.long_name(), std::move(*values));
    }
  }
  return arguments;
}

}  // namespace pando::runtime
