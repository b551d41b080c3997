//! How the amounts of an arc are split into cells.

use crate::network::{Band, Tariff};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Grid {
    /// The wanted width of a cell, in units. A band is split evenly, so its cells only come near this.
    pub width: i64,
    /// The most cells in a band, besides those that the ends of other bands split off.
    pub most_cells: i64,
}

impl Grid {
    /// The least and the greatest amount of each cell of a band. No other band ends within one, and the
    /// amount of the arc's base choice is a cell of its own.
    pub fn cells(&self, arc: &Tariff, band: &Band, is_reversed: bool) -> Vec<[i64; 2]> {
        let span = band.most - band.least;
        let count = ((span + self.width / 2) / self.width).clamp(1, self.most_cells);
        let base = if is_reversed { band.most } else { 0.max(band.least).min(band.most) };
        let even = (1..count).map(|index| band.least + 1 + index * span / count);
        let ends = arc.bands.iter().flat_map(|other| [other.least, other.most + 1]);
        let mut starts: Vec<i64> = even.chain(ends).chain([base, base + 1]).collect();
        starts.retain(|start| (band.least..=band.most + 1).contains(start));
        starts.sort_unstable();
        starts.dedup();
        starts.windows(2).map(|pair| [pair[0], pair[1] - 1]).collect()
    }
}
