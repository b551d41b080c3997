//! Whether a model is the kind that the `network` preset is for.

use super::{Model, Network};

/// Whether SCIP's own separators are better left off for this model.
pub fn suits_network_preset(model: &Model) -> bool {
    Network::new(model, usize::MAX).linked_nodes > 0
}
