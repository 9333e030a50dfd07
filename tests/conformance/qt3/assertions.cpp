#include "tests/conformance/qt3/assertions.hpp"

#include <algorithm>
#include <map>

#include "tests/conformance/canonical_xml.hpp"
#include "tests/conformance/catalog_file.hpp"
#include "tests/conformance/suite.hpp"
#include "xquery/formats/serializer.hpp"
#include "xquery/model/atomize.hpp"
#include "xquery/model/compare.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::conformance {
namespace {

constexpr std::size_t items_shown = 40;

/// The content of an assertion, or of the file that it names.
std::string expectation(Node assertion) {
  const std::string file = attribute(assertion, "file");
  return file.empty() ? std::string(assertion.value())
                      : read_text(referenced_path(assertion, file));
}

bool has_code(const Error& error, const std::string& code) {
  return code == "*" || error.code().is(ns::err, code) || error.code().expanded() == code;
}

std::string describe_error(const Error& error) {
  return fmt::format("error {}: {}", error.code().display(), one_line(error.message()));
}

/// Holds the result of a query, or its error, against assertions.
class Judge {
public:
  explicit Judge(Environment& environment) : environment_(environment) {
    try {
      const Query query = environment.compile_test();
      serialization_ = query.serialization();
      result_ = environment.run_test(query);
    } catch (const Error& error) {
      error_ = error;
    }
  }

  /// Nothing if the assertion can be neither confirmed nor denied, so that `not` fails too.
  std::optional<bool> holds(Node assertion) {
    const std::string_view kind = assertion.name().local();
    if (kind == "any-of" || kind == "all-of") {
      const std::vector<Node> parts = elements(assertion);
      const auto confirmed = [this](Node part) { return holds(part).value_or(false); };
      return kind == "any-of" ? std::ranges::any_of(parts, confirmed)
                              : std::ranges::all_of(parts, confirmed);
    }
    if (kind == "not") {
      const std::optional<bool> inner = holds(element(assertion));
      return inner ? std::optional(!*inner) : std::nullopt;
    }
    if (kind == "error" || kind == "assert-serialization-error") {
      return raises(assertion);
    }
    return error_ ? std::nullopt : holds_of_result(assertion);
  }

  std::string describe_result() const {
    if (error_) {
      return describe_error(*error_);
    }
    return (serialized_ ? one_line(*serialized_, 600) : describe_items()) + remarks_;
  }

private:
  using Check = bool (Judge::*)(Node);

  std::optional<bool> holds_of_result(Node assertion) {
    static const std::map<std::string_view, Check> checks{
        {"assert", &Judge::satisfies},
        {"assert-count", &Judge::has_count},
        {"assert-deep-eq", &Judge::is_deep_equal},
        {"assert-empty", &Judge::is_empty},
        {"assert-eq", &Judge::is_equal},
        {"assert-false", &Judge::is_boolean<false>},
        {"assert-permutation", &Judge::is_permutation},
        {"assert-string-value", &Judge::has_string_value},
        {"assert-true", &Judge::is_boolean<true>},
        {"assert-type", &Judge::has_type},
        {"assert-xml", &Judge::is_xml},
        {"serialization-matches", &Judge::serialization_matches},
    };
    const auto check = checks.find(assertion.name().local());
    if (check == checks.end()) {
      throw std::runtime_error(fmt::format("unknown assertion {}", assertion.name().local()));
    }
    try {
      return (this->*check->second)(assertion);
    } catch (const Error& error) {
      remarks_ += fmt::format(" [{}: {}]", check->first, describe_error(error));
      return std::nullopt;
    }
  }

  /// The serialization errors, SE*, are also expected with `error`, and some are raised statically.
  bool raises(Node assertion) {
    const std::string code = attribute(assertion, "code");
    if (error_) {
      return has_code(*error_, code);
    }
    if (assertion.name().local() == "error" && !code.starts_with("SE")) {
      return false;
    }
    try {
      serialized_ = serialize(result_, serialization_);
      return false;
    } catch (const Error& error) {
      remarks_ += fmt::format(" [serializing: {}]", describe_error(error));
      return has_code(error, code);
    }
  }

  bool test(const std::string& expression) {
    return effective_boolean_value(environment_.evaluate(expression, {{QName("result"), result_}}));
  }

  bool satisfies(Node assertion) {
    const std::string condition = expectation(assertion);
    return test(result_.size() == 1 ? fmt::format("$result ! ({})", condition) : condition);
  }
  bool has_count(Node assertion) { return result_.size() == std::stoul(expectation(assertion)); }
  bool is_empty(Node /*assertion*/) { return result_.empty(); }
  bool has_type(Node assertion) { return test("$result instance of " + expectation(assertion)); }

  template <bool Expected>
  bool is_boolean(Node /*assertion*/) {
    return result_.size() == 1 && result_[0].type() == Type::boolean &&
           result_[0].as_boolean() == Expected;
  }

  /// As `eq`, but the catalog's schema has an untyped result cast to suit, and NaN is expected too.
  bool is_equal(Node assertion) {
    const Sequence actual = atomize(result_);
    const Sequence expected = atomize(environment_.evaluate(expectation(assertion)));
    if (result_.size() != 1 || actual.size() != 1 || expected.size() != 1) {
      return false;
    }
    return actual[0].type() == Type::untyped_atomic
               ? compare_general(Comparator::equal, actual[0], expected[0], {}, {})
               : equivalent(actual[0], expected[0], {});
  }

  bool is_deep_equal(Node assertion) {
    return test(fmt::format("deep-equal($result, ({}))", expectation(assertion)));
  }

  bool is_permutation(Node assertion) {
    return test(fmt::format(R"(
        let $expected := ({})
        return count($expected) eq count($result) and (
          every $item in $expected
          satisfies count($expected[deep-equal(., $item)]) eq count($result[deep-equal(., $item)])))",
                            expectation(assertion)));
  }

  bool has_string_value(Node assertion) {
    std::string actual;
    for (std::size_t index = 0; index < result_.size(); ++index) {
      actual += index > 0 ? " " : "";
      actual += string_value(result_[index]).as_text();
    }
    if (attribute(assertion, "normalize-space") == "true") {
      return collapse_whitespace(actual) == collapse_whitespace(expectation(assertion));
    }
    return actual == expectation(assertion);
  }

  bool is_xml(Node assertion) {
    serialized_ = serialize(result_);
    const bool ignored = attribute(assertion, "ignore-prefixes") == "true";
    return same_xml(*serialized_, expectation(assertion),
                    ignored ? Prefixes::ignored : Prefixes::compared);
  }

  bool serialization_matches(Node assertion) {
    serialized_ = serialize(result_, serialization_);
    return effective_boolean_value(
        environment_.evaluate("matches($output, $pattern, $flags)",
                              {{QName("output"), Item::string(*serialized_)},
                               {QName("pattern"), Item::string(expectation(assertion))},
                               {QName("flags"), Item::string(attribute(assertion, "flags"))}}));
  }

  std::string describe_items() const {
    const SerializationOptions adaptive{.method = OutputMethod::adaptive, .item_separator = ", "};
    const std::string items = one_line(serialize(result_.slice(0, items_shown), adaptive));
    if (result_.size() == 1 && result_[0].is_atomic()) {
      return fmt::format("{} ({})", items, name_of(result_[0].type()));
    }
    return fmt::format("({})", items);
  }

  Environment& environment_;
  SerializationOptions serialization_;
  Sequence result_;
  std::optional<Error> error_;

  std::optional<std::string> serialized_;
  std::string remarks_;
};

}  // namespace

Outcome run_and_judge(Environment& environment, Node assertion) {
  Judge judge(environment);
  return judge.holds(assertion).value_or(false) ? Outcome::pass()
                                                : Outcome::fail(judge.describe_result());
}

std::string describe_assertion(Node assertion) {
  std::string text(assertion.name().local());
  for (const Node option : assertion.attributes()) {
    text += option.name().local() == "code" ? " " : fmt::format(" {}=", option.name().local());
    text += option.value();
  }
  const std::vector<Node> parts = elements(assertion);
  if (parts.empty()) {
    return assertion.value().empty() ? text : text + ' ' + one_line(assertion.value());
  }
  for (const Node part : parts) {
    text += (part == parts.front() ? "(" : " | ") + describe_assertion(part);
  }
  return text + ')';
}

}  // namespace pando::conformance
