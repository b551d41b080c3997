//! A table with a row for each site, or for each of its products or sizes.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use super::block::Block;
use super::header::{is_in, roles, words};
use super::list::{Heading, List, SEARCHED_ROWS};
use super::numbers::{Decimal, holds_value, is_dash, is_number, is_zero};
use super::records::{Given, Origin, SiteRecord, SiteTable};
use super::sheet::{Cell, Messages, Row, quoted};
use super::titles::{OF_SITES, Role, Title};
use super::unused::Subject;

static TITLES: LazyLock<Vec<Title>> =
    LazyLock::new(|| [&[Title::Name, Title::Type, Title::Quantity], &OF_SITES[..]].concat());

pub fn list<'a>(block: &Block<'a>) -> List<'a> {
    List::new(block.sheet, &block.rows, &TITLES)
}

pub fn has(list: &List, title: Title) -> bool {
    !list.candidates(title).is_empty()
}

/// Whether a row has a title for the names, and one for an amount or a cost.
pub fn is_header(block: &Block, row: Row) -> bool {
    let list = list(&Block { rows: vec![row], ..*block });
    has(&list, Title::Name) && has_amounts(&list)
}

/// Whether a list has both what sites can give and what they need.
pub fn is_complete(list: &List) -> bool {
    has(list, Title::Demand) && (has(list, Title::Supply) || has(list, Title::Capacity))
}

fn has_amounts(list: &List) -> bool {
    use Title::*;
    [Supply, Demand, Quantity, Capacity, OpeningCost].into_iter().any(|title| has(list, title))
}

/// Whether the block has names, and says something of a site. A list of depots need not.
pub fn fits(block: &Block) -> bool {
    let list = list(block);
    let role = table_role(block, &list);
    let says_something = OF_SITES.into_iter().any(|title| has(&list, title))
        || (has(&list, Title::Quantity) && (has(&list, Title::Type) || role.is_some()))
        || (has(&list, Title::Name) && role == Some(Role::Depot) && other_numbers(&list) == 0);
    says_something && !list.rows.is_empty() && (has(&list, Title::Name) || untitled_names(&list).is_some())
}

/// Counts the columns of numbers that have none of the known titles.
pub fn other_numbers(list: &List) -> usize {
    let is_known =
        |own: &&Heading| own.keys.best(&TITLES).is_some() || own.keys.matches(Title::Label).is_some();
    let has_numbers =
        |column| list.rows.iter().take(SEARCHED_ROWS).any(|row| row.get(column).is_some_and(holds_value));
    let first = list.rows.iter().map(|row| row.cells[0].column).min();
    list.headings
        .iter()
        .filter(|own| !is_known(own) && Some(own.column) != first && has_numbers(own.column))
        .count()
}

/// Without a title for the names, they stand in the first column that is nothing else, as a data frame's index does.
fn untitled_names(list: &List) -> Option<usize> {
    let first = list.rows.iter().find(|row| row.cells.len() > 1)?;
    let heading = |cell: &Cell| list.headings.iter().find(|own| own.column == cell.column);
    let is_free = |cell: &&Cell| {
        heading(cell).is_none_or(|own| {
            own.keys.best(&[&TITLES[..], &[Title::Product, Title::Size]].concat()).is_none()
        })
    };
    let text = first.cells.iter().filter(is_free).find(|cell| !holds_value(cell) && !is_dash(cell));
    let numbers = || first.cells.first().filter(|cell| cell.column < list.header.cells[0].column);
    text.or_else(numbers).map(|cell| cell.column)
}

/// The kind of all its sites, if the title of the names or the caption says it.
fn table_role(block: &Block, list: &List) -> Option<Role> {
    let of_names = list.candidates(Title::Name).into_iter().find_map(|own| roles(&own.1.text).next());
    list.role(Title::Name).or(of_names).or_else(|| block.role(&list.above))
}

/// `lane_ends` has the names that the lanes use.
pub fn read<'a>(
    block: &Block<'a>,
    lane_ends: &BTreeSet<&str>,
    decimal: Option<Decimal>,
    messages: &mut Messages,
) -> Result<SiteTable<'a>, String> {
    let mut list = list(block);
    let role = table_role(block, &list);
    take_columns(&mut list, lane_ends)?;
    list.keep_entries(Subject::Sites, &[Title::Name])?;
    // A site may be called Total too, and then it has a lane.
    let is_total = |row: &Row<'a>| {
        list.name(*row, Title::Name)
            .is_some_and(|name| Title::Total.fits(&name.text) && !lane_ends.contains(&*name.text))
    };
    list.rows = list.rows.iter().copied().filter(|row| !is_total(row)).collect();
    // A table with plants and customers is of no one kind, even if its file is called `warehouse_study`.
    let role = role.filter(|&role| !is_mixed(&list, role));
    if list.candidates(Title::Size).first().is_some_and(|best| names_sizes(&list, best.1.column)) {
        list.take(Title::Size)?;
    }
    let caption = block
        .caption(&list.above)
        .map(|own| own.title)
        .filter(|own| [Title::Supply, Title::Demand].contains(own));
    let mut values = list.values(Subject::Sites, decimal, messages)?;
    let mut records = Vec::new();
    for &row in &list.rows {
        let origin = Origin { sheet: list.sheet, row: row.number };
        let text = |title| list.name(row, title).filter(|cell| !is_dash(cell)).map(|cell| cell.text.as_str());
        let mut record = SiteRecord {
            role: if list.column(Title::Type).is_some() {
                text(Title::Type).and_then(role_of_type).or(role)
            } else {
                role
            },
            product: text(Title::Product),
            size: text(Title::Size),
            ..SiteRecord::new(origin, list.required_name(row, Title::Name, &mut values)?)
        };
        for &(title, column) in list.columns.iter().filter(|own| !own.0.holds_names()) {
            let is_quantity = title == Title::Quantity;
            let title = if is_quantity {
                caption.or(record.role.map(meaning_of_quantity)).unwrap_or(title)
            } else {
                title
            };
            match list.value(row, (title, column), &mut values)? {
                // A depot's quantity of 0 says that it neither supplies nor needs anything.
                Some(0.0) if is_quantity && ![Title::Supply, Title::Demand].contains(&title) => {}
                Some(_) if title == Title::Quantity => {
                    let kind = text(Title::Type)
                        .map_or("no type".into(), |text| format!("the type {}", quoted(text)));
                    return Err(origin.message(format!(
                        "{} has {kind}, so its quantity could be a supply or a demand; give it the type `plant`, \
                         `depot` or `customer`",
                        quoted(record.name)
                    )));
                }
                value => record.values.extend(value.map(|value| Given { title, value, origin })),
            }
        }
        records.push(record);
    }
    Ok(SiteTable { sheet: list.sheet, records })
}

fn take_columns(list: &mut List, lane_ends: &BTreeSet<&str>) -> Result<(), String> {
    // Of an id and a name, the sites go by the one that the lanes use, or else by the one that tells most apart.
    let distinct =
        |column| list.rows.iter().filter_map(|row| Some(&*row.get(column)?.text)).collect::<BTreeSet<&str>>();
    let rank = |column| (distinct(column).intersection(lane_ends).count(), distinct(column).len());
    let candidates = list.candidates(Title::Name);
    let best = candidates.iter().rev().map(|own| own.1.column).max_by_key(|&column| rank(column));
    let column = best.or_else(|| untitled_names(list));
    let column = column.ok_or_else(|| {
        list.at_header("there is no column `name`; a table of sites needs `name`, `supply` and `demand`")
    })?;
    list.columns.push((Title::Name, column));
    list.take_values(&OF_SITES)?;
    list.take(Title::Product)?;
    if list.column(Title::Supply).or(list.column(Title::Demand)).is_none() {
        list.take(Title::Quantity)?;
    }
    let is_of_types = |column: &usize| {
        list.rows.iter().filter_map(|row| row.get(*column)).any(|cell| role_of_type(&cell.text).is_some())
    };
    let mut types = list.candidates(Title::Type).into_iter().map(|own| own.1.column);
    let types = if list.column(Title::Quantity).is_some() { types.next() } else { types.find(is_of_types) };
    list.columns.extend(types.map(|column| (Title::Type, column)));
    Ok(())
}

/// Whether the rows' amounts contradict a role for all of them.
fn is_mixed(list: &List, role: Role) -> bool {
    let has = |row: &Row, titles: &[Title]| {
        let mut cells = titles.iter().filter_map(|&title| row.get(list.column(title)?));
        cells.any(|cell| !is_dash(cell) && !is_zero(cell))
    };
    let needs = |row: &Row| has(row, &[Title::Demand]);
    let sends = |row: &Row| has(row, &[Title::Supply, Title::Capacity, Title::OpeningCost]);
    match role {
        Role::Sink => list.rows.iter().any(|row| has(row, &[Title::Supply, Title::OpeningCost])),
        _ => list.rows.iter().any(|row| needs(row) && !sends(row)) && list.rows.iter().any(sends),
    }
}

/// A column `size` of numbers may be a capacity, unless it tells several rows of one site apart.
fn names_sizes(list: &List, column: usize) -> bool {
    let mut seen = BTreeSet::new();
    let key = |row, title| list.name(row, title).map(|cell| &cell.text);
    let has_repeats =
        list.rows.iter().any(|&row| !seen.insert((key(row, Title::Name), key(row, Title::Product))));
    (has_repeats && list.column(Title::Capacity).or(list.column(Title::Supply)).is_some())
        || !list.rows.iter().filter_map(|row| row.get(column)).any(is_number)
}

fn role_of_type(text: &str) -> Option<Role> {
    let by_amount = |word: &String| match word {
        word if is_in("supply production", word) => Some(Role::Source),
        word if is_in("demand", word) => Some(Role::Sink),
        _ => None,
    };
    roles(text).next().or_else(|| words(text).iter().find_map(by_amount))
}

fn meaning_of_quantity(role: Role) -> Title {
    match role {
        Role::Source => Title::Supply,
        Role::Depot => Title::Capacity,
        Role::Sink => Title::Demand,
    }
}
