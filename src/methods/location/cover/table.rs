//! The least excess by dynamic programming over the surplus, for when many changes have almost no loss.
//!
//! The sites are taken by ascending ratio. A row holds only the surpluses from which the later sites could still
//! reach an excess below the cutoff, so the rows are narrow at both ends of the table.

use fearless_simd::{Level, dispatch};

use super::change::Change;

/// The least loss for each surplus from `first` on, as a range in the table's entries.
#[derive(Debug, Clone, Copy)]
struct Row {
    first: i64,
    start: usize,
    length: usize,
}

/// What the sites from some place on can do: the size that they can add and take away, and their least ratios.
#[derive(Debug, Clone, Copy)]
struct Reach {
    sizes: [f64; 2],
    ratios: [f64; 2],
}

/// It keeps only buffers.
#[derive(Debug, Default)]
pub struct Table {
    changes: Vec<Change>,
    reaches: Vec<Reach>,
    rows: Vec<Row>,
    entries: Vec<f64>,
    pub work: u64,
}

impl Table {
    /// Returns the least excess below the cutoff, and writes its changes to `path`. `surplus` is that of the bases.
    pub fn solve(
        &mut self,
        changes: impl Iterator<Item = Change>,
        surplus: f64,
        price: f64,
        cutoff: f64,
        path: &mut Vec<Change>,
    ) -> Option<f64> {
        let mut own = std::mem::take(&mut self.changes);
        own.clear();
        own.extend(changes.filter(|change| change.loss < cutoff));
        own.sort_unstable_by_key(|change| (change.site, change.ratio.to_bits()));
        let mut sites: Vec<&[Change]> = own.chunk_by(|a, b| a.site == b.site).collect();
        sites.sort_unstable_by_key(|site| (site[0].ratio.to_bits(), site[0].site));
        self.find_reaches(&sites, price);
        self.rows.clear();
        self.rows.push(Row { first: surplus as i64, start: 0, length: 1 });
        self.entries.clear();
        self.entries.push(0.0);
        let (mut best, mut end) = (cutoff, None);
        for (place, site) in sites.iter().enumerate() {
            let Some(row) = self.next_row(site, self.reaches[place + 1], best) else { break };
            dispatch!(Level::new(), _ => self.fill(site, row));
            let covered = (row.first.max(0)..row.first + row.length as i64)
                .take_while(|&own| price * (own as f64) < cutoff);
            for surplus in covered {
                let excess = self.loss(row, surplus) + price * surplus as f64;
                (best, end) = if excess < best { (excess, Some((place + 1, surplus))) } else { (best, end) };
            }
            self.work += 60 + (row.length * (1 + site.len()) / 12) as u64;
        }
        if let Some((count, surplus)) = end {
            self.trace(&sites[..count], surplus, path);
        }
        self.changes = own;
        end.map(|_| best)
    }

    fn find_reaches(&mut self, sites: &[&[Change]], price: f64) {
        // A surplus may also stay, at the price.
        let mut reach = Reach { sizes: [0.0; 2], ratios: [f64::INFINITY, price] };
        self.reaches.clear();
        self.reaches.push(reach);
        for site in sites.iter().rev() {
            let before = reach.sizes;
            for change in *site {
                let way = usize::from(change.size < 0.0);
                reach.sizes[way] = reach.sizes[way].max(before[way] + change.size.abs());
                reach.ratios[way] = reach.ratios[way].min(change.ratio);
            }
            self.reaches.push(reach);
        }
        self.reaches.reverse();
    }

    /// Returns `None` if no surplus is left that could lead to less than the cutoff.
    fn next_row(&self, site: &[Change], later: Reach, cutoff: f64) -> Option<Row> {
        let last = *self.rows.last()?;
        let sizes = || site.iter().map(|change| change.size as i64).chain([0]);
        let affordable = |way: usize| cutoff / later.ratios[way] + 1.0;
        let first = (last.first + sizes().min()?).max(-(later.sizes[0].min(affordable(0)) as i64));
        let end = (last.first + last.length as i64 + sizes().max()?)
            .min((affordable(1).min(f64::MAX) + 1.0) as i64);
        (first < end).then(|| Row { first, start: self.entries.len(), length: (end - first) as usize })
    }

    #[inline(always)]
    fn fill(&mut self, site: &[Change], row: Row) {
        let last = self.rows[self.rows.len() - 1];
        self.entries.resize(row.start + row.length, f64::INFINITY);
        let (old, new) = self.entries.split_at_mut(row.start);
        for (size, loss) in site.iter().map(|change| (change.size as i64, change.loss)).chain([(0, 0.0)]) {
            let shift = last.first + size - row.first;
            let old = old[last.start..].get((-shift).max(0) as usize..).unwrap_or_default();
            for (new, old) in new.get_mut(shift.max(0) as usize..).unwrap_or_default().iter_mut().zip(old) {
                *new = if old + loss < *new { old + loss } else { *new };
            }
        }
        self.rows.push(row);
    }

    fn loss(&self, row: Row, surplus: i64) -> f64 {
        let place = usize::try_from(surplus - row.first).ok().filter(|&place| place < row.length);
        place.map_or(f64::INFINITY, |place| self.entries[row.start + place])
    }

    /// Finds the changes of these first sites that give a surplus its least loss.
    fn trace(&self, sites: &[&[Change]], mut surplus: i64, path: &mut Vec<Change>) {
        path.clear();
        for (place, site) in sites.iter().enumerate().rev() {
            let (before, loss) = (self.rows[place], self.loss(self.rows[place + 1], surplus));
            let is_made =
                |change: &&Change| self.loss(before, surplus - change.size as i64) + change.loss == loss;
            if let Some(&change) = site.iter().find(is_made) {
                path.push(change);
                surplus -= change.size as i64;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn the_least_excess_matches_enumeration(
            sites in vec(vec((prop_oneof![-30..0, 1..30], 0..12), 1..3), 1..8),
            (surplus, price, cutoff) in (-40..0, 0..4, 1..40),
        ) {
            let [surplus, price, cutoff] = [surplus, price, cutoff].map(f64::from);
            let change = |site, &(size, loss): &(i32, i32)| {
                let (size, loss) = (f64::from(size), f64::from(loss));
                Change { site, option: 0, size, loss, ratio: loss / size.abs() }
            };
            let sites: Vec<Vec<Change>> =
                sites.iter().zip(0..).map(|(own, site)| own.iter().map(|own| change(site, own)).collect()).collect();
            let moved = |(surplus, loss): (f64, f64), change: &Change| (surplus + change.size, loss + change.loss);
            let excess = |(surplus, loss): (f64, f64)| if surplus < 0.0 { f64::INFINITY } else { loss + price * surplus };
            let extended = |all: Vec<(f64, f64)>, own: &Vec<Change>| {
                all.iter().flat_map(|&state| own.iter().map(move |change| moved(state, change)).chain([state])).collect()
            };
            let least = sites.iter().fold(vec![(surplus, 0.0)], extended).into_iter().map(excess).fold(cutoff, f64::min);

            let mut path = Vec::new();
            let found = Table::default().solve(sites.concat().into_iter(), surplus, price, cutoff, &mut path);
            prop_assert_eq!(found, (least < cutoff).then_some(least));
            prop_assert!(found.is_none() || excess(path.iter().fold((surplus, 0.0), moved)) == least);
        }
    }
}
