#pragma once

#include "actors/channel/pipe.hpp"
#include "index/query/request.hpp"

/// What every stage does with the pipe that it writes to.
namespace pando::actors {

/// The settings of work that ends when the pipe is closed.
Settings until_closed(const std::shared_ptr<Pipe>& pipe);

/// A write that finds no reader, or no room by the deadline, interrupts the work. It refers to
/// both.
store::QueryOutput output_to(Pipe& pipe, const Settings& bounds);

/// The last frame.
void write_summary(Pipe& pipe, const store::Statistics& cost);

}  // namespace pando::actors
