#pragma once

#include "xquery/compile/forms.hpp"
#include "xquery/query.hpp"
#include "xquery/syntax/program.hpp"

namespace pando::ast {

/// Lines that say which documents a stage would read, how it would find them, and how many they
/// are. Nothing is evaluated, so only literals and given variables count as values.
std::vector<std::string> estimates_for(const Stage& stage, const Outlook& outlook);

/// For the documents that a program plainly opens: where their external edges are followed.
std::vector<std::string> routes_for(const Program& program, const Outlook& outlook);

}  // namespace pando::ast
