//! A table with a row for each lane.

use super::block::Block;
use super::header::{other_basis, roles, words};
use super::list::List;
use super::numbers::{Decimal, is_dash, is_number};
use super::records::{LaneRecord, LaneTable, LaneValues};
use super::sheet::{Messages, Row, quoted};
use super::titles::{OF_LANES, Role, Title};
use super::unused::Subject;
use crate::io::geography::KM_PER_MILE;

const ENDS: [Title; 2] = [Title::From, Title::To];
const TITLES: [Title; 8] = {
    use Title::*;
    [From, To, UnitCost, FixedCost, Capacity, TruckCost, Distance, Product]
};

/// Finds the columns of the two ends. Depots may stand at either, as in `plant, depot` and `depot, customer`.
fn with_ends<'a>(block: &Block<'a>) -> Result<List<'a>, String> {
    let mut list = List::new(block.sheet, &block.rows, &TITLES);
    ENDS.into_iter().try_for_each(|end| list.take(end))?;
    if let [(found, _)] = list.columns[..] {
        let is_of_senders = |text: &str| {
            Title::Name.fits(text)
                && (roles(text).next() == Some(Role::Depot) || words(text)[0] == "facility")
        };
        let depots = list.headings.iter().find(|own| !list.is_read(own.column) && is_of_senders(&own.text));
        list.columns.extend(
            depots.map(|own| (if found == Title::From { Title::To } else { Title::From }, own.column)),
        );
    }
    Ok(list)
}

/// Whether a row has the titles of both ends.
pub fn is_header(block: &Block, row: Row) -> bool {
    has_ends(&Block { rows: vec![row], ..*block })
}

pub fn has_ends(block: &Block) -> bool {
    with_ends(block).is_ok_and(|list| list.columns.len() == ENDS.len()) || {
        let list = List::new(block.sheet, &block.rows, &TITLES);
        ENDS.iter().all(|&end| !list.candidates(end).is_empty())
    }
}

/// Whether the block has both ends, and says something of a lane.
pub fn fits(block: &Block) -> bool {
    let list = List::new(block.sheet, &block.rows, &TITLES);
    let has = |title: &Title| !list.candidates(*title).is_empty();
    let has_amounts = [Title::Supply, Title::Demand].iter().any(has) && has(&Title::Name);
    let is_clear = |end: &Title| list.candidates(*end).first().is_some_and(|best| best.0.is_clear());
    let is_single = block.caption(&list.above).is_some_and(|own| OF_LANES.contains(&own.title))
        && list.headings.len() == 3;
    // A tableau may have the corner `From` and a sink called `Store`.
    let has_margin = list.rows.last().is_some_and(|row| {
        Title::Demand.fits_clearly(&row.cells[0].text) && row.cells[1..].iter().all(is_number)
    });
    has_ends(block)
        && !has_margin
        && (OF_LANES.iter().any(has) || is_single)
        && (!has_amounts || ENDS.iter().all(is_clear))
}

/// Whether the block is a plan that `--plan` wrote.
pub fn is_plan(block: &Block) -> bool {
    block.rows[0].cells.iter().take(6).map(|cell| &cell.text).eq([
        "from",
        "to",
        "amount",
        "unit cost",
        "fixed cost",
        "cost",
    ])
}

/// Distances are read only if `has_rate` says that there is a cost for each kilometre.
pub fn read<'a>(
    block: &Block<'a>,
    decimal: Option<Decimal>,
    has_rate: bool,
    messages: &mut Messages,
) -> Result<LaneTable<'a>, String> {
    let mut list = with_ends(block)?;
    if let Some(end) = ENDS.into_iter().find(|&end| list.column(end).is_none()) {
        let cause = format!(
            "there is no column `{}`; a table of lanes needs `from`, `to` and `unit cost`",
            end.name()
        );
        return Err(list.at_header(cause));
    }
    list.take(Title::Product)?;
    let mut titles = OF_LANES.to_vec();
    titles.retain(|&title| has_rate || title != Title::Distance);
    let caption = block.caption(&list.above).filter(|own| own.is_exact || own.title != Title::FixedCost);
    let caption = caption.map(|own| own.title).filter(|title| titles.contains(title));
    match (caption, &list.headings.iter().filter(|own| !list.is_read(own.column)).collect::<Vec<_>>()[..]) {
        // Under the caption `Fixed cost`, the only other column holds those, even if it is called `cost`.
        (Some(title), [only])
            if only.keys.best(&OF_LANES).is_none_or(|best| !best.1.is_clear())
                && list.rows.iter().any(|row| row.get(only.column).is_some_and(is_number)) =>
        {
            list.columns.push((title, only.column));
        }
        _ => list.take_values(&titles)?,
    }
    list.keep_entries(Subject::Lanes, &ENDS)?;
    let mut values = list.values(Subject::Lanes, decimal, messages)?;
    warn_of_cost_bases(&list, values.messages);
    let numeric: Vec<(Title, usize)> =
        list.columns.iter().copied().filter(|own| !own.0.holds_names()).collect();
    let km = if list.heading(Title::Distance).is_some_and(is_in_miles) { KM_PER_MILE } else { 1.0 };
    let mut records = Vec::new();
    for &row in &list.rows {
        let ends = [
            list.required_name(row, Title::From, &mut values)?,
            list.required_name(row, Title::To, &mut values)?,
        ];
        let product =
            list.name(row, Title::Product).filter(|cell| !is_dash(cell)).map(|cell| cell.text.as_str());
        let mut own = LaneValues::default();
        for &column @ (title, _) in &numeric {
            let unit = if title == Title::Distance { km } else { 1.0 };
            own.set(title, list.value(row, column, &mut values)?.map(|value| unit * value));
        }
        records.push(LaneRecord { row: row.number, ends, product, values: own });
    }
    // `origin` and `destination` fit any stage.
    let role =
        |end: Title| list.role(end).filter(|_| !list.heading(end).is_some_and(|text| end.fits_clearly(text)));
    let roles = [0, 1].map(|end| role(ENDS[end]).or(block.ends(&list.above)[end]));
    Ok(LaneTable {
        sheet: list.sheet,
        records,
        titles: numeric.iter().map(|own| own.0).collect(),
        roles,
        lines: None,
    })
}

pub fn is_in_miles(title: &str) -> bool {
    words(title).iter().any(|word| ["mi", "mile", "miles"].contains(&word.as_str()))
}

/// A title's brackets are taken for a unit and passed over, yet `(per truck)` or `(EUR/km)` changes the model.
fn warn_of_cost_bases(list: &List, messages: &mut Messages) {
    for (cost, reading) in
        [(Title::UnitCost, "for each unit on the whole lane"), (Title::FixedCost, "once for a lane in use")]
    {
        if let Some(title) = list.heading(cost)
            && let Some(basis) = other_basis(title)
        {
            messages.warnings.push(list.at_header(format!(
                "{} is charged {reading}, whatever its title says of `{basis}`. Convert its values if they mean \
                 something else, and take that word out of the title; a charge for each truck is called `truck cost`",
                quoted(title)
            )));
        }
    }
}
