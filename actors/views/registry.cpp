#include "actors/views/registry.hpp"

#include "xquery/model/error.hpp"
#include "xquery/model/tree_builder.hpp"

namespace pando::actors {
namespace {

constexpr const char* view_field = "view";
constexpr const char* keeper_field = "keeper";

template <class Id>
Id id_in(const store::Fields& fields, const char* field) {
  return Id{std::stoull(fields.at(field))};
}

template <class Id>
std::string text_of(Id id) {
  return std::to_string(static_cast<std::uint64_t>(id));
}

}  // namespace

std::string register_name(std::string_view view) {
  return fmt::format("{}/{}", store::view_prefix, view);
}

std::optional<Registration> registration_in(const store::Binding& binding) {
  if (!binding.version.root) {
    return std::nullopt;
  }
  const store::Fields& fields = binding.version.fields;
  return Registration{binding.name.substr(store::view_prefix.size() + 1),
                      id_in<views::ViewId>(fields, view_field),
                      id_in<store::PeerId>(fields, keeper_field)};
}

void register_view(store::Checkout& checkout, const Registration& registration) {
  TreeBuilder empty;
  empty.start_document();
  empty.end_document();
  try {
    checkout.commit(
        {{register_name(registration.name),
          store::encode_document(empty.finish({"/"}), {.threads = 1, .with_digest = false}),
          store::VersionNumber{},
          {{view_field, text_of(registration.view)},
           {keeper_field, text_of(registration.keeper)}}}});
  } catch (const store::Conflict&) {
    throw store::Conflict(
        fmt::format("there is a view {} already: drop it first", registration.name));
  }
}

void unregister_view(store::Checkout& checkout, std::string_view name, views::ViewId view) {
  const store::Binding binding{register_name(name), checkout.current(register_name(name))};
  if (const auto registration = registration_in(binding);
      registration && registration->view == view) {
    try {
      checkout.commit({{binding.name, std::nullopt, binding.version.number}});
    } catch (const store::Conflict&) {
      // Another has dropped it meanwhile.
    }
  }
}

}  // namespace pando::actors
