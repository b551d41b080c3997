//! What a node's decisions imply through the rooms of the knapsacks and the sides of the priced rows.

use super::counts::{CLOSED, OPEN};
use super::node::Node;
use super::problem::{Domain, Problem, members};

/// How far each priced row's activity can rise above its least and fall below its most, before it misses a side.
struct Slacks(Vec<[f64; 2]>);

impl Slacks {
    /// Whether some solution can have a term at `value`, if that term ranges from `least` to `most`.
    #[inline]
    fn admit(&self, row: usize, value: f64, [least, most]: [f64; 2]) -> bool {
        value - least <= self.0[row][0] && most - value <= self.0[row][1]
    }
}

/// Removes the configurations and the choices that no solution of the node has, and takes the choices that all have.
/// Returns false if no solution is left. Adds its work to `work`.
pub fn propagate(problem: &Problem, node: &mut Node, work: &mut u64) -> bool {
    let size = |node: &Node| {
        node.choices.len() + node.domains.iter().map(|own| own.count_ones() as usize).sum::<usize>()
    };
    loop {
        let before = size(node);
        *work += (200 + 10 * before + 3 * problem.rows.lhs.len() + 6 * node.taken.len()) as u64;
        if !fit_rooms(problem, node) || !meet_counts(problem, node) {
            return false;
        }
        let Some(slacks) = slacks(problem, node) else { return false };
        let fitted = size(node);
        restrict_sites(problem, node, &slacks);
        if !restrict_choices(problem, node, &slacks) {
            return false;
        }
        if size(node) == fitted {
            return true;
        }
    }
}

/// Decides the sites that the counts leave no choice. Returns false if some count cannot be met.
fn meet_counts(problem: &Problem, node: &mut Node) -> bool {
    for (stage, count) in problem.counted_stages.iter().zip(&node.counts) {
        let Some(left) = count.left(stage, &node.domains) else { return false };
        let undecided: Vec<usize> =
            stage.iter().copied().filter(|&site| node.domains[site] == OPEN | CLOSED).collect();
        if left.most == 0 || left.least == undecided.len() {
            undecided
                .iter()
                .for_each(|&site| node.domains[site] = if left.most == 0 { CLOSED } else { OPEN });
        }
    }
    true
}

/// Removes the configurations that cannot hold the fixed loads, and the choices that fit into none that is left.
fn fit_rooms(problem: &Problem, node: &mut Node) -> bool {
    if node.choices.is_empty() && node.fixed().next().is_none() {
        return !node.domains.contains(&0);
    }
    let loads = node.loads(problem);
    for (knapsack, &load) in problem.knapsacks.iter().zip(&loads).filter(|pair| *pair.1 > 0.0) {
        let holds = |place: usize| knapsack.rooms[place].is_some_and(|room| room.left_by(load).most >= 0.0);
        node.domains[knapsack.site] = kept(node.domains[knapsack.site], holds);
    }
    let left: Vec<f64> = (0..loads.len()).map(|own| node.room_left(problem, own, loads[own])).collect();
    node.choices.retain(|choice| {
        let variable = &problem.variables[choice.item as usize];
        variable.weight <= left[variable.knapsack as usize]
    });
    !node.domains.contains(&0)
}

fn kept(domain: Domain, is_kept: impl Fn(usize) -> bool) -> Domain {
    members(domain).filter(|&place| is_kept(place)).map(|place| 1 << place).sum()
}

/// Returns the least and the most that a site can add to the priced row in this place of its list.
fn site_range(problem: &Problem, site: usize, domain: Domain, entry: usize) -> [f64; 2] {
    let activities = members(domain).map(|place| problem.configurations_of(site)[place].activities[entry]);
    activities.fold([f64::INFINITY, f64::NEG_INFINITY], |[least, most], a| [least.min(a), most.max(a)])
}

/// Returns `None` if some row cannot be met.
fn slacks(problem: &Problem, node: &Node) -> Option<Slacks> {
    let rows = &problem.rows;
    let mut ranges = rows.flow_ranges.clone();
    let mut add =
        |row: usize, [least, most]: [f64; 2]| ranges[row] = [ranges[row][0] + least, ranges[row][1] + most];
    for (index, site) in problem.sites.iter().enumerate() {
        for (entry, &row) in site.rows.iter().enumerate() {
            add(row, site_range(problem, index, node.domains[index], entry));
        }
    }
    for &item in &node.taken {
        problem.entries(item as usize).for_each(|(row, a)| add(row, [a, a]));
    }
    for choice in &node.choices {
        problem.entries(choice.item as usize).for_each(|(row, a)| add(row, [a.min(0.0), a.max(0.0)]));
    }
    for (row, [least, most]) in ranges.iter_mut().enumerate() {
        let error = 2.0 * rows.errors[row];
        (*least, *most) = (rows.rhs[row] - *least + error, *most - rows.lhs[row] + error);
    }
    ranges.iter().all(|&[rise, fall]| rise >= 0.0 && fall >= 0.0).then_some(Slacks(ranges))
}

fn restrict_sites(problem: &Problem, node: &mut Node, slacks: &Slacks) {
    for (index, (site, domain)) in problem.sites.iter().zip(&mut node.domains).enumerate() {
        let (before, configurations) = (*domain, problem.configurations_of(index));
        for (entry, &row) in site.rows.iter().enumerate().filter(|_| !before.is_power_of_two()) {
            let range = site_range(problem, index, before, entry);
            *domain =
                kept(*domain, |place| slacks.admit(row, configurations[place].activities[entry], range));
        }
    }
}

/// Returns false if some choice can neither be taken nor left.
fn restrict_choices(problem: &Problem, node: &mut Node, slacks: &Slacks) -> bool {
    let mut is_feasible = true;
    node.choices.retain(|choice| {
        let (mut may_take, mut may_leave) = (true, true);
        problem.entries(choice.item as usize).for_each(|(row, a)| {
            let range = [a.min(0.0), a.max(0.0)];
            may_take &= slacks.admit(row, a, range);
            may_leave &= slacks.admit(row, 0.0, range);
        });
        if !may_leave {
            is_feasible &= may_take;
            node.taken.push(choice.item);
        }
        may_take && may_leave
    });
    is_feasible
}
