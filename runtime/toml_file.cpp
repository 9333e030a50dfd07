#include "runtime/toml_file.hpp"

#include <fstream>

#include <fmt/format.h>

#include "index/store/file.hpp"
#include "xquery/formats/encoding.hpp"
#include "xquery/model/error.hpp"

namespace pando::runtime {

toml::table read_toml(const std::string& path, std::size_t most_bytes) {
  std::ifstream file(path, std::ios::binary);
  std::string bytes(most_bytes + 1, '\0');
  bytes.resize(file.read(bytes.data(), std::ssize(bytes)).gcount());
  if (!file.eof()) {
    throw std::runtime_error(fmt::format("cannot read {}: {}", path,
                                         bytes.empty()
                                             ? store::system_error_text()
                                             : fmt::format("it has over {} bytes", most_bytes)));
  }
  try {
    return toml::parse(decode_text(std::move(bytes), ""), std::string_view(path));
  } catch (const toml::parse_error& fault) {
    throw std::runtime_error(
        fmt::format("{}:{}: {}", path, fault.source().begin.line, fault.description()));
  } catch (const Error& fault) {
    throw std::runtime_error(fmt::format("{}: {}", path, fault.message()));
  }
}

}  // namespace pando::runtime
