//! Types definitions and modules, and applies modules away.
//!
//! A module is a table from names to the variables and types that they mean, so nothing of it is
//! left in the core language. A signature gives such a table too, of values and types that are only
//! specified, and sealing points those at a structure's. A functor's body is typed anew for each
//! argument, after one trial with an argument that has only what the parameter promises.

mod declare;
mod functor;
mod outline;
mod seal;
mod signature;
mod skip;
mod structure;
mod twins;
mod type_of;
