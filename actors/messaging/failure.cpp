#include "actors/messaging/failure.hpp"

#include "xquery/query.hpp"

namespace pando::actors {

Failure Failure::current() {
  try {
    throw;
  } catch (const Error& error) {
    return {Kind::query, error.message(), error.code(), error.location()};
  } catch (const Interrupted& failure) {
    return {Kind::interrupted, failure.what()};
  } catch (const RosterMismatch& failure) {
    return {Kind::roster_mismatch, failure.what()};
  } catch (const Busy& failure) {
    return {Kind::busy, failure.what()};
  } catch (const Unreachable& failure) {
    return {Kind::unreachable, failure.what()};
  } catch (const Stopped& failure) {
    return {Kind::disconnected, failure.what()};
  } catch (const store::Conflict& failure) {
    return {Kind::conflict, failure.what()};
  } catch (const store::Damaged& failure) {
    return {Kind::damaged, failure.what()};
  } catch (const store::StoreFailure& failure) {
    return {Kind::store, failure.what()};
  } catch (const std::exception& failure) {
    return {Kind::other, failure.what()};
  }
}

std::exception_ptr Failure::exception() const {
  switch (kind) {
    case Kind::query: {
      Error error(code, message);
      return std::make_exception_ptr(location ? error.locate(*location) : error);
    }
    case Kind::interrupted: return std::make_exception_ptr(Interrupted(message));
    case Kind::unreachable: return std::make_exception_ptr(Unreachable(message));
    case Kind::disconnected: return std::make_exception_ptr(Disconnected(message));
    case Kind::busy: return std::make_exception_ptr(Busy(message));
    case Kind::roster_mismatch: return std::make_exception_ptr(RosterMismatch(message));
    case Kind::conflict: return std::make_exception_ptr(store::Conflict(message));
    case Kind::damaged: return std::make_exception_ptr(store::Damaged(message));
    case Kind::store: return std::make_exception_ptr(store::StoreFailure(message));
    case Kind::other: break;
  }
  return std::make_exception_ptr(std::runtime_error(message));
}

}  // namespace pando::actors
