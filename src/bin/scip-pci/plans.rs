//! The files of a plan that `solve` writes.

use std::path::{Path, PathBuf};

use anyhow::Result;
use scip_pci::internals::io::format::enumeration;
use scip_pci::internals::io::{PendingFile, Plan, Routes, bad_file, unwritable};

/// Extensions of formats that are not written. A file under one of them would not open.
const FOREIGN: [&str; 9] = ["xlsx", "xlsm", "xls", "ods", "png", "jpg", "jpeg", "pdf", "gz"];

#[derive(clap::Args)]
#[group(id = "plans")]
pub struct Options {
    /// Write the plan: its lanes as .csv, all of it as .xlsx, or a map layer as .geojson; may be repeated
    #[arg(long, value_name = "FILE")]
    plan: Vec<PathBuf>,
    /// Draw the plan as SVG: a map if the sites have coordinates, and else the stages of the network
    #[arg(long, value_name = "FILE")]
    plot: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Csv,
    Workbook,
    GeoJson,
    Svg,
}

pub struct PlanFiles<'a>(Vec<(Format, &'a Path, PendingFile)>);

impl Options {
    /// Fails now if a file could not be written later, or is among those `used`.
    pub fn reserve<'a>(&'a self, used: &mut Vec<&'a Path>) -> Result<PlanFiles<'a>> {
        let mut files = Vec::new();
        for (path, is_plot) in
            self.plan.iter().map(|path| (path, false)).chain(self.plot.iter().map(|path| (path, true)))
        {
            let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
            let format = match extension.as_str() {
                "xlsx" if !is_plot => Format::Workbook,
                "geojson" if !is_plot => Format::GeoJson,
                other if is_plot && FOREIGN.contains(&other) => {
                    return Err(unwritable(path, "the format is svg, so name it .svg"));
                }
                other if FOREIGN.contains(&other) => {
                    return Err(unwritable(path, "name a plan .csv, .xlsx or .geojson"));
                }
                _ if is_plot => Format::Svg,
                _ => Format::Csv,
            };
            files.extend(PendingFile::reserve(Some(path), used)?.map(|file| (format, path.as_path(), file)));
        }
        Ok(PlanFiles(files))
    }
}

impl PlanFiles<'_> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Refuses before the solve what the model in `input` cannot give.
    pub fn require(&self, routes: Option<&Routes>, input: &Path) -> Result<()> {
        let map_layer = self.0.iter().find(|file| file.0 == Format::GeoJson);
        match (routes, map_layer) {
            (None, _) if !self.is_empty() => Err(bad_file(
                input,
                "no network was recognised, so there is no plan to write; --solution writes the variables",
            )),
            (Some(routes), Some((_, path, _))) if routes.sites.iter().all(|site| site.position.is_none()) => {
                Err(unwritable(path, "GeoJSON needs a `latitude` and a `longitude` in the table of sites"))
            }
            _ => Ok(()),
        }
    }

    /// What the user should know of the files, given the plan if there is one.
    pub fn warning(&self, plan: Option<&Plan>, status: &str) -> Option<String> {
        let Some(plan) = plan else {
            return (!self.is_empty())
                .then(|| format!("There is no solution (status {status}), so no plan was written."));
        };
        let (unplaced, is_drawn) =
            (plan.unplaced(), self.0.iter().any(|file| [Format::Svg, Format::GeoJson].contains(&file.0)));
        (is_drawn && !unplaced.is_empty()).then(|| {
            format!(
                "There is no latitude and longitude for {}. So a picture shows stages in place of a map, and GeoJSON has no \
                 geometry there.",
                enumeration(&unplaced)
            )
        })
    }

    pub fn write(self, plan: &Plan, warnings: &[String]) -> Result<()> {
        self.0.into_iter().try_for_each(|(format, _, file)| match format {
            Format::Csv => file.write(plan.csv()?),
            Format::Workbook => file.write(plan.workbook(warnings)?),
            Format::GeoJson => file.write(plan.geojson()),
            Format::Svg => file.write(plan.svg()),
        })
    }
}
