// wsp for C++17: owning handles, exceptions, and lambdas as callbacks, over the C interface.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// wsp.h documents each call and its thread rules, and defines the WSP_ constants. A call that fails
// throws wsp::Error, as does a call on an object that has been moved from.

#ifndef WSP_HPP
#define WSP_HPP

#include "wsp/monitor.hpp"
#include "wsp/solver.hpp"

#endif // WSP_HPP
