//! Runs the command in a folder of its own.

use std::process::{Command, Output};

use serde_json::Value;

pub struct Folder(pub tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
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
