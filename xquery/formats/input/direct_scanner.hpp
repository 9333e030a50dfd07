#pragma once

#include "xquery/formats/input/byte_stream.hpp"
#include "xquery/model/node_table.hpp"

namespace pando {

/// Reads the commonest kind of document three times as fast as Xerces: XML 1.0 in UTF-8, with no
/// DOCTYPE and with names in ASCII. For any other, and for one that is not well-formed, it returns
/// null. The caller then gives the bytes to Xerces, which alone decides what is an error.
TableRef scan_directly(ByteStream& bytes, const NodeTable::Origin& origin);

}  // namespace pando
