//! Whole solves of the shipped instances under each preset, through `scip-pci compare`.
//!
//! The report is printed, and saved with its plot in cargo's folder for temporary files.

use std::process::{Command, ExitCode};

const INSTANCES: [&str; 7] = [
    "10x10-theta0.0-1",
    "10x10-theta0.2-1",
    "15x15-theta0.0-1",
    "15x15-theta0.0-2",
    "15x15-theta0.2-1",
    "15x15-theta0.2-2",
    "30x30-theta0.2-1",
];
/// Keeps the whole benchmark near ten minutes.
const TIME_LIMIT: &str = "60";

fn main() -> std::io::Result<ExitCode> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let is_filtered_out =
        arguments.iter().any(|argument| !argument.starts_with('-') && !"solves".contains(argument.as_str()));
    if is_filtered_out || !arguments.iter().any(|argument| argument == "--bench") {
        return Ok(ExitCode::SUCCESS);
    }
    let report = concat!(env!("CARGO_TARGET_TMPDIR"), "/solves");
    eprintln!("Solving for several minutes; the report goes to {report}.md and .svg");
    let status = Command::new(env!("CARGO_BIN_EXE_scip-pci"))
        .arg("compare")
        .args(INSTANCES.map(|name| format!("{}/instances/{name}.txt", env!("CARGO_MANIFEST_DIR"))))
        .args(["--presets", "off,paper,default,network", "--time-limit", TIME_LIMIT, "--jobs", "2"])
        .args(["--markdown", &format!("{report}.md"), "--plot", &format!("{report}.svg")])
        .status()?;
    Ok(if status.success() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
