//! Cutting a sheet into its tables, which may stand under or beside each other, and telling their kinds.

use std::collections::BTreeSet;

use super::block::{Block, CAPTIONS, Caption};
use super::frame::margin_title;
use super::grid::{ACROSS, DOWN, Grid, Line};
use super::header::Keys;
use super::list::SEARCHED_ROWS;
use super::numbers::{holds_value, is_dash, is_no_lane};
use super::sheet::{Cell, Row, Sheet};
use super::titles::{OF_LANES, Title};
use super::vector::Vector;
use super::{lane_list, site_list};

/// A sheet is cut at most this many times in turn between columns and between rows.
const MAX_DEPTH: usize = 6;
/// Only the first empty columns are tried as the border between two tables.
const MAX_GAPS: usize = 8;

pub enum Kind<'a> {
    Lanes,
    Sites,
    Vector(Vector<'a>),
    Grid(Box<Grid<'a>>),
    Unknown,
}

pub fn blocks(sheet: &Sheet) -> Vec<Block<'_>> {
    let (rows, mut blocks) = (sheet.rows(), Vec::new());
    if !rows.is_empty() {
        cut(Block { sheet, rows, is_alone: false, left: None }, MAX_DEPTH, &mut blocks);
    }
    let is_alone = blocks.iter().filter(|block| block.rows.iter().any(has_values)).count() <= 1;
    blocks.iter_mut().for_each(|block| block.is_alone = is_alone);
    blocks
}

pub fn kind<'a>(block: &Block<'a>) -> Kind<'a> {
    if lane_list::fits(block) {
        return Kind::Lanes;
    } else if let Some(vector) = Vector::find(block) {
        return Kind::Vector(vector);
    }
    let grid = Grid::find(block).filter(|grid| grid.has_lanes() || !grid.margins[DOWN].is_empty());
    match grid {
        Some(grid) if !site_list::fits(block) || is_no_list(block, &grid) => Kind::Grid(Box::new(grid)),
        _ if site_list::fits(block) => Kind::Sites,
        _ => Kind::Unknown,
    }
}

/// A tableau with the margin `Capacity` looks like a list of sites with further columns. Its caption tells them
/// apart, or a row such as `Demand`.
fn is_no_list(block: &Block, grid: &Grid) -> bool {
    let list = site_list::list(block);
    let has = |title| site_list::has(&list, title);
    let is_no_sink =
        |column| column != grid.label && grid.sites[ACROSS].iter().all(|line| line.place != column);
    let has_later_names =
        list.candidates(Title::Name).iter().any(|own| own.0.is_clear() && is_no_sink(own.1.column));
    let is_margin = |text| grid.margins[ACROSS].iter().any(|margin| margin.0.fits(text));
    let is_captioned = grid.caption.is_some_and(|own| OF_LANES.contains(&own.title) && !is_margin(own.text));
    // What was taken for the list's header may be the caption, or the upper row of a header.
    let is_untitled = |line: &Line| list.header.get(line.place).is_none();
    let is_under_caption =
        list.header.number < grid.header.number && grid.sites[ACROSS].iter().any(is_untitled);
    let has_sinks = is_under_caption || (is_captioned && site_list::other_numbers(&list) > 0);
    // A row `Total demand` under a column `Demand` is no margin.
    let has_margin_row = grid.margins[DOWN].iter().any(|row| !has(row.0));
    !site_list::is_complete(&list) && !has(Title::Type) && !has_later_names && (has_margin_row || has_sinks)
}

fn has_values(row: &Row) -> bool {
    row.cells.iter().any(holds_value)
}

fn cut<'a>(block: Block<'a>, depth: usize, blocks: &mut Vec<Block<'a>>) {
    let parts = match depth {
        0 => Vec::new(),
        _ => side_by_side(&block).unwrap_or_else(|| stacked(&block)),
    };
    if parts.len() > 1 {
        parts.into_iter().for_each(|part| cut(part, depth - 1, blocks));
    } else {
        blocks.push(block);
    }
}

/// Cuts at an empty column or at a second caption, if that leaves a table on each side.
fn side_by_side<'a>(block: &Block<'a>) -> Option<Vec<Block<'a>>> {
    let used: BTreeSet<usize> =
        block.rows.iter().take(SEARCHED_ROWS).flat_map(|row| row.cells).map(|cell| cell.column).collect();
    let first = *used.first()?;
    let gaps = used.iter().copied().filter(|&column| column > first && !used.contains(&(column - 1)));
    let captions = block.rows.iter().take(SEARCHED_ROWS).filter_map(|row| second_caption(block, row, first));
    gaps.take(MAX_GAPS).chain(captions.take(1)).find_map(|column| {
        let part = |side: usize, left| Block {
            rows: block.rows.iter().filter_map(|row| row.split(column)[side]).collect(),
            left,
            ..*block
        };
        let parts = vec![part(0, block.left), part(1, Some(block.left.unwrap_or(first)))];
        let is_table = |part: &Block| !part.rows.is_empty() && stacked(part).iter().any(stands_alone);
        parts.iter().all(is_table).then_some(parts)
    })
}

/// The column at which a second tableau starts, if this row has the captions of two.
fn second_caption(block: &Block, row: &Row, first: usize) -> Option<usize> {
    let is_caption =
        |cell: &&Cell| Keys::of(&cell.text).best(&OF_LANES).is_some_and(|best| best.1.is_clear());
    let left = row.cells.first().filter(is_caption)?;
    let right = row.cells.iter().find(|cell| cell.column > left.column + 1 && is_caption(cell))?;
    let below = |column| {
        block.rows.iter().filter(|own| own.number > row.number).filter_map(move |own| own.get(column))
    };
    let has_names = |column| below(column).skip(1).any(|cell| !holds_value(cell) && !is_no_lane(cell));
    let next = |cell: &Cell| row.get(cell.column + 1).map(|own| &own.text);
    if has_names(right.column) || (next(left).is_some() && next(left) == next(right)) {
        Some(right.column)
    } else if row.cells.iter().all(|cell| is_caption(&cell)) {
        // Both captions stand over the first sink, if the left one does.
        Some(right.column - usize::from(left.column > first))
    } else {
        None
    }
}

/// Whether a block is a table of its own, and not some columns of the one beside it.
fn stands_alone(block: &Block) -> bool {
    match kind(block) {
        Kind::Lanes | Kind::Vector(_) => true,
        Kind::Sites => block.rows.iter().take(SEARCHED_ROWS).any(|&row| site_list::is_header(block, row)),
        Kind::Grid(grid) => {
            let has_corner = grid.header.get(grid.label).is_some();
            let has_names = grid.sites[DOWN].iter().all(|line| !holds_value(line.name));
            let has_captions = grid.caption.is_some() || !grid.margins[DOWN].is_empty();
            let has_numbered_sinks = grid.sites[ACROSS].iter().all(|line| holds_value(line.name));
            (has_captions && (has_names || has_numbered_sinks || !has_corner)) || (has_names && !has_corner)
        }
        Kind::Unknown => false,
    }
}

/// Cuts before each caption of a tableau, and before each header that follows other data after a gap or a caption.
fn stacked<'a>(block: &Block<'a>) -> Vec<Block<'a>> {
    let rows = &block.rows[..];
    let (mut starts, mut is_in_list, mut has_data) = (vec![0], false, false);
    for (index, &row) in rows.iter().enumerate() {
        let start = starts[starts.len() - 1];
        let follows_gap = |index: usize| index > 0 && rows[index - 1].number + 1 < rows[index].number;
        let follows_heading = index > start + 1 && follows_gap(index - 1) && !has_values(&rows[index - 1]);
        let is_set_off =
            follows_gap(index) || follows_heading || (index > 0 && rows[index - 1].cells.len() == 1);
        let is_text = !has_values(&row);
        if is_in_list && !(is_text && (is_set_off || row.cells.len() == 1)) {
            has_data = true;
            continue;
        }
        let is_list_header = is_text
            && row.cells.len() > 1
            && (lane_list::is_header(block, row) || site_list::is_header(block, row));
        if has_data && is_caption(rows, index, is_in_list) {
            starts.push(index);
            (is_in_list, has_data) = (false, false);
            continue;
        } else if has_data
            && is_set_off
            && (is_list_header || is_row_of_sinks(&rows[start..], index - start, is_in_list))
        {
            let is_captioned = match rows[index - 1].cells {
                [cell] => follows_heading || (index > start + 1 && Caption::exact(&cell.text).is_some()),
                _ => follows_heading && !follows_gap(index),
            };
            starts.push(index - usize::from(is_captioned));
            (is_in_list, has_data) = (false, false);
        } else {
            has_data |= !is_text && row.cells.len() > 1 && (index > start || !is_caption(rows, index, false));
        }
        // The header of a tableau with margins can look like that of a list of sites.
        is_in_list |= is_list_header
            && (lane_list::is_header(block, row)
                || row.cells.iter().any(|cell| Title::Demand.fits(&cell.text)));
    }
    let ends = starts.iter().skip(1).copied().chain([rows.len()]);
    starts.iter().zip(ends).map(|(&start, end)| Block { rows: rows[start..end].to_vec(), ..*block }).collect()
}

fn is_margin(row: &Row) -> bool {
    let label = &row.cells[0].text;
    margin_title(label).is_some_and(|own| own.1.is_clear()) || Title::Total.fits(label)
}

/// Whether a row starts with the caption of a table. A margin `Fixed cost` has numbers, and so has the header of a
/// tableau with numbered sinks, but those stand in an earlier header too.
fn is_caption(rows: &[Row], index: usize, is_in_list: bool) -> bool {
    let (row, after) = (rows[index], &rows[index + 1..]);
    let is_clear = |cell: &Cell| Keys::of(&cell.text).best(&CAPTIONS).is_some_and(|best| best.1.is_clear());
    if let ([cell], [next, second, ..]) = (row.cells, after) {
        // In a list, a word alone may be a site or the name of a section, so a header must follow.
        let has_header =
            next.cells.len() > 1 && (!has_values(next) || next.cells[0].column > second.cells[0].column);
        let is_set_off = index == 0 || rows[index - 1].number + 1 < row.number;
        if has_header
            && (Caption::exact(&cell.text).is_some()
                || (is_set_off && Caption::mentioned(&cell.text).is_some()))
        {
            return after.iter().take(4).any(has_values);
        } else if is_in_list {
            return false;
        }
    }
    if !is_clear(&row.cells[0]) || row.cells.get(1).is_some_and(is_clear) {
        return false;
    }
    let numbers = || row.cells.iter().filter(|cell| holds_value(cell));
    let is_repeated =
        |earlier: &Row| numbers().all(|cell| earlier.cells.iter().any(|own| own.text == cell.text));
    let is_header = || {
        let is_cost = [Title::UnitCost, Title::FixedCost].iter().any(|title| title.fits(&row.cells[0].text));
        is_cost
            && rows.get(index + 1).is_some_and(|next| !is_margin(next))
            && (index == 0 || rows[..index].iter().take(SEARCHED_ROWS).any(is_repeated))
    };
    let has_words = row.cells.len() == 1 || !row.cells[1..].iter().all(is_dash);
    rows[index + 1..].iter().take(4).any(has_values) && if has_values(&row) { is_header() } else { has_words }
}

/// Whether a row is the header of a further tableau: names, mostly with an empty corner, over a source's row.
fn is_row_of_sinks(rows: &[Row], index: usize, is_in_list: bool) -> bool {
    let (row, Some(next)) = (rows[index], rows.get(index + 1)) else { return false };
    let has_empty_corner = next.cells[0].column < row.cells[0].column;
    let is_names =
        row.cells.len() > 1 && row.cells.iter().all(|cell| !holds_value(cell) && !is_no_lane(cell));
    let is_over_numbers =
        row.cells.iter().filter(|cell| next.get(cell.column).is_some_and(holds_value)).count() > 1;
    is_over_numbers
        && if is_in_list {
            is_names && has_empty_corner
        } else {
            is_names || (has_empty_corner && !is_margin(next))
        }
}
