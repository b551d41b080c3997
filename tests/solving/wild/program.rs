//! The core of a wild model: small whole amounts, whose costs may be anything.

/// What a variable stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Flow,
    /// An amount that is produced or sold.
    Trade,
    /// An amount of demand that is not met.
    Shortage,
    /// A binary that opens an arc.
    Indicator,
    /// A binary that opens a source or a site.
    Opening,
    /// A binary that assigns a client to a site.
    Choice,
    /// A binary that leaves a client unserved.
    Refusal,
}

impl Kind {
    pub fn is_amount(self) -> bool {
        matches!(self, Self::Flow | Self::Trade | Self::Shortage)
    }
}

/// A variable with whole values from 0 to `upper`.
#[derive(Debug, Clone, Copy)]
pub struct Column {
    pub kind: Kind,
    pub upper: i32,
    /// Whether the node rows imply `upper`, so that any larger bound may be written instead.
    pub is_unlimited: bool,
    /// The cost as SCIP gets it. That of an amount is for each 1 of the user's, not for each whole step.
    pub cost: f64,
}

/// What a row stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Node,
    /// A supply that no plan can exhaust, so that any larger one may be written instead.
    UnlimitedSupply,
    /// The row `flow - most indicator <= 0`, where the node rows imply `flow <= most`.
    Link,
    Side,
    Capacity,
    Client,
    /// A row that the other rows imply for whole values.
    Implied,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sense {
    AtMost,
    Equal,
    AtLeast,
}

#[derive(Debug, Clone)]
pub struct Constraint {
    pub role: Role,
    pub entries: Vec<(usize, i32)>,
    pub sense: Sense,
    pub side: i32,
}

impl Constraint {
    pub fn activity(&self, plan: &[i32]) -> i32 {
        self.entries.iter().map(|&(column, coefficient)| coefficient * plan[column]).sum()
    }

    pub fn holds(&self, plan: &[i32]) -> bool {
        match self.sense {
            Sense::AtMost => self.activity(plan) <= self.side,
            Sense::Equal => self.activity(plan) == self.side,
            Sense::AtLeast => self.activity(plan) >= self.side,
        }
    }
}

/// A step of `size / parts`. Three steps of `1 / 10` are 0.3, and three of `0.1 / 1` are a little more.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Unit {
    pub size: f64,
    pub parts: f64,
}

impl Unit {
    pub const ONE: Self = Self { size: 1.0, parts: 1.0 };

    pub fn times(self, steps: i32) -> f64 {
        f64::from(steps) * self.size / self.parts
    }
}

/// A minimisation over whole values.
///
/// If its amounts are not declared integer, the rows that hold them form a network matrix. For each setting
/// of the binaries some best flow is then whole, so the optimum is the same.
#[derive(Debug, Clone)]
pub struct Program {
    pub columns: Vec<Column>,
    pub constraints: Vec<Constraint>,
    /// What one step of an amount is for the user.
    pub unit: Unit,
    pub has_integer_amounts: bool,
    /// Whether only the sites have charges.
    pub is_location: bool,
}

impl Program {
    pub fn new() -> Self {
        Self {
            columns: Vec::new(),
            constraints: Vec::new(),
            unit: Unit::ONE,
            has_integer_amounts: false,
            is_location: false,
        }
    }

    pub fn column(&mut self, kind: Kind, upper: i32, cost: i32) -> usize {
        self.columns.push(Column { kind, upper, is_unlimited: false, cost: cost.into() });
        self.columns.len() - 1
    }

    pub fn constraint(&mut self, role: Role, entries: Vec<(usize, i32)>, sense: Sense, side: i32) -> usize {
        self.constraints.push(Constraint { role, entries, sense, side });
        self.constraints.len() - 1
    }

    /// Whether its flows come from an LP, so that no exact optimum is promised even for whole data.
    pub fn has_lp_flows(&self) -> bool {
        self.is_location && !self.has_integer_amounts
    }

    pub fn columns_of(&self, kinds: &[Kind]) -> Vec<usize> {
        (0..self.columns.len()).filter(|&column| kinds.contains(&self.columns[column].kind)).collect()
    }

    /// What one step of this column is for the user.
    pub fn unit_of(&self, column: usize) -> Unit {
        if self.columns[column].kind.is_amount() { self.unit } else { Unit::ONE }
    }

    pub fn step_cost(&self, column: usize) -> f64 {
        self.columns[column].cost * self.unit_of(column).times(1)
    }
}
