//! A plan as GeoJSON: a point for each site, and a line for each product on each lane in use.

use geojson::{Feature, FeatureCollection, Geometry, JsonObject};
use serde_json::Value;

use super::shipments::Plan;
use super::table::Field;
use crate::io::geography::Position;

/// The version of the features' properties.
const VERSION: u32 = 1;

impl Plan {
    /// What has no position is a feature without a geometry.
    pub fn geojson(&self) -> String {
        let mut shortages = vec![[0.0; 2]; self.sites.len()];
        for own in &self.shortages {
            shortages[own.site] = [shortages[own.site][0] + own.amount, shortages[own.site][1] + own.cost];
        }
        let mut features = Vec::new();
        for (site, [shortage, shortage_cost]) in self.sites.iter().zip(shortages) {
            let mut properties = object([
                ("name", Field::from(&site.name)),
                ("size", site.size.as_ref().into()),
                ("load", site.load.into()),
                ("capacity", site.capacity.into()),
                ("received", site.received.into()),
                ("shortage", shortage.into()),
                ("cost", (site.opening_cost + site.handling_cost + shortage_cost).into()),
            ]);
            properties.insert("open".into(), site.is_candidate.then_some(site.is_open).into());
            features.push(feature(
                "site",
                site.position.map(|own| Geometry::new_point(point(own))),
                properties,
            ));
        }
        for (shipment, properties) in self.shipments.iter().zip(self.lane_table().objects()) {
            let ends = self.sites[shipment.from].position.zip(self.sites[shipment.to].position);
            features.push(feature("lane", ends.map(|(from, to)| line(from, to)), properties));
        }
        let mut summary = object(self.summary());
        summary.insert("version".into(), VERSION.into());
        let foreign_members = Some(JsonObject::from_iter([("plan".into(), summary.into())]));
        format!("{}\n", FeatureCollection { bbox: None, features, foreign_members })
    }
}

fn object(fields: impl IntoIterator<Item = (&'static str, Field)>) -> JsonObject {
    fields.into_iter().map(|(name, field)| (name.into(), Value::from(&field))).collect()
}

fn feature(kind: &str, geometry: Option<Geometry>, properties: JsonObject) -> Feature {
    let properties = [("kind".into(), kind.into())].into_iter().chain(properties).collect();
    Feature { geometry, properties: Some(properties), ..Feature::default() }
}

fn point(Position { latitude, longitude }: Position) -> [f64; 2] {
    [longitude, latitude]
}

/// A line that crosses the antimeridian is cut there, or a viewer would draw it the long way round.
fn line(from: Position, to: Position) -> Geometry {
    let (before, after) = (180.0 - from.longitude.abs(), 180.0 - to.longitude.abs());
    if (from.longitude - to.longitude).abs() <= 180.0 || before + after == 0.0 {
        return Geometry::new_line_string([from, to].map(point));
    }
    let latitude = from.latitude + (to.latitude - from.latitude) * before / (before + after);
    let edge = 180_f64.copysign(from.longitude);
    Geometry::new_multi_line_string([[point(from), [edge, latitude]], [[-edge, latitude], point(to)]])
}
