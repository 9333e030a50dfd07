#include "index/structure/twig_search.hpp"

#include <algorithm>
#include <numeric>

namespace pando::structure {
namespace {

/// Nothing if some of the values have no term.
std::optional<Twig::Choice> terms_of(Term name, bool attribute, const TreePattern::Values& values) {
  Twig::Choice terms{any_value};
  for (const std::string& text : values.texts) {
    const std::optional<Term> term = value_of(name, text, attribute).term;
    if (!term) {
      return std::nullopt;
    }
    terms.push_back(*term);
  }
  if (std::ranges::any_of(values.texts, is_prose)) {
    terms.push_back(any_prose_term(name));
  }
  for (const double number : values.numbers) {
    terms.push_back(number_term(name, number));
  }
  if (!values.numbers.empty()) {
    terms.push_back(other_than_number_term(name));
  }
  return terms;
}

template <class Visit>
void for_each_position(std::string_view places, Visit visit) {
  for (std::uint64_t position = 0; !places.empty();) {
    visit(position += take_varint(places));
  }
}

std::string union_of(std::span<const std::string_view> lists) {
  constexpr std::uint64_t anywhere = 0;
  std::vector<std::pair<Ordinal, std::uint64_t>> places;
  for (const std::string_view list : lists) {
    for (PostingCursor at(list); at.document() != no_document; at.next()) {
      if (at.places().empty()) {
        places.emplace_back(at.document(), anywhere);
      }
      for_each_position(at.places(),
                        [&](std::uint64_t it) { places.emplace_back(at.document(), it); });
    }
  }
  std::ranges::sort(places);
  PostingWriter writer;
  for (auto place = places.begin(); place != places.end();) {
    const auto [document, first] = *place;
    std::string bytes;
    for (std::uint64_t last = 0; place != places.end() && place->first == document; ++place) {
      append_varint(bytes, place->second - std::exchange(last, place->second));
    }
    writer.add(document, first == anywhere ? "" : bytes);
  }
  return std::string(writer.finish());
}

// Positions are doubled, so that a word can lie just inside the node that holds it.
void read_regions(std::string_view places, bool of_name, std::vector<NodeRegion>& regions) {
  regions.clear();
  if (!of_name) {
    return for_each_position(places, [&regions](std::uint64_t at) {
      regions.push_back({2 * at + 1, 2 * at + 2});
    });
  }
  for (std::uint64_t begin = 0; !places.empty();) {
    begin += take_varint(places);
    const std::uint64_t size = take_varint(places);
    regions.push_back(
        {2 * begin, 2 * (begin + size), static_cast<std::uint32_t>(take_varint(places))});
  }
}

void keep_those_at(std::string_view places, std::vector<NodeRegion>& regions) {
  auto kept = regions.begin();
  auto next = regions.begin();
  for_each_position(places, [&](std::uint64_t at) {
    for (; next != regions.end() && next->begin <= 2 * at; ++next) {
      if (next->begin == 2 * at) {
        *kept++ = *next;
      }
    }
  });
  regions.erase(kept, regions.end());
}

}  // namespace

Twig::Twig(const TreePattern& pattern) {
  // For each node of the pattern, how it lies below the nearest that has a list, itself included.
  std::vector<TwigEdge> anchors;
  for (const TreePattern::Node& node : pattern.nodes) {
    TwigEdge edge{0, 0, true};
    if (!anchors.empty()) {
      const TwigEdge& above = anchors.at(node.parent);
      edge = {above.parent, above.levels + 1, above.exact && !node.deep};
    }
    if (!node.name.empty()) {
      const Term name = name_term(node.name, node.attribute);
      Node& named = nodes.emplace_back(Node{edge, {name}});
      for (const TreePattern::Values& values : node.values) {
        if (std::optional<Choice> terms = terms_of(name, node.attribute, values)) {
          named.values.push_back(std::move(*terms));
        }
      }
      edge = {static_cast<std::uint32_t>(nodes.size()), 0, true};
    }
    for (const std::string& word : node.words) {
      nodes.push_back({{edge.parent}, {any_word, word_term(word, node.attribute)}});
    }
    anchors.push_back(edge);
  }
  if (nodes.empty()) {
    throw std::invalid_argument("a pattern must have a name or a word");
  }
}

TwigSearch::TwigSearch(const Segment& segment, const Twig& twig)
    : twig_(twig), regions_(twig.nodes.size() + 1), streams_(regions_.size()) {
  for (const Twig::Node& node : twig.nodes) {
    open(segment, node.terms);
    for (const Twig::Choice& terms : node.values) {
      open(segment, terms);
    }
  }
  by_length_.resize(lists_.size());
  std::iota(by_length_.begin(), by_length_.end(), 0);
  std::ranges::sort(by_length_, {}, [this](std::size_t list) { return lists_[list].size(); });
  regions_.front().push_back({0, NodeRegion::nowhere - 1, 0});
}

void TwigSearch::open(const Segment& segment, const Twig::Choice& terms) {
  std::vector<std::string_view> lists;
  for (const Term term : terms) {
    if (const std::string_view list = segment.list(term); !list.empty()) {
      lists.push_back(list);
    }
  }
  if (lists.size() > 1) {
    lists = {unions_.emplace_back(union_of(lists))};
  }
  lists_.emplace_back(lists.empty() ? std::string_view() : lists.front());
}

Ordinal TwigSearch::find(Ordinal first, Ordinal end) {
  for (Ordinal document = first; document < end;) {
    const auto lacks_it = std::ranges::find_if(by_length_, [&](std::size_t list) {
      lists_[list].seek(document);
      return lists_[list].document() != document;
    });
    if (lacks_it != by_length_.end()) {
      document = lists_[*lacks_it].document();
    } else if (matches()) {
      return document;
    } else {
      ++document;
    }
  }
  return no_document;
}

bool TwigSearch::matches() {
  stack_.clear();
  streams_.front().start(regions_.front());
  stack_.add({}, streams_.front());
  auto list = lists_.begin();
  for (std::size_t number = 1; number < regions_.size(); ++number) {
    const Twig::Node& node = twig_.nodes[number - 1];
    std::vector<NodeRegion>& regions = regions_[number];
    const std::string_view places = list++->places();
    read_regions(places, is_name(node.terms.front()), regions);
    for (std::size_t left = node.values.size(); left > 0; --left, ++list) {
      if (!list->places().empty()) {
        keep_those_at(list->places(), regions);
      }
    }
    // A word that may lie anywhere asks nothing of its node, and so hangs from the root.
    if (places.empty()) {
      regions.push_back({1, 2});
    }
    streams_[number].start(regions);
    stack_.add(places.empty() ? TwigEdge() : node.edge, streams_[number]);
  }
  return !stack_.join().empty();
}

}  // namespace pando::structure
