//! Forest cuts: with large amounts few sets of nodes balance, so a solution is nearly a spanning tree.
//!
//! Split a set `S` of nodes into *groups*, and call some arcs inside it *weak*. The open arcs join the
//! groups into components. One of `k` groups has at least `k - 1` open arcs between them, and one more
//! unless it is *closed*: it balances, and its flow needs no weak arc and no arc to the outside. So
//!
//! ```text
//! y(arcs that touch S, but not within a group) + y(weak arcs) >= groups - b
//! ```
//!
//! where `b` is the most disjoint closed unions of groups. Three sources of 7, 5 and 4 and two sinks of
//! 10 and 3 have no union that balances, so five of their arcs are open.
//!
//! Spare supply leaves by arcs without a charge, the *leaks*. A union with a surplus `s` is then closed
//! too, but leaks `s`. With a *price* `t`, the cut counts `leaks / t` on its left, and such a union counts
//! only `1 - s / t` in `b`.

mod certificate;
mod graph;
mod packing;
mod rounds;
mod routing;
mod search;
mod shrunk;
#[cfg(test)]
mod tests;

pub use certificate::{Certifier, Forest, Recipe};
pub use graph::{Arc, Graph, OUTSIDE};
pub use rounds::Rounds;
pub use routing::{Link, Routing};
