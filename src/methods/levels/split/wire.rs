//! Tasks and reports as bytes. A task holds all that it needs, so any worker can run it, and run it again.

use std::io::{Read, Write};
use std::sync::Arc;

use flate2::Compression;
use flate2::read::DeflateDecoder;
use flate2::write::DeflateEncoder;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::open::Open;
use super::task::{Failure, Report, Task, Worker};
use crate::methods::levels::model::{LevelModel, SideRow};
use crate::methods::levels::problem::Problem;
use crate::tolerance::CostScale;

/// A level model without what follows from the order of its levels.
#[derive(Serialize, Deserialize)]
struct ModelImage {
    balances: Vec<i64>,
    arcs: Vec<ArcImage>,
    sides: Vec<Arc<SideRow>>,
    partners: Vec<u32>,
    mixes: bool,
    has_forests: bool,
    tolerance: f64,
}

/// Its tail, its head, and the tier, amount and cost of each level.
type ArcImage = (u32, u32, Vec<(u32, i32, f64)>);

pub fn encode(value: &impl Serialize) -> Result<Vec<u8>, Failure> {
    postcard::to_stdvec(value).map_err(|error| Failure(format!("cannot encode a message: {error}")))
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Failure> {
    postcard::from_bytes(bytes).map_err(damaged)
}

fn damaged(cause: impl std::fmt::Display) -> Failure {
    Failure(format!("a message is damaged: {cause}"))
}

/// Equal models give equal bytes.
pub fn model_bytes(model: &LevelModel) -> Result<Vec<u8>, Failure> {
    let arc = |arc: u32| {
        let levels = model.levels_of(arc);
        let (tail, head) = levels.first().map_or((0, 0), |level| (level.tail, level.head));
        (tail, head, levels.iter().map(|level| (level.tier, level.amount, level.cost)).collect())
    };
    encode(&ModelImage {
        balances: model.balances.clone(),
        arcs: (0..model.arcs.len() as u32).map(arc).collect(),
        sides: model.sides.clone(),
        partners: model.partners.clone(),
        mixes: model.mixes,
        has_forests: model.has_forests,
        tolerance: model.tolerance,
    })
}

/// What all tasks of one problem begin with.
pub fn preface(problem: &Problem) -> Result<Vec<u8>, Failure> {
    let mut packer = DeflateEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(&model_bytes(&problem.model)?).map_err(damaged)?;
    encode(&(problem.seed, problem.model.scale, packer.finish().map_err(damaged)?))
}

fn read_preface(bytes: &[u8]) -> Result<(Problem, &[u8]), Failure> {
    let ((seed, scale, packed), rest) =
        postcard::take_from_bytes::<(u64, CostScale, &[u8])>(bytes).map_err(damaged)?;
    let mut plain = Vec::new();
    DeflateDecoder::new(packed).read_to_end(&mut plain).map_err(damaged)?;
    let ModelImage { balances, arcs, sides, partners, mixes, has_forests, tolerance } = decode(&plain)?;
    let mut model =
        LevelModel { sides, partners, mixes, has_forests, tolerance, scale, ..LevelModel::new(balances) };
    arcs.into_iter().for_each(|(tail, head, levels)| model.add_arc(tail, head, levels));
    Ok((Problem::new(model, seed, false), rest))
}

/// Its nodes must be images.
pub fn task_bytes(preface: &[u8], ticket: u64, task: &Task) -> Result<Vec<u8>, Failure> {
    Ok([preface, &encode(&(ticket, task))?].concat())
}

/// Runs a task of a split solve, and returns its report.
pub fn run_task(bytes: &[u8]) -> Result<Vec<u8>, Failure> {
    let (problem, rest) = read_preface(bytes)?;
    let ((ticket, task), problem) = (decode(rest)?, Arc::new(problem));
    let report = Worker::new(Arc::clone(&problem), 1, None).run(ticket, task)?;
    let open = report.open.iter().map(|open| Open::Saved(open.saved(&problem.model))).collect();
    encode(&Report { open, ..report })
}
