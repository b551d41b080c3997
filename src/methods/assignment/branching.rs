//! How a node is split: by opening a site or not, or by two halves of a client's sites.

use super::node::{Decision, Item, NO_SITE, Node};
use super::problem::Problem;

/// A site is branched on, before any client, if its share is this far from both 0 and 1.
const LEAST_DOUBT: f32 = 0.03;

/// Returns the two children, the more promising first. The node must have an item, and they must be propagated.
pub fn split(problem: &Problem, node: Node) -> [Node; 2] {
    let mut children = [node.clone(), node];
    let [first, second] = &mut children;
    let is_likelier = if let Some(site) = doubtful_site(problem, first) {
        first.open(problem, site);
        second.sites[site].decision = Decision::Closed;
        first.sites[site].share >= 0.5
    } else {
        let client = doubtful_client(first);
        let mut own: Vec<Item> = first.items.iter().filter(|item| item.client == client).copied().collect();
        own.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let total: f32 = own.iter().map(|item| item.share).sum();
        let sums = own.iter().scan(0.0, |sum, item| Some(std::mem::replace(sum, *sum + item.share)));
        let evenness = |a: &(usize, f32), b: &(usize, f32)| {
            (2.0 * a.1 - total).abs().total_cmp(&(2.0 * b.1 - total).abs())
        };
        let (count, share) = sums.enumerate().skip(1).min_by(evenness).unwrap_or((1, 0.0));
        let is_cheap = |item: &Item| own[..count].iter().any(|cheap| cheap.site == item.site);
        first.items.retain(|item| item.client != client || is_cheap(item));
        second.items.retain(|item| item.client != client || !is_cheap(item));
        2.0 * share >= total
    };
    if !is_likelier {
        children.reverse();
    }
    children
}

/// Returns the children in a dive: the first makes the likeliest choices, and the second rules out the likeliest.
pub fn plunge(problem: &Problem, node: Node) -> [Node; 2] {
    /// Choices with such a share are made all at once.
    const SURE: f32 = 0.9;
    let mut children = [node.clone(), node];
    let [first, second] = &mut children;
    let undecided = (0..first.sites.len()).filter(|&site| first.sites[site].decision == Decision::Undecided);
    let share = |site: usize| first.sites[site].share;
    if let Some(site) =
        undecided.max_by(|&a, &b| share(a).total_cmp(&share(b))).filter(|&site| share(site) > 0.3)
    {
        first.open(problem, site);
        second.sites[site].decision = Decision::Closed;
        return children;
    }
    let mut items = first.items.clone();
    items.sort_by(|a, b| b.share.total_cmp(&a.share));
    let count = 1 + items.iter().take_while(|item| item.share > SURE).count() / 4;
    items.iter().take(count).for_each(|&item| _ = first.assign(problem, item));
    second.items.retain(|item| (item.client, item.site) != (items[0].client, items[0].site));
    children
}

/// Returns the undecided site with the most fractional capacity, if any is fractional enough.
fn doubtful_site(problem: &Problem, node: &Node) -> Option<usize> {
    let doubt = |site: usize| node.sites[site].share.min(1.0 - node.sites[site].share);
    let score = |&site: &usize| doubt(site) * problem.sites[site].capacity as f32;
    let undecided = (0..node.sites.len()).filter(|&site| node.sites[site].decision == Decision::Undecided);
    undecided.filter(|&site| doubt(site) > LEAST_DOUBT).max_by(|a, b| score(a).total_cmp(&score(b)))
}

/// Sums over the items of one client.
#[derive(Clone, Copy, Default)]
struct Spread {
    share: f32,
    largest_share: f32,
    /// The items' weights and the sizes of their profits, each times its share.
    weight: f32,
    profit: f32,
}

/// Returns a client that is spread over several sites, heavy, and worth much to them.
fn doubtful_client(node: &Node) -> u32 {
    let mut clients = vec![Spread::default(); node.site_of.len()];
    for item in &node.items {
        let own = &mut clients[item.client as usize];
        own.share += item.share;
        own.largest_share = own.largest_share.max(item.share);
        own.weight += item.share * item.weight as f32;
        own.profit += item.share * (node.multipliers[item.client as usize] - item.cost).abs() as f32;
    }
    let score = |client: &u32| {
        let own = clients[*client as usize];
        let mean = |sum: f32| sum / (own.share + 1e-9);
        (1.01 - mean(own.largest_share)) * (1.0 + mean(own.weight)) * (1e-9 + mean(own.profit))
    };
    let open = (0..node.site_of.len() as u32).filter(|&client| node.site_of[client as usize] == NO_SITE);
    open.max_by(|a, b| score(a).total_cmp(&score(b))).unwrap_or(0)
}
