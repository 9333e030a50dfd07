#pragma once

#include <functional>
#include <string>

#include <xercesc/sax/InputSource.hpp>

namespace pando {

/// Text that is decoded already, as Xerces takes it.
class XercesInput final : public xercesc::InputSource {
public:
  /// Gives the next piece, valid until it is called again; an empty one at the end.
  using Pieces = std::function<std::u16string_view()>;

  /// Xerces gives `id` back as the place of errors, and as the base of references.
  XercesInput(const std::u16string& id, Pieces pieces, xercesc::MemoryManager* memory);
  XercesInput(const std::u16string& id, std::u16string text, xercesc::MemoryManager* memory);

  xercesc::BinInputStream* makeStream() const override;

private:
  Pieces pieces_;
};

/// Starts Xerces, without its means of using the network, if that has not been done.
void initialize_xerces();

}  // namespace pando
