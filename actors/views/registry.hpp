#pragma once

#include "index/database/checkout.hpp"
#include "index/views/view.hpp"

/// Which view has a name, and which peer keeps it. That is a hidden name's version, so it has the
/// replicas and the compare-and-swap of a document.
namespace pando::actors {

struct Registration {
  std::string name;
  views::ViewId view{};
  store::PeerId keeper{};
};

std::string register_name(std::string_view view);
/// Nothing for a removal.
std::optional<Registration> registration_in(const store::Binding& binding);

/// Throws Conflict if the name is taken.
void register_view(store::Checkout& checkout, const Registration& registration);
/// Unless the name is another view's by now.
void unregister_view(store::Checkout& checkout, std::string_view name, views::ViewId view);

}  // namespace pando::actors
