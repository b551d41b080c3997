//! The exact optimum of a [`Program`], by dynamic programming in integers. It knows nothing of SCIP, of
//! networks or of assignments.
//!
//! The columns get their values in order. A state holds the partial sums of the rows that have begun and not
//! ended, and of all ways to a state only the cheapest is kept.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::program::{Program, Role, Sense};

/// Costs are counted in steps of 2^-48. That is exact for a whole cost, and within 4e-15 for any other.
const STEPS_IN_ONE: f64 = (1_u64 << 48) as f64;
/// The most rows that may have begun and not ended.
const SLOTS: usize = 16;

type State = [i16; SLOTS];

/// A value of the objective.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Exact(i128);

impl Exact {
    fn new(value: f64) -> Self {
        Self((value * STEPS_IN_ONE) as i128)
    }

    pub fn sum(terms: impl Iterator<Item = f64>) -> Self {
        Self(terms.map(|term| Self::new(term).0).sum())
    }

    /// The sum, rounded only once.
    pub fn plus(self, value: f64) -> f64 {
        (self.0 + Self::new(value).0) as f64 / STEPS_IN_ONE
    }

    pub fn of_plan(program: &Program, plan: &[i32]) -> Self {
        let term = |column: usize| Self::new(program.step_cost(column)).0 * i128::from(plan[column]);
        Self((0..plan.len()).map(term).sum())
    }
}

/// An entry of a row, and the partial sums up to it from which the row can still be satisfied.
#[derive(Debug, Clone, Copy)]
struct Term {
    slot: usize,
    coefficient: i32,
    feasible: [i32; 2],
    /// Beyond this range the row holds whatever follows, so such sums need not be told apart.
    distinct: [i32; 2],
    is_last: bool,
}

/// The terms of each column.
fn terms(program: &Program) -> Vec<Vec<Term>> {
    let mut rows: Vec<_> =
        program.constraints.iter().filter(|row| row.role != Role::Implied).cloned().collect();
    rows.iter_mut().for_each(|row| row.entries.sort_unstable());
    rows.sort_by_key(|row| row.entries[0].0);
    let (mut terms, mut free_from) = (vec![Vec::new(); program.columns.len()], [0; SLOTS]);
    for row in rows {
        let (first, last) = (row.entries[0].0, row.entries[row.entries.len() - 1].0);
        let slot = free_from.iter().position(|&column| column <= first).expect("too many rows overlap");
        free_from[slot] = last + 1;
        let (mut least_rest, mut most_rest) = (0, 0);
        for &(column, coefficient) in row.entries.iter().rev() {
            let (low, high) = (row.side - most_rest, row.side - least_rest);
            let (feasible, distinct) = match row.sense {
                Sense::AtMost => ([i32::MIN, high], [low, high]),
                Sense::Equal => ([low, high], [low, high]),
                Sense::AtLeast => ([low, i32::MAX], [low, high]),
            };
            terms[column].push(Term { slot, coefficient, feasible, distinct, is_last: column == last });
            let extreme = coefficient * program.columns[column].upper;
            (least_rest, most_rest) = (least_rest + extreme.min(0), most_rest + extreme.max(0));
        }
    }
    terms
}

/// The state after a column takes this value, unless that violates a row.
fn after(mut state: State, terms: &[Term], value: i32) -> Option<State> {
    for term in terms {
        let sum = i32::from(state[term.slot]) + term.coefficient * value;
        if sum < term.feasible[0] || sum > term.feasible[1] {
            return None;
        }
        let kept = if term.is_last { 0 } else { sum.clamp(term.distinct[0], term.distinct[1]) };
        state[term.slot] = kept.try_into().unwrap();
    }
    Some(state)
}

/// The cheapest way to a state.
#[derive(Debug, Clone, Copy)]
struct Way {
    /// The index of the state before.
    from: u32,
    value: i32,
}

/// A cheapest plan, if there is any plan.
pub fn best_plan(program: &Program) -> Option<Vec<i32>> {
    let (mut states, mut layers) = (vec![([0; SLOTS], 0_i128)], Vec::new());
    let mut places: FxHashMap<State, usize> = FxHashMap::default();
    for (column, terms) in terms(program).iter().enumerate() {
        let (step_cost, mut next, mut ways) =
            (Exact::new(program.step_cost(column)).0, Vec::new(), Vec::new());
        places.clear();
        for (&(state, cost), from) in states.iter().zip(0..) {
            for value in 0..=program.columns[column].upper {
                let Some(state) = after(state, terms, value) else { continue };
                let (cost, way) = (cost + step_cost * i128::from(value), Way { from, value });
                match places.entry(state) {
                    Entry::Vacant(place) => {
                        place.insert(next.len());
                        next.push((state, cost));
                        ways.push(way);
                    }
                    Entry::Occupied(place) if cost < next[*place.get()].1 => {
                        (next[*place.get()].1, ways[*place.get()]) = (cost, way);
                    }
                    Entry::Occupied(_) => {}
                }
            }
        }
        states = next;
        layers.push(ways);
    }
    // All rows have ended, so at most one state is left.
    let (cost, mut place, mut plan) = (states.first()?.1, 0, vec![0; layers.len()]);
    for (value, ways) in plan.iter_mut().zip(&layers).rev() {
        (*value, place) = (ways[place].value, ways[place].from as usize);
    }
    assert!(program.constraints.iter().all(|row| row.holds(&plan)));
    assert_eq!(Exact::of_plan(program, &plan), Exact(cost));
    Some(plan)
}
