#pragma once

#include <stdexcept>

#include "xquery/formats/packing.hpp"

/// What can go wrong with stored data. None of these is an Error, so a query cannot catch one and
/// pass off a part of the answer as the whole.
namespace pando::store {

/// The database cannot do what was asked: it is missing, too new, or its disk is full.
struct StoreFailure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A block or a record is absent, malformed, or does not match its hash.
using Damaged = Malformed;

/// A peer, or data that exists, is out of reach.
struct Unreachable : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A name is not at the version that a writer expected.
struct Conflict : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace pando::store
