//! The conditions of the paper's Theorems 1 to 6, as printed.

/// The weights of one class, heaviest first. A missing item weighs 0, as in the paper.
#[derive(Debug, Default)]
struct Class(Vec<i64>);

impl Class {
    /// The sum of the heaviest items with these ranks, counted from 1.
    fn max(&self, ranks: &[usize]) -> i64 {
        ranks.iter().filter_map(|rank| self.0.get(rank - 1)).sum()
    }

    /// The sum of the `count` lightest items.
    fn min(&self, count: usize) -> i64 {
        self.0.iter().rev().take(count).sum()
    }
}

/// A cover split into at most three classes.
#[derive(Debug)]
pub struct Partition {
    classes: [Class; 3],
    surplus: i64,
    /// The weight of the heaviest item outside the cover.
    outside: Option<i64>,
}

impl Partition {
    /// Takes `(weight, alpha)` of every item, where `alpha` is 0 outside the cover and at most 3.
    pub fn new(items: impl Iterator<Item = (i64, u32)>, surplus: i64) -> Self {
        let mut partition = Self { classes: Default::default(), surplus, outside: None };
        for (weight, alpha) in items {
            match alpha {
                0 => partition.outside = partition.outside.max(Some(weight)),
                _ => partition.classes[alpha as usize - 1].0.push(weight),
            }
        }
        for class in &mut partition.classes {
            class.0.sort_unstable_by(|a, b| b.cmp(a));
        }
        partition
    }

    pub fn is_empty(&self, class: usize) -> bool {
        self.classes[class - 1].0.is_empty()
    }

    /// Whether a 2PCI is a facet of the cover's polytope.
    pub fn theorem_1(&self) -> bool {
        let first = &self.classes[0];
        first.0.len() >= 3
            && self.surplus <= first.max(&[1]) + first.min(1)
            && self.surplus <= first.max(&[2, 3])
    }

    /// Whether a 2PCI that passes Theorem 1 is also a facet of the knapsack polytope.
    pub fn theorem_2(&self) -> bool {
        let [first, second, _] = &self.classes;
        self.leaves_room(&[second.max(&[1]), first.max(&[1, 2])])
    }

    /// Sufficient for a 3PCI without a second class to be a facet of the cover's polytope.
    pub fn theorem_3a(&self) -> bool {
        let first = &self.classes[0];
        first.0.len() >= 4
            && self.surplus <= first.max(&[1]) + first.min(2)
            && self.surplus <= first.max(&[2, 3, 4])
    }

    /// Sufficient for a 3PCI with a second class to be a facet of the cover's polytope.
    pub fn theorem_3b(&self) -> bool {
        let [first, second, _] = &self.classes;
        first.0.len() >= 3
            && self.surplus <= second.max(&[1]) + first.min(1)
            && self.surplus <= first.max(&[1, 2, 3])
    }

    /// Sufficient for a facet with `p = 3` to extend to the knapsack polytope. Theorems 4.A to 4.C
    /// and 6 all state this, less the conditions that an empty class cannot meet.
    pub fn theorem_4_or_6(&self) -> bool {
        let [first, second, third] = &self.classes;
        self.leaves_room(&[third.max(&[1]), first.max(&[1]) + second.max(&[1]), first.max(&[1, 2, 3])])
    }

    /// Whether an MMEpPCI with `p = 3` is a facet of the cover's polytope.
    pub fn theorem_5(&self) -> bool {
        let [first, second, _] = &self.classes;
        self.surplus <= first.max(&[1]) + second.min(1) && self.surplus <= second.max(&[1]) + first.min(1)
    }

    /// Whether excluding one of these weights makes room for every item outside the cover.
    fn leaves_room(&self, excluded: &[i64]) -> bool {
        self.outside.is_none_or(|outside| excluded.iter().any(|weight| self.surplus <= weight - outside))
    }
}
