//! Writes a program as a user might, in ways that leave its optimum as it is.

use super::dice::Dice;
use super::program::{Constraint, Program, Role, Sense, Unit};
use crate::mip::{INFINITY, Mip, Row};

pub const UNITS: [Unit; 6] = [
    Unit { size: 1.0, parts: 10.0 },
    Unit { size: 0.1, parts: 1.0 },
    Unit { size: 7.0, parts: 100.0 },
    Unit { size: 1.0, parts: 1000.0 },
    Unit { size: 1.0, parts: 3.0 },
    Unit { size: 1000.0, parts: 1.0 },
];

/// What modellers write for "no limit".
const UNLIMITED: [f64; 5] = [1e9, 1e12, 1e15, 1e17, 1e18];

const FIXED_TERMS: [(&str, Role); 4] = [
    ("fixed term in a node row", Role::Node),
    ("fixed term in a link", Role::Link),
    ("fixed term in a side row", Role::Side),
    ("fixed term in a capacity row", Role::Capacity),
];

/// The program's columns come first. Any further variables are fixed and cost nothing.
pub fn spell(program: &Program, dice: &mut Dice) -> Mip {
    let mut mip = Mip::default();
    let has_amounts = program.columns.iter().any(|column| column.kind.is_amount());
    let no_limit = if has_amounts && dice.has("huge bounds", 4) { dice.pick(&UNLIMITED) } else { INFINITY };
    for (index, column) in program.columns.iter().enumerate() {
        let upper = if column.is_unlimited { no_limit } else { program.unit_of(index).times(column.upper) };
        mip.var(0.0, upper, column.cost, program.has_integer_amounts || !column.kind.is_amount());
    }
    let big_m = (has_amounts && dice.has("big-M", 10)).then(|| dice.pick(&[1e5, 1e6, 1e9]));
    let weight_unit = if dice.has("weights in other units", 2) { dice.pick(&UNITS) } else { Unit::ONE };
    for constraint in &program.constraints {
        let mut row = row(program, constraint, weight_unit);
        match (constraint.role, big_m) {
            (Role::UnlimitedSupply, _) => row.rhs = dice.pick(&UNLIMITED),
            (Role::Link, Some(big_m)) => row.entries[1].1 = -big_m,
            _ => {}
        }
        mip.rows.push(row);
    }
    for (feature, role) in FIXED_TERMS {
        let rows: Vec<usize> =
            (0..mip.rows.len()).filter(|&row| program.constraints[row].role == role).collect();
        if rows.is_empty() || !dice.has(feature, if role == Role::Side { 4 } else { 8 }) {
            continue;
        }
        for row in dice.some(&rows, 2) {
            // Rounding the side then errs by less than SCIP's tolerance of 1e-6, even without the term.
            let coefficient = dice.pick(&[1e3, 1e4, 12_345.678, 1e5, 1e5, -1e5, 1e6, 1e7, 1e9]);
            let value = dice.pick(&[1.0, 1.0, 3.0, 0.7]);
            let fixed = mip.var(value, value, 0.0, value == 1.0 && dice.random.bool());
            let row = &mut mip.rows[row];
            row.entries.push((fixed, coefficient));
            (row.lhs, row.rhs) = (row.lhs + coefficient * value, row.rhs + coefficient * value);
        }
    }
    if dice.has("negated and shuffled rows", 3) {
        for row in mip.rows.iter_mut().filter(|_| dice.random.bool()) {
            (row.lhs, row.rhs) = (-row.rhs, -row.lhs);
            row.entries.iter_mut().for_each(|entry| entry.1 = -entry.1);
        }
        dice.random.shuffle(&mut mip.rows);
    }
    mip
}

/// A row that holds amounts is in their unit, and a side or capacity row of binaries is in `weight_unit`.
fn row(program: &Program, constraint: &Constraint, weight_unit: Unit) -> Row {
    let is_amount = |column: usize| program.columns[column].kind.is_amount();
    let unit = match constraint.role {
        _ if constraint.entries.iter().any(|entry| is_amount(entry.0)) => program.unit,
        Role::Side | Role::Capacity => weight_unit,
        _ => Unit::ONE,
    };
    let entry = |&(column, steps): &(usize, i32)| {
        (column, if is_amount(column) { steps.into() } else { unit.times(steps) })
    };
    let side = unit.times(constraint.side);
    Row {
        lhs: if constraint.sense == Sense::AtMost { -INFINITY } else { side },
        entries: constraint.entries.iter().map(entry).collect(),
        rhs: if constraint.sense == Sense::AtLeast { INFINITY } else { side },
    }
}
