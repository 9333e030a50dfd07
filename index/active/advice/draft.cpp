#include "index/active/advice/draft.hpp"

#include <algorithm>
#include <unordered_map>

#include "index/active/edges/cutter.hpp"
#include "index/active/edges/linker.hpp"
#include "index/active/grafting.hpp"
#include "xquery/formats/serializer.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/identity.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/provenance.hpp"

namespace pando::active {
namespace {

constexpr std::size_t most_linkable_names = 8;

/// Replaces the content of some elements by edges to where they are stored.
class Unloader {
public:
  Unloader(const Original& original, QName linked) : linked_(std::move(linked)) {
    for (Node node = root_of(original.table); linked_ && node.row < original.table->end();
         ++node.row) {
      if (node.name() == linked_ && !id_of(node).empty()) {
        const auto [home, is_new] = homes_.try_emplace(
            id_of(node), original.uris.at(replica_of(node).table->origin().name));
        home->second = is_new ? home->second : "";  // an edge could not tell two apart
      }
    }
  }

  TableRef run(Node document, std::vector<std::string>& links) && {
    out_.start_document();
    copy_children(document, links);
    out_.close();
    return out_.finish();
  }

private:
  void copy_children(Node parent, std::vector<std::string>& links) {
    check_stack();
    for (const Node child : parent.children()) {
      if (child.kind() != NodeKind::element || is_call(child)) {
        out_.copy_siblings(child, child.table->end(child.row));
        continue;
      }
      open_copy(child, out_);
      const auto home = child.name() == linked_ ? homes_.find(id_of(child)) : homes_.end();
      if (home == homes_.end() || home->second.empty() || child.attribute(ns::active, "status")) {
        copy_children(child, links);
      } else {
        out_.start_element(
            QName(ns::active, "external", child.attribute(ns::active, "id").name().prefix()), {});
        out_.attribute(QName("href"), home->second, {});
        out_.close();
        links.emplace_back(home->first);
      }
      out_.close();
    }
  }

  QName linked_;
  std::unordered_map<std::string_view, std::string> homes_;
  TreeBuilder out_;
};

}  // namespace

std::string text_of(Node node) {
  const Item item = node;
  return serialize({&item, 1});
}

Original Original::fetch(store::Checkout& checkout, Sites& sites, const std::string& name) {
  const store::Binding document = existing(checkout, name);
  Linker linker({checkout, sites, nullptr, [](const store::Binding&, bool) {}}, {}, true);
  Original original{linker.open(document, name),
                    document.version.fields.contains(store::field::active)};
  std::vector<std::string> parts = original.table->origin().provenance->documents();
  for (const std::string& part : parts) {
    const store::Binding binding{part, checkout.current(part)};
    original.editions[part] = edition_of(binding.version);
    original.uris[part] = sites.uri_of(binding);
  }
  std::vector<Node> markup = calls_in(root_of(original.table));
  std::ranges::copy(edges_in(root_of(original.table)), std::back_inserter(markup));
  for (const Node element : markup) {
    const std::string& part = replica_of(element).table->origin().name;
    if (original.is_active && !checkout.current(part).fields.contains(store::field::active)) {
      raise("FODC0002",
            "{} has calls or edges that are plain data, and a copy would make them live", part);
    }
  }
  return original;
}

Draft Draft::cut(const Original& original, const Projection& projection, const QName& linked) {
  const Visit visit{.projection = projection};
  const Piece piece = Cutter(original.table, visit, original.is_active)
                          .cut(root_of(original.table), Reach::of_root(projection));
  Draft draft;
  draft.table =
      Unloader(original, original.is_active ? linked : QName()).run(piece.top, draft.links);
  draft.bytes = text_of(root_of(draft.table)).size();
  if (original.is_active) {
    draft.fields[store::field::active] = activity_of(*draft.table, true);
    note_edges(*draft.table, draft.fields);
    draft.fields.erase(store::field::part);
    std::ranges::transform(calls_in(root_of(draft.table)), std::back_inserter(draft.calls),
                           Call::of);
  }
  return draft;
}

std::vector<QName> Draft::names_with_ids() const {
  std::vector<QName> names;
  for (Node node = root_of(table); node.row < table->end() && names.size() < most_linkable_names;
       ++node.row) {
    if (!id_of(node).empty() && std::ranges::count(names, node.name()) == 0) {
      names.push_back(node.name());
    }
  }
  return names;
}

}  // namespace pando::active
