//! A network in the user's own terms: its sites and lanes, with the variables behind each.
//!
//! Tables state these. In a model file, one of two recognisers finds them. Nothing here bears on a solve.

mod costs;
mod location;
mod network;
mod types;

pub use types::{Load, Opening, Place, Route, Routes, Shortage, Term};

use crate::model::{Model, Presolved};
use crate::search::Names;

/// Returns `None` if the model is neither a location model nor a network.
pub fn recognise(model: &Model, names: &dyn Names, is_maximised: bool) -> Option<Routes> {
    let presolved = Presolved::new(model).ok()?;
    let mut routes = location::recognise(model, &presolved, names)
        .or_else(|| network::recognise(model, presolved, names))?;
    routes.lanes.sort_by_key(|lane| (lane.from, lane.to));
    let columns = (0..model.columns.len()).map(|column| names.column(column)).collect();
    Some(Routes { columns, is_maximised, ..routes })
}
