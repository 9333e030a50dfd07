#include "index/store/version.hpp"

#include <chrono>

#include <fmt/core.h>

#include "index/store/failure.hpp"
#include "xquery/formats/packing.hpp"

namespace pando::store {
namespace {

void check_expected(std::string_view name, const Version& current, VersionNumber expected) {
  if (expected == current.number || (expected == VersionNumber{} && !current.root)) {
    return;
  }
  if (!current.root) {
    throw Conflict(
        fmt::format("{} does not exist, but version {} was expected", name, count_of(expected)));
  }
  if (expected == VersionNumber{}) {
    throw Conflict(fmt::format("{} exists already, at version {}", name, count_of(current.number)));
  }
  throw Conflict(fmt::format("{} is at version {}, but version {} was expected", name,
                             count_of(current.number), count_of(expected)));
}

}  // namespace

std::int64_t milliseconds_now() {
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  return std::chrono::duration_cast<std::chrono::milliseconds>(now).count();
}

std::string Version::encode() const {
  Packer packer;
  packer.array(4).number(count_of(number));
  if (root) {
    packer.bytes(root->view());
  } else {
    packer.nil();
  }
  packer.number(static_cast<std::uint64_t>(time)).array(fields.size());
  for (const auto& [key, value] : fields) {
    packer.array(2).bytes(key).bytes(value);
  }
  return packer.take();
}

// Not by codec.hpp, which lets a record lack its last fields: a damaged one would read as a
// removal.
Version Version::decode(std::string_view bytes) {
  Unpacker unpacker(bytes);
  unpacker.array(4);
  Version version{VersionNumber{unpacker.number()}};
  if (!unpacker.nil()) {
    version.root = Hash::from_bytes(unpacker.bytes());
  }
  version.time = static_cast<std::int64_t>(unpacker.number());
  for (std::size_t left = unpacker.array(); left > 0; --left) {
    unpacker.array(2);
    const std::string_view key = unpacker.bytes();
    version.fields.emplace(key, unpacker.bytes());
  }
  return version;
}

std::string edition_of(const Version& version) {
  const auto edition = version.fields.find(field::edition);
  return edition != version.fields.end() ? edition->second
                                         : std::to_string(count_of(version.number));
}

bool store_alike(Fields left, Fields right) {
  for (const char* const history : {field::via, field::edition}) {
    left.erase(history);
    right.erase(history);
  }
  return left == right;
}

std::optional<Version> successor(std::string_view name, const Version& current,
                                 const std::optional<Hash>& root, const Fields& fields,
                                 std::optional<VersionNumber> expected) {
  if (expected) {
    check_expected(name, current, *expected);
  }
  if (root == current.root && (!root || store_alike(fields, current.fields))) {
    return std::nullopt;
  }
  return Version{next(current.number), root, milliseconds_now(), root ? fields : Fields()};
}

}  // namespace pando::store
