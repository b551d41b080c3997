//! How a node is split: by a stage's count, by a site's configurations, by two halves of a client's choices, or by
//! an integer flow.
//!
//! Each function returns the two children, the more promising first. They must be propagated.

use super::counts::OPEN;
use super::memory::Pseudocosts;
use super::node::{Branch, Choice, Narrowed, Node, Phase};
use super::problem::{Domain, Problem};

/// While there are choices, a site is branched on only if its share is this far from both 0 and 1.
const LEAST_DOUBT: f32 = 0.03;
/// A pseudocost counts a branch as having moved at least this share.
const LEAST_DISTANCE: f64 = 0.05;
/// A dive opens a site that has the first share, or the second once no choices are left.
const LIKELY: f32 = 0.3;
const POSSIBLE: f32 = 0.1;
/// It settles several sites or choices at once that have this share.
const SURE: f32 = 0.9;

/// A site's configurations, divided into the smaller and the larger ones.
#[derive(Clone, Copy)]
struct Division {
    site: usize,
    larger: Domain,
    /// The share of the larger ones.
    share: f32,
}

fn twins(mut node: Node) -> [Node; 2] {
    node.phase = Phase::New(None);
    [node.clone(), node]
}

fn ordered(mut children: [Node; 2], is_first_likelier: bool) -> [Node; 2] {
    if !is_first_likelier {
        children.reverse();
    }
    children
}

/// The node must have an undecided site or a choice.
pub fn split(problem: &Problem, node: Node, pseudocosts: &Pseudocosts) -> [Node; 2] {
    if let Some((stage, mean)) = doubtful_count(problem, &node) {
        return split_count(node, stage, mean);
    }
    let Some(Division { site, larger, share }) = best_division(problem, &node, pseudocosts) else {
        return split_choices(problem, node);
    };
    let mut children = twins(node);
    for (child, is_up) in children.iter_mut().zip([true, false]) {
        child.domains[site] &= if is_up { larger } else { !larger };
        let distance = f64::from(if is_up { 1.0 - share } else { share }).max(LEAST_DISTANCE);
        child.phase = Phase::New(Some(Branch { site, is_up, distance }));
    }
    ordered(children, share >= 0.5)
}

/// Returns the stage whose mean count is furthest from a whole one, weighed by its charges, with that mean.
fn doubtful_count(problem: &Problem, node: &Node) -> Option<(usize, f32)> {
    let scored = |(index, stage): (usize, &Vec<usize>)| {
        let count = node.counts[index];
        count.left(stage, &node.domains).filter(|left| left.least < left.most)?;
        let share = |&site: &usize| {
            division(problem, node, site).map_or(f32::from(node.domains[site] == OPEN), |own| own.share)
        };
        let mean = stage.iter().map(share).sum::<f32>().clamp(count.least as f32, count.most as f32);
        let doubt = (mean - mean.round()).abs();
        (doubt > LEAST_DOUBT).then(|| (index, mean, f64::from(doubt) * problem.charge_range(stage[0])))
    };
    let stages = problem.counted_stages.iter().enumerate().filter_map(scored);
    stages.max_by(|a, b| a.2.total_cmp(&b.2)).map(|(index, mean, _)| (index, mean))
}

fn split_count(mut node: Node, stage: usize, mean: f32) -> [Node; 2] {
    node.phase = Phase::Far;
    let mut children = [node.clone(), node];
    children[0].counts[stage].least = mean as usize + 1;
    children[1].counts[stage].most = mean as usize;
    ordered(children, mean.fract() >= 0.5)
}

/// Divides the site's configurations where their shares are most even.
fn division(problem: &Problem, node: &Node, site: usize) -> Option<Division> {
    let shares = node.shares_of(problem, site);
    let total: f32 = shares.clone().map(|own| own.1).sum::<f32>() + 1e-30;
    let divisions = shares.scan(1.0, |left, (place, share)| {
        Some(Division {
            site,
            larger: Domain::MAX << place,
            share: std::mem::replace(left, *left - share / total),
        })
    });
    divisions.skip(1).min_by(|a, b| (a.share - 0.5).abs().total_cmp(&(b.share - 0.5).abs()))
}

fn best_division(problem: &Problem, node: &Node, pseudocosts: &Pseudocosts) -> Option<Division> {
    let is_doubtful =
        |own: &Division| node.choices.is_empty() || own.share.min(1.0 - own.share) > LEAST_DOUBT;
    let scored = |own: Division| {
        let (share, prior) = (f64::from(own.share), problem.estimates.importances[own.site]);
        let rise =
            |is_up, distance: f64| (distance + 1e-3) * (pseudocosts.estimate(own.site, is_up, prior) + 1e-30);
        (own, rise(true, 1.0 - share) * rise(false, share))
    };
    let divisions = node.undecided().filter_map(|site| division(problem, node, site)).filter(is_doubtful);
    divisions.map(scored).max_by(|a, b| a.1.total_cmp(&b.1)).map(|best| best.0)
}

/// Sums over the choices of one client.
#[derive(Clone, Copy, Default)]
struct Spread {
    count: u32,
    share: f32,
    largest_share: f32,
    /// The choices' loads and the sizes of their profits, each times its share.
    load: f32,
    profit: f32,
}

/// Returns the row of a client that must be served, and that is spread over several sites, heavy, and worth much.
fn doubtful_client(problem: &Problem, node: &Node) -> Option<(usize, f32)> {
    let mut clients = vec![Spread::default(); node.multipliers.len()];
    for &Choice { item, share } in &node.choices {
        let Some(row) = problem.choice_row(item as usize) else { continue };
        let (own, variable) = (&mut clients[row], &problem.variables[item as usize]);
        let earned: f64 = problem.entries(item as usize).map(|(row, a)| a * node.multipliers[row]).sum();
        own.count += 1;
        own.share += share;
        own.largest_share = own.largest_share.max(share);
        own.load += share * variable.weight as f32;
        own.profit += share * (earned - variable.cost).abs() as f32;
    }
    let scored = |(row, own): (usize, &Spread)| {
        let mean = |sum: f32| sum / (own.share + 1e-9);
        let doubt = 1.0 - mean(own.largest_share);
        (row, doubt, (doubt + 0.01) * (1e-9 + mean(own.load)) * (1e-9 + mean(own.profit)))
    };
    let rows = clients.iter().enumerate().filter(|&(row, own)| own.count > 1 && problem.rows.lhs[row] > 0.0);
    rows.map(scored).max_by(|a, b| a.2.total_cmp(&b.2)).map(|(row, doubt, _)| (row, doubt))
}

fn split_choices(problem: &Problem, node: Node) -> [Node; 2] {
    let doubt = |choice: &Choice| choice.share.min(1.0 - choice.share);
    let score =
        |choice: &Choice| (doubt(choice) + 1e-3) * problem.variables[choice.item as usize].weight as f32;
    let single = node.choices.iter().copied().max_by(|a, b| score(a).total_cmp(&score(b)));
    let client = doubtful_client(problem, &node)
        .filter(|client| client.1 > 0.1 * single.map_or(0.0, |own| doubt(&own)));
    let mut children = twins(node);
    let [first, second] = &mut children;
    let Some((row, _)) = client else {
        let Choice { item, share } = single.unwrap_or(Choice { item: 0, share: 0.0 });
        first.take(&[item]);
        second.choices.retain(|choice| choice.item != item);
        return ordered(children, share >= 0.5);
    };
    let is_own = |choice: &Choice| problem.choice_row(choice.item as usize) == Some(row);
    let mut own: Vec<Choice> = first.choices.iter().copied().filter(is_own).collect();
    let cost = |choice: &Choice| problem.variables[choice.item as usize].cost;
    own.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
    let total: f32 = own.iter().map(|choice| choice.share).sum();
    let sums = own.iter().scan(0.0, |sum, choice| Some(std::mem::replace(sum, *sum + choice.share)));
    let unevenness = |sum: f32| (2.0 * sum - total).abs();
    let most_even = sums.enumerate().skip(1).min_by(|a, b| unevenness(a.1).total_cmp(&unevenness(b.1)));
    let (count, share) = most_even.unwrap_or((1, 0.0));
    let is_cheap = |choice: &Choice| own[..count].iter().any(|cheap| cheap.item == choice.item);
    first.choices.retain(|choice| !is_own(choice) || is_cheap(choice));
    second.choices.retain(|choice| !is_own(choice) || !is_cheap(choice));
    ordered(children, 2.0 * share >= total)
}

/// Splits at an integer item whose value is fractional.
pub fn split_flow(problem: &Problem, node: Node, item: u32, value: f64) -> [Node; 2] {
    let bounds = node.bounds(problem, item);
    let below = value.floor().clamp(bounds.lower, bounds.upper - 1.0);
    let mut children = twins(node);
    children[0].narrow(Narrowed { lower: below + 1.0, ..bounds });
    children[1].narrow(Narrowed { upper: below, ..bounds });
    ordered(children, value - below >= 0.5)
}

/// Returns the children in a dive: the first makes the likeliest decisions, and the second rules out one of them.
/// The node must have an undecided site or a choice.
pub fn plunge(problem: &Problem, node: Node) -> [Node; 2] {
    let likeliest_opening = |site: usize| {
        let (place, share) = node.shares_of(problem, site).skip(1).max_by(|a, b| a.1.total_cmp(&b.1))?;
        let in_all = node.shares_of(problem, site).skip(1).map(|own| own.1).sum::<f32>();
        Some((site, place, 0.5 * (share + in_all)))
    };
    let mut openings: Vec<(usize, usize, f32)> = node.undecided().filter_map(likeliest_opening).collect();
    openings.sort_by(|a, b| b.2.total_cmp(&a.2));
    let mut children = twins(node);
    let [first, second] = &mut children;
    match openings.first() {
        Some(&(site, place, share)) if share > if first.choices.is_empty() { POSSIBLE } else { LIKELY } => {
            let count = 1 + openings.iter().take_while(|opening| opening.2 > SURE).count() / 3;
            openings.iter().take(count).for_each(|&(site, place, _)| first.domains[site] = 1 << place);
            second.domains[site] &= !(1 << place);
        }
        Some(&(site, place, _)) if first.choices.is_empty() => {
            openings.iter().for_each(|&(site, ..)| first.domains[site] &= first.domains[site].wrapping_neg());
            second.domains[site] = 1 << place;
        }
        _ => {
            let mut choices = first.choices.clone();
            choices.sort_by(|a, b| b.share.total_cmp(&a.share));
            let count = 1 + choices.iter().take_while(|choice| choice.share > SURE).count() / 4;
            first.take_what_fits(problem, choices.iter().take(count).map(|choice| choice.item));
            second.choices.retain(|choice| choice.item != choices[0].item);
        }
    }
    children
}
