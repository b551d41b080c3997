//! Positions on the earth, and the distances between them.

/// The earth's mean radius.
const RADIUS_KM: f64 = 6371.0;
pub const KM_PER_DEGREE: f64 = RADIUS_KM * std::f64::consts::PI / 180.0;
pub const KM_PER_MILE: f64 = 1.609_344;

/// Both are in degrees, and positive to the north and to the east.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Position {
    pub latitude: f64,
    pub longitude: f64,
}

impl Position {
    /// The great-circle distance in kilometres, by the haversine formula.
    pub fn distance(self, other: Self) -> f64 {
        let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
        let cosines = self.latitude.to_radians().cos() * other.latitude.to_radians().cos();
        let angle =
            haversine(other.latitude - self.latitude) + cosines * haversine(other.longitude - self.longitude);
        2.0 * RADIUS_KM * angle.sqrt().min(1.0).asin()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_follow_great_circles() {
        let at = |latitude, longitude| Position { latitude, longitude };
        for (a, b, degrees) in [
            (at(0.0, 179.5), at(0.0, -179.5), 1.0),
            (at(60.0, 10.0), at(60.0, -170.0), 60.0),
            (at(0.0, 0.0), at(45.0, 90.0), 90.0),
            (at(-90.0, 0.0), at(90.0, 0.0), 180.0),
        ] {
            assert!((a.distance(b) - degrees * KM_PER_DEGREE).abs() < 1e-6, "{a:?} {b:?}");
        }
    }
}
