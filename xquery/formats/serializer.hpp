#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>

#include "xquery/formats/serialization_options.hpp"
#include "xquery/model/receiver.hpp"

namespace pando {

/// Takes output a buffer at a time.
using ByteSink = std::function<void(std::string_view)>;

/// How the items of a result are set apart.
enum class Framing : std::uint8_t {
  /// As the Serialization specification says: for most methods, the result is one document.
  standard,
  /// As the command line prints: each item ends its line. Unless a method is named, strings are not
  /// escaped, and what is no XML is written as the adaptive method would.
  lines,
};

/// Writes the result of a query. Errors are those of the specification (SENR0001 and the like).
class Serializer final : public Output {
public:
  Serializer(const SerializationOptions& options, Framing framing, ByteSink sink);
  ~Serializer() override;

  void item(const Item& item) override;
  Receiver* begin_element() override;
  void end_element() override;

  /// Ends the output, and flushes.
  void finish();

private:
  struct State;
  std::unique_ptr<State> state_;
};

/// The items as one string. It is UTF-8 with no byte-order mark: as in fn:serialize, an encoding in
/// the options only decides which characters are escaped.
std::string serialize(std::span<const Item> items, const SerializationOptions& options = {},
                      Framing framing = Framing::standard);

}  // namespace pando
