#pragma once

#include "xquery/model/callback.hpp"
#include "xquery/model/receiver.hpp"
#include "xquery/series/track.hpp"

/// `<timeseries><time>2020-01-31</time><value>1.5</value>...</timeseries>`.
namespace pando::series {

/// Visits the text of each `time` or `date` element in a tree, at any depth and in any namespace,
/// with that of the `value` after it. Raises FORG0001 unless they alternate.
void for_each_entry(Node tree, Callback<void(std::string_view time, std::string_view value)> visit);

/// A number, `!`, or `?`, for which nothing and NaN stand too.
std::optional<double> parse_value(std::string_view text);
std::string text_of(double value);

/// The entries may be in any order. Raises FORG0001.
std::shared_ptr<const Track> read_xml_form(Node tree);

/// Sends the children of the root.
void write_entries(const Points& points, TimeForm form, Receiver& receiver);
const QName& root_name();

}  // namespace pando::series
