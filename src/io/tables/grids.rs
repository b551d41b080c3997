//! What each of the grids in the user's files holds, which only all of them together can tell.

use std::collections::BTreeSet;

use super::grid::{ACROSS, Grid};
use super::name_index::loose_key;
use super::titles::{OF_LANES, OF_SITES, Title};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Content {
    /// Each cell is this value of a lane.
    Lanes(Title),
    /// Each cell is this value of a site, for one of its sizes or products.
    Sites(Title),
    /// Only its margins are read.
    Margins,
    Unused,
}

/// `lane_ends` has the names in the lists of lanes, and `has_rate` says whether there is a cost for each kilometre.
pub fn contents(grids: &[&Grid], lane_ends: &BTreeSet<&str>, has_rate: bool) -> Vec<Content> {
    let names: Vec<[BTreeSet<String>; 2]> = grids.iter().map(|grid| grid.names()).collect();
    let is_alone =
        grids.iter().filter(|grid| grid.has_lanes()).count() == 1 && lane_ends.is_empty() && !has_rate;
    // A caption that only mentions something, such as the name of a file, counts for little.
    let caption = |index: usize| {
        let is_meant = |title, is_exact| {
            title == Title::Distance || !is_alone || (is_exact && OF_LANES.contains(&title))
        };
        grids[index].caption.filter(|own| is_meant(own.title, own.is_exact))
    };
    let holds_costs = |index: usize| {
        caption(index).is_none_or(|own| [Title::UnitCost, Title::Distance].contains(&own.title))
    };
    let mut ends: BTreeSet<String> = lane_ends.iter().map(|name| loose_key(name)).collect();
    ends.extend(
        (0..grids.len())
            .filter(|&index| holds_costs(index))
            .flat_map(|index| names[index].iter().flatten().cloned()),
    );
    let by_caption = |index: usize| {
        let (grid, title) = (grids[index], caption(index).map_or(Title::UnitCost, |own| own.title));
        let of_site = if title == Title::FixedCost { Title::OpeningCost } else { title };
        let has_sinks = grid.sites[ACROSS].iter().any(|line| ends.contains(&loose_key(&line.name.text)));
        if !grid.has_lanes() {
            Content::Margins
        } else if OF_SITES.contains(&of_site) && !has_sinks && !grid.has_margins() && !is_alone {
            Content::Sites(of_site)
        } else if title == Title::Distance && !has_rate && !is_alone {
            Content::Unused
        } else {
            Content::Lanes(if OF_LANES.contains(&title) { title } else { Title::UnitCost })
        }
    };
    let contents: Vec<Content> = (0..grids.len()).map(by_caption).collect();

    // Of the grids that may hold the unit costs of the same lanes, the one with the plainest caption does.
    let rank =
        |index: usize| caption(index).filter(|own| own.title == Title::UnitCost).map(|own| own.is_exact);
    let of_costs = || (0..grids.len()).filter(|&index| contents[index] == Content::Lanes(Title::UnitCost));
    let meets = |a: &BTreeSet<String>, b| !a.is_disjoint(b);
    let overlap = |a: usize, b: usize| {
        let is_other_stage =
            grids[a].roles[0].is_some() && grids[b].roles[0].is_some() && grids[a].roles != grids[b].roles;
        !is_other_stage && [0, 1].iter().all(|&end| meets(&names[a][end], &names[b][end]))
    };
    let is_connected = |index: usize| {
        let touches = |other: usize| {
            other != index && names[index].iter().any(|own| names[other].iter().any(|set| meets(own, set)))
        };
        grids[index].has_margins() || (0..grids.len()).any(touches) || of_costs().count() == 1
    };
    let is_doubtful = |index: usize| {
        let is_outranked = of_costs().any(|other| rank(other) > rank(index) && overlap(index, other));
        let is_listed =
            || names[index].iter().all(|own| lane_ends.iter().any(|name| own.contains(&loose_key(name))));
        is_outranked
            || match rank(index) {
                None => !lane_ends.is_empty() || !is_connected(index),
                Some(is_exact) => !is_exact && is_listed(),
            }
    };
    // A grid for the solution, as in a spreadsheet's own solver, may be the one that has the amounts.
    let lacks_margins =
        lane_ends.is_empty() && of_costs().all(|index| is_doubtful(index) || !grids[index].has_margins());
    let settled = |index: usize| match contents[index] {
        Content::Lanes(Title::UnitCost) if is_doubtful(index) => {
            if lacks_margins && grids[index].has_margins() { Content::Margins } else { Content::Unused }
        }
        content => content,
    };
    (0..grids.len()).map(settled).collect()
}
