#include "index/store/selection.hpp"

#include <algorithm>

namespace pando::store {

Selection::Selection(const Projection& projection)
    : projection_(&projection), whole_(projection.whole()), above_root_(true) {}

std::vector<Selection::Choice> Selection::choose(const Content& content) const {
  if (whole_) {
    return std::vector(content.links.size(), Choice{true, *this});
  }
  std::vector<Choice> choices;
  std::vector<Selection> open{*this};
  for (const Content::Entry& entry : content.entries) {
    if (entry.step == Step::close) {
      open.pop_back();
    } else if (entry.step == Step::link) {
      choices.push_back(open.back().pass(content.links[entry.index]));
    } else if (entry.step != Step::piece) {
      const Label& label = content.labels[entry.index];
      Selection inside = open.back().pass(label);
      if (entry.step == Step::long_value || label.kind <= NodeKind::element) {
        open.push_back(std::move(inside));
      }
    }
  }
  return choices;
}

Selection Selection::pass(const Label& label) {
  const bool attached = label.kind >= NodeKind::attribute;
  among_attributes_ = among_attributes_ && attached;
  Selection inside;
  inside.projection_ = projection_;
  inside.whole_ = whole_ || among_attributes_;
  if (above_root_) {
    inside.in_document_ = label.kind == NodeKind::document;
    inside.select(projection_->steps.front());
  }
  for (Search& search : searches_) {
    if (label.kind == NodeKind::element && search.step->name.matches(label.name) &&
        ++search.seen <= search.step->last &&
        (search.seen >= search.step->first || !counts_exact_)) {
      inside.select(*search.step);
    }
  }
  return inside;
}

Selection::Choice Selection::pass(const Summary& link) {
  Choice choice{whole_ || in_document_ || among_attributes_, *this};
  for (Search& search : searches_) {
    if (search.seen >= search.step->last) {
      continue;
    }
    const std::uint64_t before = search.seen;
    for (const auto& counted : link.census) {
      if (search.step->name.matches(counted.first)) {
        search.seen += counted.second;
        if (std::ranges::count(choice.counted, counted) == 0) {
          choice.counted.push_back(counted);
        }
      }
    }
    const bool reached = search.seen >= search.step->first || !counts_exact_;
    choice.follow = choice.follow || link.mixed || (search.seen > before && reached);
  }
  counts_exact_ = counts_exact_ && !link.mixed;
  among_attributes_ = among_attributes_ && link.children == 0;
  return choice;
}

void Selection::select(const Projection::Step& step) {
  among_attributes_ = true;
  whole_ = whole_ || step.is_open();
  for (const std::uint32_t next : step.next) {
    searches_.push_back({&projection_->steps[next]});
  }
}

}  // namespace pando::store
