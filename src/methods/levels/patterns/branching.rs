//! Which arc to branch on: one whose cheapest patterns disagree on its tier, and whose branchings have paid.

use super::TYPICAL;
use super::loads::{Load, Loads};
use crate::methods::levels::branching::{Brancher, Decision};
use crate::methods::levels::model::LevelModel;

/// A branching counts `1 / e` as much if its two sides differ in their least excess by this share of the gap.
/// The gap counts up to half of a typical cost.
const DOUBT: f64 = 0.04;
/// A branching that counts `exp(-HOPELESS)` times less than another is not weighed any further.
const HOPELESS: f64 = 6.0;

/// Returns the two sides of a branching, the more promising first, or `None` if each link has a single tier.
pub fn choose(model: &LevelModel, loads: &Loads, brancher: &Brancher, gap: i64) -> Option<[Decision; 2]> {
    let doubt = DOUBT * (gap.min(TYPICAL / 2) + 1) as f64;
    let tier = |load: &Load| load.level.map_or(0, |id| model.levels[id as usize].tier);
    let (mut best, mut least_certainty) = (None, f64::INFINITY);
    for link in loads.links.iter().filter(|link| link.loads.len() > 1) {
        let own = loads.of(link);
        let favourite = loads.best_of(link)?;
        let rivals = own.iter().filter(|load| tier(load) != tier(favourite));
        let Some(rival) = rivals.min_by_key(|load| load.excess) else { continue };
        let certainty = f64::from(rival.excess - favourite.excess) / doubt;
        least_certainty = least_certainty.min(certainty);
        if certainty > least_certainty + HOPELESS {
            continue;
        }
        let upper = if tier(rival) > tier(favourite) { rival } else { favourite };
        let [down, up] = Decision::on_tier(model, link.arc, tier(upper));
        let [down_gain, up_gain] = [down, up].map(|side| brancher.blended_estimate(&side));
        // An arc with a large amount moves more of the solution.
        let score = 0.5 * (down_gain * up_gain * f64::from(upper.amount.abs().max(1))).ln() - certainty;
        if best.is_none_or(|(most, _)| score > most) {
            best = Some((score, if down_gain < up_gain { [down, up] } else { [up, down] }));
        }
    }
    best.map(|(_, sides)| sides)
}
