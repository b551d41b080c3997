//! Turns the small whole costs of a program into wild ones.

use super::dice::Dice;
use super::program::{Kind, Program};

const LARGE: [f64; 10] = [1e6, 1e7, 1e8, 999_999_999.0, 1e9, 1e9, 1e10, 1e12, 1e15, 1e18];

pub fn make_wild(program: &mut Program, dice: &mut Dice) {
    let has_cents = dice.has("decimal costs", 3);
    let has_reals = !has_cents && dice.has("real costs", 4);
    let factor = if dice.has("scaled costs", 5) { dice.pick(&[1e-6, 1e-3, 1e4, 1e7]) } else { 1.0 };
    for column in 0..program.columns.len() {
        let mut cost = program.columns[column].cost;
        if has_cents && cost != 0.0 {
            cost = (100.0 * cost + f64::from(dice.random.u8(..100))) / 100.0;
        } else if has_reals {
            cost *= 1.0 + 0.2 * dice.random.f64();
        }
        let unit = program.unit_of(column);
        program.columns[column].cost = cost * factor * unit.parts / unit.size;
    }
    let all: Vec<usize> = (0..program.columns.len()).collect();
    if dice.has("some tiny costs", 8) {
        for column in dice.some(&all, all.len() / 2) {
            program.columns[column].cost = 1e-6 * f64::from(dice.random.u8(1..=30));
        }
    }
    if dice.has("large costs that differ little", 7) {
        let base = dice.pick(&[2e9, 1e10, 1e11, 1e12, 1e13, 1e14]);
        for column in program.columns_of(&[Kind::Indicator, Kind::Choice, Kind::Refusal]) {
            program.columns[column].cost += base;
        }
    }
    let choices = program.columns_of(&[Kind::Flow, Kind::Indicator, Kind::Choice]);
    if dice.has("barred choices", 4) {
        let (cost, is_shared) = (dice.pick(&LARGE), dice.random.bool());
        for column in dice.some(&choices, choices.len() / 3) {
            set_large(program, column, if is_shared { cost } else { dice.pick(&LARGE) });
        }
    }
    let openings = program.columns_of(&[Kind::Opening]);
    if !openings.is_empty() && dice.has("prohibitive opening", 3) {
        set_large(program, dice.pick(&openings), dice.pick(&LARGE));
    }
    let shortfalls = program.columns_of(&[Kind::Shortage, Kind::Refusal]);
    if !shortfalls.is_empty() && dice.has("penalties", 2) {
        let cost = dice.pick(&LARGE);
        shortfalls.into_iter().for_each(|column| set_large(program, column, cost));
    }
    if dice.has("large rewards", 10) {
        let cost = -dice.pick(&LARGE);
        dice.some(&all, 2).into_iter().for_each(|column| set_large(program, column, cost));
    }
}

/// Neither the cost nor that of one step exceeds `cost` in size.
fn set_large(program: &mut Program, column: usize, cost: f64) {
    program.columns[column].cost = cost / program.unit_of(column).times(1).max(1.0);
}
