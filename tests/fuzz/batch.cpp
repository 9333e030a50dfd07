// Any bytes are a batch of items, which can be written and read again, or are refused.

#include "xquery/formats/item_codec.hpp"
#include "xquery/formats/xml_reader.hpp"
#include "xquery/model/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace pando;
  static const TableRef table =
      XmlReader::parse_fragment("<a b='c'>d<!--e--><f xmlns='g'/></a>", "");
  const auto open = [](const std::string&) { return root_of(table); };
  BatchWriter writer("", true);
  try {
    for (const Sequence& items : read_batch({data, size}, open)) {
      writer.add(items);
      writer.end_sequence();
    }
  } catch (const Malformed&) {
    return 0;
  } catch (const Error&) {
    return 0;
  }
  read_batch(writer.take(), open);
  return 0;
}
