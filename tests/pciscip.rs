//! `pciscip` against the behaviour of the `scip` executable: its flags, files, signals and exit statuses.

use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ChildStdout, Command, ExitStatus, Output, Stdio};

const ON_LEVELS: &str = "solving it on";
const INTERRUPTED: &str = "solving was interrupted [user interrupt]";

/// Minimises `3x + 10y + 5z` with `x + z >= 4` and `x <= 3y`, for a binary `y` and `z <= 2`.
const STUB: &str = "g3 1 1 0\n 3 2 1 0 0\n 0 0\n 0 0\n 0 0 0\n 0 0 0 1\n 1 0 0 0 0\n 4 3\n 0 0\n 0 0 0 0 0\n\
    C0\nn0\nC1\nn0\nO0 0\nn0\nr\n2 4\n1 0\nb\n2 0\n0 0 2\n0 0 1\nk2\n2\n3\n\
    J0 2\n0 1\n1 1\nJ1 2\n0 1\n2 -3\nG0 3\n0 3\n1 5\n2 10\n";

struct Folder(tempfile::TempDir);

impl Folder {
    /// With `model.lp`, a generated network.
    fn new(size: &str) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.scip_pci(&format!("generate --sources {size} --sinks {size} --seed 1 --output model.txt"));
        folder.scip_pci("convert model.txt model.lp");
        folder
    }

    fn scip_pci(&self, arguments: &str) -> String {
        let mut command = Command::new(env!("CARGO_BIN_EXE_scip-pci"));
        succeeded(command.current_dir(&self.0).args(arguments.split(' ')).output().unwrap())
    }

    fn optimum(&self) -> f64 {
        let result = self.scip_pci("solve model.lp --preset off --json");
        serde_json::from_str::<serde_json::Value>(&result).unwrap()["objective"].as_f64().unwrap().round()
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pciscip"));
        command.current_dir(&self.0).args(arguments).stdin(Stdio::null());
        command
    }

    #[track_caller]
    fn run(&self, arguments: &[&str]) -> String {
        succeeded(self.command(arguments).output().unwrap())
    }

    /// Starts a solve that SCIP alone cannot finish, and waits for a line of its log.
    fn start(&self, commands: &str, awaited: &str) -> (Child, BufReader<ChildStdout>) {
        self.write("scip.set", "separating/pci/freq = -1\nlimits/time = 120\nparallel/maxnthreads = 2\n");
        let mut child = self.command(&["-c", commands]).stdout(Stdio::piped()).spawn().unwrap();
        let mut log = BufReader::new(child.stdout.take().unwrap());
        assert!(log.by_ref().lines().any(|line| line.unwrap().contains(awaited)));
        (child, log)
    }

    /// Runs `before`, sends SIGTERM while the shell waits for input, runs `after`, and returns their log.
    fn terminate_between(&self, before: &str, after: &str) -> String {
        let mut child = self.command(&[]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut input, mut log) =
            (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
        writeln!(input, "{before}\nset limits time 120").unwrap();
        assert!(log.by_ref().lines().any(|line| line.unwrap().contains("limits/time = 120")));
        send_sigterm(&child);
        writeln!(input, "{after}\nquit").unwrap();
        finish(child, log)
    }

    fn write(&self, name: &str, content: &str) {
        std::fs::write(self.0.path().join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

#[track_caller]
fn succeeded(output: Output) -> String {
    assert!(output.status.success(), "{}: {}", output.status, String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn send_sigterm(child: &Child) {
    succeeded(Command::new("sh").args(["-c", &format!("kill {}", child.id())]).output().unwrap());
}

/// Waits for a successful exit, and returns the rest of the log.
#[track_caller]
fn finish(mut child: Child, log: BufReader<ChildStdout>) -> String {
    let rest = std::io::read_to_string(log).unwrap();
    let status = child.wait().unwrap();
    assert!(status.success(), "{status}: {rest}");
    rest
}

/// The status of each solve in a log.
fn statuses(log: &str) -> Vec<&str> {
    log.lines().filter_map(|line| Some(line.strip_prefix("SCIP Status")?.split_once(": ")?.1)).collect()
}

fn terminate((mut child, mut log): (Child, BufReader<ChildStdout>)) -> ExitStatus {
    send_sigterm(&child);
    std::io::copy(&mut log, &mut std::io::sink()).unwrap();
    child.wait().unwrap()
}

#[track_caller]
fn objective(text: &str) -> f64 {
    let value = text.lines().find_map(|line| line.strip_prefix("objective value:")).expect(text);
    value.trim().parse::<f64>().unwrap().round()
}

#[test]
fn the_version_is_scips_and_names_the_plugin() {
    let folder = Folder::new("3");
    for flag in ["--version", "-v"] {
        let text = folder.run(&[flag]);
        assert!(text.starts_with("SCIP version 10."), "{text}");
        assert!(text.contains(concat!("scip-pci ", env!("CARGO_PKG_VERSION"))), "{text}");
    }
}

#[test]
fn a_file_is_solved_under_auto() {
    let folder = Folder::new("6");
    let log = folder.run(&["-f", "model.lp", "-r", "3"]);
    assert!(log.contains("auto picks the preset network") && log.contains(ON_LEVELS), "{log}");
    assert_eq!(objective(&log), folder.optimum());
}

#[test]
fn commands_come_from_flags_a_batch_file_or_standard_input() {
    let (folder, solve) = (Folder::new("6"), "read model.lp\noptimize\nwrite solution");
    folder.run(&["-c", "read model.lp", "-c", "optimize", "-c", "write solution \"a b.sol\"", "-c", "quit"]);
    folder.write("batch", &format!("{solve} batch.sol\nquit\n"));
    folder.run(&["-b", "batch"]);
    folder.write("typed", &format!("{solve} typed.sol\nquit\n"));
    let typed = std::fs::File::open(folder.0.path().join("typed")).unwrap();
    succeeded(folder.command(&[]).stdin(typed).output().unwrap());
    let optimum = folder.optimum();
    for name in ["a b.sol", "batch.sol", "typed.sol"] {
        assert!(folder.read(name).starts_with("solution status: optimal solution found\n"));
        assert_eq!(objective(&folder.read(name)), optimum);
    }
}

#[test]
fn a_quiet_run_writes_only_its_log_file() {
    let folder = Folder::new("6");
    let output = folder.command(&["-q", "-l", "run.log", "-f", "model.lp"]).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert_eq!(succeeded(output), "");
    assert!(folder.read("run.log").contains(ON_LEVELS));
}

#[test]
fn settings_come_from_the_named_file_or_else_from_the_working_folder() {
    let folder = Folder::new("6");
    folder.write("scip.set", "limits/time = 0\n");
    assert!(folder.run(&["-f", "model.lp"]).contains("[time limit reached]"));
    folder.write("off.set", include_str!("../plugins/settings/off.set"));
    let log = folder.run(&["-s", "off.set", "-f", "model.lp"]);
    assert!(log.contains("[optimal solution found]"), "{log}");
    assert!(!log.contains("auto picks") && !log.contains(ON_LEVELS), "{log}");
}

#[test]
fn an_ampl_stub_gets_a_solution_file_and_its_options() {
    let folder = Folder::new("3");
    folder.write("stub.nl", STUB);
    for stub in ["stub", "stub.nl"] {
        assert!(folder.run(&[stub, "-AMPL"]).contains("auto picks the preset"));
        let solution = folder.read("stub.sol");
        assert!(
            solution.contains("optimal solution") && solution.contains("\n3\n1\n1\nobjno 0 0"),
            "{solution}"
        );
        folder.write("stub.sol", "");
    }
    succeeded(folder.command(&["stub", "-AMPL"]).env("scip_options", "limits/time 0").output().unwrap());
    assert!(folder.read("stub.sol").contains("time limit"));
}

#[test]
fn mistakes_get_scips_messages_and_exit_statuses() {
    let folder = Folder::new("3");
    folder.write("wrong.set", "limits/time = soon\n");
    for (arguments, status, words) in [
        (&["--hilfe"][..], 0, "invalid parameter <--hilfe>"),
        (&["-f", "absent.lp"], 0, "file <absent.lp> not found"),
        (&["-f", "model.lp", "-c", "quit"], 0, "cannot mix batch mode"),
        (&["-s", "wrong.set", "-f", "model.lp"], 0, "input error in file <wrong.set> line 1"),
        (&["-f", "model.lp", "-o", "one", "two"], 255, "SCIP Error (0): unspecified error"),
        (&["absent", "-AMPL"], 255, "SCIP Error ("),
    ] {
        let output = folder.command(arguments).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(output.status.code() == Some(status) && text.contains(words), "{}: {text}", output.status);
    }
}

#[test]
fn the_help_has_no_error_and_every_flag_of_scip() {
    let folder = Folder::new("3");
    let text = |flag: &str| String::from_utf8(folder.command(&[flag]).output().unwrap().stdout).unwrap();
    let (help, usage) = (text("--help"), text("--hilfe"));
    assert!(help.starts_with("SCIP with the plugin") && help == text("-h"), "{help}");
    let flags: Vec<&str> =
        usage.lines().filter(|line| line.starts_with("  -")).map(|line| &line[2..4]).collect();
    assert!(flags.len() >= 10 && flags.iter().all(|flag| help.contains(&format!(" {flag}"))), "{flags:?}");
}

#[test]
fn sigterm_stops_the_solve_and_the_solution_is_still_written() {
    let folder = Folder::new("20");
    let status = terminate(folder.start("read model.lp optimize write solution best.sol quit", "s|"));
    assert!(status.success(), "{status}");
    assert!(folder.read("best.sol").starts_with("solution status: user interrupt\n"));
}

#[test]
fn sigterm_while_reading_stops_the_solve_that_follows() {
    let folder = Folder::new("6");
    let fifo = folder.0.path().join("fifo.lp");
    succeeded(Command::new("mkfifo").arg(&fifo).output().unwrap());
    let commands = "read fifo.lp optimize write solution best.sol quit";
    let mut child = folder.command(&["-c", commands]).stdout(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(child.stdout.take().unwrap());

    // SCIP opens the file once to see that it exists, prints a line, and opens it again to read it.
    // The first writer stays open, since the reader would take its closing for the end of the file.
    let open = || std::fs::File::options().write(true).open(&fifo).unwrap();
    let first = open();
    assert!(log.by_ref().lines().any(|line| line.unwrap().starts_with("read problem")));
    let mut model = open();
    send_sigterm(&child);
    model.write_all(folder.read("model.lp").as_bytes()).unwrap();
    drop((first, model));

    assert_eq!(statuses(&finish(child, log)), [INTERRUPTED]);
    assert!(folder.read("best.sol").starts_with("solution status: user interrupt\n"));
}

#[test]
fn sigterm_in_one_solve_stops_the_later_ones() {
    let folder = Folder::new("20");
    let (child, log) = folder.start("read model.lp optimize optimize read model.lp optimize quit", "s|");
    send_sigterm(&child);
    assert_eq!(statuses(&finish(child, log)), [INTERRUPTED; 3]);
}

#[test]
fn sigterm_between_commands_stops_a_solve_from_any_stage() {
    let folder = Folder::new("10");
    for (before, after) in [
        ("", "read model.lp optimize"),
        ("read model.lp set limits time 0 optimize", "optimize"),
        ("read model.lp presolve", "optimize"),
        ("read model.lp optimize", "read model.lp optimize"),
    ] {
        assert_eq!(statuses(&folder.terminate_between(before, after)), [INTERRUPTED], "after `{before}`");
    }
}

#[test]
fn an_earlier_sigterm_stops_a_concurrent_solve() {
    let folder = Folder::new("10");
    folder.write("scip.set", "parallel/maxnthreads = 2\n");
    for (before, words) in [
        ("read model.lp", "presolving was interrupted"),
        ("read model.lp presolve", "stopped with status user interrupt"),
    ] {
        let log = folder.terminate_between(before, "concurrentopt");
        assert!(log.contains(words) && !log.contains("optimal solution found"), "{log}");
    }
}

#[test]
fn sigterm_ends_a_concurrent_solve() {
    const SIGTERM: i32 = 15;
    let folder = Folder::new("20");
    let status = terminate(folder.start("read model.lp concurrentopt quit", "starting solve in concurrent"));
    assert_eq!(status.signal(), Some(SIGTERM));
}

#[test]
fn a_closed_pipe_ends_the_solve() {
    const SIGPIPE: i32 = 13;
    let folder = Folder::new("20");
    let (mut child, log) = folder.start("read model.lp optimize quit", "presolving");
    drop(log);
    assert_eq!(child.wait().unwrap().signal(), Some(SIGPIPE));
}
