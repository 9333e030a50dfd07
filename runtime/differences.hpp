#pragma once

#include <array>

#include "index/database/checkout.hpp"
#include "index/value/diff.hpp"

/// What differs between two versions of a document, as users see it.
namespace pando::runtime {

void for_each_difference(store::Checkout& checkout, const std::string& name,
                         std::array<store::VersionNumber, 2> versions,
                         const std::shared_ptr<const store::Cipher>& key,
                         Callback<void(const store::Difference&)> visit);

std::string line_of(const store::Difference& difference);
std::string json_of(const store::Difference& difference);

}  // namespace pando::runtime
