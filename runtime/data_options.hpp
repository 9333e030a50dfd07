#pragma once

#include <memory>
#include <optional>

#include "index/database/checkout.hpp"
#include "runtime/command.hpp"

/// Options and operands that several commands on documents take.
namespace pando::runtime {

Option statistics_option();

/// The value of `--version`.
std::optional<store::VersionNumber> chosen_version(const Arguments& arguments);

Option if_version_option();
std::optional<store::VersionNumber> expected_version(const Arguments& arguments);

Option key_option();
/// The key in the file of an option; null without the option.
std::shared_ptr<const store::Cipher> key_of(const Arguments& arguments,
                                            std::string_view option = "--key");

/// A name as it was typed, normalized and checked.
std::string document_name(std::string_view typed);
/// The current or the given version of a document. Throws if there is none.
store::Binding document_at(store::Checkout& checkout, const std::string& name,
                           std::optional<store::VersionNumber> number);

}  // namespace pando::runtime
