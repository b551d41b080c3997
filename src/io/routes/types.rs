//! How to read a shipping plan off a solution.

use crate::io::geography::Position;

/// A column of the model, and a factor for its value.
pub type Term = (usize, f64);

#[derive(Debug, Clone, Default)]
pub struct Routes {
    /// The name of each column. A solver may keep its variables in another order.
    pub columns: Vec<String>,
    pub sites: Vec<Place>,
    /// The lanes, used or not.
    pub lanes: Vec<Route>,
    /// The names of the products, if there are several.
    pub products: Vec<String>,
    /// Whether the objective is the negated cost.
    pub is_maximised: bool,
}

/// How to read one lane off a solution.
#[derive(Debug, Clone)]
pub struct Route {
    pub from: usize,
    pub to: usize,
    pub loads: Vec<Load>,
    /// The charges for using the lane, and for its trucks.
    pub fixed_cost: Vec<Term>,
    pub trucks: Option<Term>,
}

/// What a lane carries of one product.
#[derive(Debug, Clone)]
pub struct Load {
    pub product: usize,
    pub amount: Term,
    pub variable_cost: Vec<Term>,
}

/// How to read one site off a solution.
#[derive(Debug, Clone, Default)]
pub struct Place {
    pub name: String,
    pub position: Option<Position>,
    /// A site without any of these is always open.
    pub openings: Vec<Opening>,
    /// The capacity that needs no opening. A site without a limit has none.
    pub capacity: Option<f64>,
    /// The use of the capacity, if that is not simply what the site sends.
    pub load: Option<Vec<Term>>,
    pub handling_cost: Vec<Term>,
    pub shortages: Vec<Shortage>,
}

/// An integer variable that opens a site, or one of its sizes.
#[derive(Debug, Clone)]
pub struct Opening {
    pub column: usize,
    /// Whether the variable is 1 for a closed site, and 0 for an open one.
    pub closes: bool,
    /// The name of the size, if the site has several.
    pub size: Option<String>,
    pub cost: f64,
    pub capacity: f64,
}

/// The demand for one product that is not met.
#[derive(Debug, Clone)]
pub struct Shortage {
    pub product: usize,
    pub amount: Term,
    pub cost: Term,
}

impl Place {
    pub fn named(name: String) -> Self {
        Self { name, ..Self::default() }
    }

    /// The site at the open end of a flow that has only one.
    pub fn outside() -> Self {
        Self::named("(outside)".into())
    }
}

impl Route {
    /// A lane of the only product.
    pub fn single(
        [from, to]: [usize; 2],
        amount: Term,
        variable_cost: Vec<Term>,
        fixed_cost: Vec<Term>,
    ) -> Self {
        Self { from, to, loads: vec![Load { product: 0, amount, variable_cost }], fixed_cost, trucks: None }
    }
}
