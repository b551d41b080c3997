//! Reading the three text formats.

use std::collections::BTreeMap;
use std::path::Path;

use super::format::Format;
use super::instance::{Arc, Instance, MAX_ARCS};
use super::numbers::{Number, ParseError, numbers};
use crate::io::text::{self, decode};

/// The limit on the size of the text, after unpacking.
const MAX_BYTES: u64 = 128 << 20;

/// Unless the user named the format, a file whose two matrices seem to be swapped is refused.
pub fn read(path: &Path, format: Format, is_explicit: bool) -> Result<Instance, String> {
    let name = path.display();
    let bytes = text::unpacked(path, MAX_BYTES).map_err(|error| format!("{name}: {error}"))?;
    let instance = parse(&decode(&bytes), format)
        .map_err(|ParseError { line, cause }| format!("{name}, line {line}: {cause}"))?;
    let mean =
        |cost: fn(&Arc) -> f64| instance.arcs.iter().map(cost).sum::<f64>() / instance.arcs.len() as f64;
    let (unit, fixed) = (mean(|arc| arc.unit_cost), mean(|arc| arc.fixed_cost));
    if format != Format::Roberti && !is_explicit && unit > fixed {
        return Err(format!(
            "{name}: read as {}, the unit costs (mean {unit:.1}) exceed the fixed costs (mean {fixed:.1}), so the matrices \
             may be the other way round. Pass --format agarwal if the fixed costs come first, or --format sun if the unit costs do",
            format.description()
        ));
    }
    Ok(instance)
}

fn parse(text: &str, format: Format) -> Result<Instance, ParseError> {
    let mut reader = Reader { numbers: numbers(text).peekable(), line: 1 };
    let (m, n) = (reader.size("the number of sources")?, reader.size("the number of sinks")?);
    if format != Format::Roberti && m as u64 * n as u64 > MAX_ARCS {
        return reader.fail(format!("{m} x {n} arcs are more than the limit of {MAX_ARCS}"));
    }
    let (supplies, demands) = (reader.values(m, "supplies")?, reader.values(n, "demands")?);
    let arcs = match format {
        Format::Roberti => reader.arc_list(m, n)?,
        Format::Agarwal => {
            let fixed = reader.values(m * n, "fixed costs")?;
            dense(n, &reader.values(m * n, "unit costs")?, &fixed)
        }
        Format::Sun => {
            let unit = reader.values(m * n, "unit costs")?;
            dense(n, &unit, &reader.values(m * n, "fixed costs")?)
        }
    };
    if reader.next()?.is_some() {
        return reader.fail(format!(
            "there are more numbers than {m} sources and {n} sinks need; check the sizes and --format"
        ));
    }
    Ok(Instance { supplies, demands, arcs })
}

fn dense(sinks: usize, unit: &[f64], fixed: &[f64]) -> Vec<Arc> {
    let arc = |(index, (&unit_cost, &fixed_cost))| Arc {
        source: index / sinks,
        sink: index % sinks,
        unit_cost,
        fixed_cost,
    };
    unit.iter().zip(fixed).enumerate().map(arc).collect()
}

struct Reader<I: Iterator> {
    numbers: std::iter::Peekable<I>,
    /// The line of the last number read.
    line: usize,
}

impl<I: Iterator<Item = Result<Number, ParseError>>> Reader<I> {
    fn next(&mut self) -> Result<Option<f64>, ParseError> {
        let number = self.numbers.next().transpose()?;
        self.line = number.map_or(self.line, |number| number.line);
        Ok(number.map(|number| number.value))
    }

    fn fail<T>(&self, cause: String) -> Result<T, ParseError> {
        Err(ParseError { line: self.line, cause })
    }

    fn size(&mut self, what: &str) -> Result<usize, ParseError> {
        let Some(value) = self.next()? else { return self.fail(format!("the file ends before {what}")) };
        if value.fract() != 0.0 || !(1.0..=MAX_ARCS as f64).contains(&value) {
            return self.fail(format!("{what} must be a whole number from 1 to {MAX_ARCS}, not {value}"));
        }
        Ok(value as usize)
    }

    /// Allocates as it reads, since the file may announce far more than it holds.
    fn values(&mut self, count: usize, what: &str) -> Result<Vec<f64>, ParseError> {
        let mut values = Vec::new();
        while values.len() < count {
            match self.next()? {
                Some(value) => values.push(value),
                None => return self.fail(format!("the file ends after {} of {count} {what}", values.len())),
            }
        }
        Ok(values)
    }

    fn index(&self, value: f64, count: usize, what: &str) -> Result<usize, ParseError> {
        if value.fract() != 0.0 || value >= count as f64 {
            return self
                .fail(format!("there is no {what} {value}: they are counted from 0 to {}", count - 1));
        }
        Ok(value as usize)
    }

    fn arc_list(&mut self, sources: usize, sinks: usize) -> Result<Vec<Arc>, ParseError> {
        let mut arcs = BTreeMap::new();
        while self.numbers.peek().is_some() {
            let values = self.values(4, "values of an arc (source, sink, unit cost, fixed cost)")?;
            let source = self.index(values[0], sources, "source")?;
            let sink = self.index(values[1], sinks, "sink")?;
            let arc = Arc { source, sink, unit_cost: values[2], fixed_cost: values[3] };
            if arcs.insert((source, sink), arc).is_some() {
                return self.fail(format!("the arc from source {source} to sink {sink} is listed twice"));
            }
        }
        if arcs.is_empty() {
            return self.fail("the file ends before its first arc".into());
        }
        Ok(arcs.into_values().collect())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::super::random::Scheme;
    use super::*;

    fn files() -> impl Strategy<Value = (Instance, Format)> {
        let format = prop::sample::select(&[Format::Agarwal, Format::Sun, Format::Roberti][..]);
        (1..5_u32, 1..5_u32, any::<u64>(), format).prop_map(|(sources, sinks, seed, format)| {
            (Instance::draw(&Scheme { sources, sinks, max_amount: 20, theta: 0.2, seed }).unwrap(), format)
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn separators_do_not_matter((instance, format) in files(), space in "[ \t;]{1,2}|, ?", end in "\r\n|\r|\n\n?| # note 1\n") {
            let text = instance.to_text(format).replace(' ', &space).replace('\n', &end);
            prop_assert_eq!(parse(&text, format), Ok(instance));
        }

        #[test]
        fn damage_gives_a_fault_or_a_sound_instance((instance, format) in files(), damage in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..6)) {
            let mut bytes = instance.to_text(format).into_bytes();
            damage.iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = *byte);
            match parse(&decode(&bytes), format) {
                Err(fault) => prop_assert!((1..=bytes.len()).contains(&fault.line)),
                Ok(read) => prop_assert!(read.arcs.iter().all(|arc| {
                    arc.source < read.supplies.len() && arc.sink < read.demands.len() && arc.fixed_cost.is_finite() && arc.unit_cost >= 0.0
                }), "{:?}", read),
            }
        }
    }
}
