#include "runtime/data_options.hpp"

#include "index/store/cipher.hpp"
#include "index/store/name.hpp"

namespace pando::runtime {
namespace {

std::optional<store::VersionNumber> version_in(const Arguments& arguments, std::string_view option,
                                               std::uint64_t least) {
  const std::optional<std::uint64_t> number = arguments.number(option, least, UINT64_MAX);
  return number ? std::optional(store::VersionNumber{*number}) : std::nullopt;
}

}  // namespace

Option statistics_option() {
  return {"--stats", "", "End standard error with the costs, as JSON"};
}

Option if_version_option() {
  return {"--if-version", "N", "Only if the document is at this version; 0: only if it is absent"};
}

std::optional<store::VersionNumber> expected_version(const Arguments& arguments) {
  return version_in(arguments, "--if-version", 0);
}

std::optional<store::VersionNumber> chosen_version(const Arguments& arguments) {
  return version_in(arguments, "--version", 1);
}

Option key_option() {
  return {"--key", "KEYFILE", "Read the documents that were encrypted with this file"};
}

std::shared_ptr<const store::Cipher> key_of(const Arguments& arguments, std::string_view option) {
  const std::optional<std::string> path = arguments.value(option);
  return path ? store::Cipher::from_file(*path) : nullptr;
}

std::string document_name(std::string_view typed) {
  std::string name = store::normalize_name(typed);
  store::check_name(name.empty() ? typed : name);
  return name;
}

store::Binding document_at(store::Checkout& checkout, const std::string& name,
                           std::optional<store::VersionNumber> number) {
  const store::Version latest = checkout.current(name);
  if (latest.number == store::VersionNumber{} || (!number && !latest.root)) {
    throw std::runtime_error("there is no document " + name);
  }
  return store::existing(checkout, name, number);
}

}  // namespace pando::runtime
