//! The plan of a solution: the sites opened, the lanes in use and any shortage, as text and as files.

mod geojson;
mod labels;
mod map;
mod picture;
mod projection;
mod report;
mod shipments;
mod stages;
mod svg;
mod table;
mod workbook;

pub use shipments::{Plan, Proof};

impl Plan {
    /// Draws a map if the sites have positions, and else the stages of the network.
    pub fn svg(&self) -> String {
        if self.has_map() { map::draw(self) } else { picture::draw(self) }
    }
}
