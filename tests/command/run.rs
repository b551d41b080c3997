//! Runs the command in a folder of its own.

use std::process::{Command, Output};

use serde_json::Value;

pub struct Folder(pub tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `lanes.csv` and `sites.csv`.
    pub fn with_tables(lanes: &str, sites: &str) -> Self {
        let folder = Self::new();
        folder.write("lanes.csv", lanes);
        folder.write("sites.csv", sites);
        folder
    }

    /// With `small.txt`, an FCTP that needs cuts and takes a moment.
    pub fn with_instance() -> Self {
        let folder = Self::new();
        folder.text("generate --sources 8 --sinks 8 --seed 1 --output small.txt");
        folder
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.0.path().join(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_scip-pci"));
        command
            .current_dir(self.0.path())
            .args(arguments.split(' ').map(|argument| argument.replace('~', " ")));
        command
    }

    /// Arguments are split at spaces; a tilde stands for a space within one.
    pub fn output(&self, arguments: &str) -> Output {
        self.command(arguments).output().unwrap()
    }

    #[track_caller]
    pub fn text(&self, arguments: &str) -> String {
        let output = self.output(arguments);
        assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{arguments} --json"))).unwrap()
    }

    #[track_caller]
    pub fn objective(&self, arguments: &str) -> f64 {
        (self.json(&format!("solve {arguments}"))["objective"].as_f64().unwrap() * 1e4).round() / 1e4
    }

    /// Requires this optimum, and one warning with each of these texts, in the JSON and on standard error.
    #[track_caller]
    pub fn solves(&self, input: &str, optimum: f64, expected: &[&str]) -> Value {
        let output = self.output(&format!("solve {input} --json"));
        let messages = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{messages}");
        let result: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert!(
            result["objective"].as_f64().is_some_and(|own| (own - optimum).abs() < 1e-4),
            "{messages}{result}"
        );
        let warnings = result["warnings"].as_array().unwrap();
        assert_eq!(warnings.len(), expected.len(), "{messages}");
        for (warning, words) in warnings.iter().map(|warning| warning.as_str().unwrap()).zip(expected) {
            assert!(
                warning.contains(words) && messages.contains(&format!("warning: {warning}")),
                "{messages}"
            );
        }
        result
    }

    /// Requires exit status 2, no result, and these words in the message.
    #[track_caller]
    pub fn refuses(&self, arguments: &str, words: &str) {
        let output = self.output(arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && output.stdout.is_empty() && message.contains(words),
            "{arguments}: {}: {message}",
            output.status
        );
    }
}
