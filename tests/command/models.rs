//! LP and MPS files as people save them, names that a format cannot hold, and warnings.

use std::io::Write;

use crate::run::Folder;

const LP: &str = "\\ Two kinds of crate.\nMinimize\n cost: 4 a + 7 b\nSubject To\n end: 2 a + 5 b >= 11\nGenerals\n a b\nEnd\n";
const OPTIMUM: f64 = 18.0;

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The folder, and the model's text in each format.
fn models() -> (Folder, [(&'static str, String); 3]) {
    let folder = Folder::new();
    folder.write("plain.lp", LP);
    folder.text("convert plain.lp plain.mps");
    folder.text("convert plain.lp plain.cip");
    let texts = ["lp", "mps", "cip"].map(|format| (format, folder.read(&format!("plain.{format}"))));
    (folder, texts)
}

#[test]
fn saved_variants_read_the_same() {
    let utf16 = |text: &str, to_bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(to_bytes).collect::<Vec<u8>>()
    };
    let (folder, texts) = models();
    for (format, text) in texts {
        let variants = [
            text.replace('\n', "\r").into(),
            text.replace('\n', "\r\n").into(),
            format!("\u{feff}{}", text.trim_end()).into(),
            utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
            gzipped(&utf16(&text.replace('\n', "\r"), u16::to_le_bytes)),
        ];
        for (index, content) in variants.iter().enumerate() {
            folder.write(&format!("saved.{format}"), content);
            assert_eq!(folder.objective(&format!("saved.{format}")), OPTIMUM, "{format}, variant {index}");
        }
    }
}

#[test]
fn incomplete_files_are_refused_with_the_cause() {
    let (folder, texts) = models();
    let refuses = |format: &str, content: &[u8], cause: &str| {
        folder.write(&format!("bad.{format}"), content);
        folder.refuses(&format!("solve bad.{format}"), cause);
    };
    for (format, text) in &texts {
        refuses(format, b"", "empty");
        refuses(format, &gzipped(b" \n"), "empty");
        refuses(format, &text.as_bytes()[..text.len() - 12], "cut short");
        refuses(format, &gzipped(text.as_bytes())[..40], "bad.");
    }
    refuses("lp", b"\\ nothing\n", "only comments");
    refuses("mps", b"* nothing\n", "only comments");
    refuses("lp", LP.replace("Minimize", "Minimise").as_bytes(), "line 2: expected `Minimize`");
    refuses("lp", b"source,sink\n1,2\n", "line 1: expected `Minimize`");
    refuses("lp", LP.replace("7 b", "7 end").as_bytes(), "line 3: `End` stops the model");
}

#[test]
fn converted_files_can_be_read_whatever_the_names() {
    let long = "n".repeat(250);
    let names = [
        "x[1,a]", "x(1,a)", "a-b", "a+b", "a_b", "1st", ".5", "end", "Inf", "st", "p:q", "u<=v", "b\\c",
        "s^2*", "é", &long,
    ];
    let lines = |line: &dyn Fn(usize, &str) -> String| {
        names.iter().enumerate().map(|(i, name)| line(i + 1, name)).collect::<String>()
    };
    let folder = Folder::new();
    let rows = lines(&|_, name| format!(" G {name}\n"));
    let columns = lines(&|i, name| format!(" {name} objective {i} {name} 1\n"));
    let sides = lines(&|i, name| format!(" rhs {name} {i}\n"));
    folder.write(
        "odd.mps",
        format!("NAME odd\nROWS\n N objective\n{rows}COLUMNS\n{columns}RHS\n{sides}ENDATA\n"),
    );
    for target in ["odd.lp", "odd.cip", "again.mps"] {
        folder.text(&format!("convert odd.mps {target}"));
        assert_eq!(folder.objective(target), 1496.0, "{target}");
    }
    let text = folder.read("odd.lp");
    assert!(text.contains("+2 x(1,a) ") && text.contains("+5 a_b "), "names that fit are kept: {text}");
}

#[test]
fn a_leak_is_named_with_its_remedy() {
    let folder = Folder::new();
    folder.write("large.txt", "3 4\n100000004 30000001 30000004 50000004 70000003 30000002 10000000\n368 517 496 581 288 545 597 718 454 382 453 684\n0 0 0 0 0 0 0 0 0 0 0 0\n");
    let fooled = folder.json("solve large.txt --preset off");
    let warning = fooled["warnings"][0].as_str().unwrap();
    assert!(fooled["objective"].as_f64().unwrap() < 2589.0 - 1.0);
    assert!(warning.contains("worst of all <") && warning.contains("--preset auto"), "{warning}");
    let right = folder.json("solve large.txt");
    assert_eq!(
        (right["objective"].as_f64().unwrap().round(), &right["warnings"]),
        (2589.0, &serde_json::json!([]))
    );

    folder.write("huge.txt", "1 1\n5e9\n5e9\n100\n0\n");
    assert!(folder.json("solve huge.txt")["warnings"][0].as_str().unwrap().contains("5.0e9 units"));
}

#[test]
fn auto_sees_the_settings_and_says_why() {
    let folder = Folder::with_instance();
    folder.text("convert small.txt small.lp");
    folder.write(
        "side.lp",
        folder
            .read("small.lp")
            .replace("Subject to\n", "Subject to\n budget: x_0_0 + 2 x_1_1 + 3 x_2_2 <= 20\n"),
    );
    for (arguments, cause) in [
        ("small.lp --set reading/dynamicrows=TRUE", "need not stay in the LP"),
        ("small.lp --set separating/pci/maxsepacutsroot=0", "switched off"),
        ("side.lp", "row <budget> is a side constraint"),
    ] {
        let output = folder.output(&format!("solve {arguments} --node-limit 0 --log"));
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{arguments}");
        assert!(String::from_utf8_lossy(&output.stdout).contains("default (chosen by auto)"), "{arguments}");
    }
    // A value that is asked for stays, even if it is the default.
    let output = folder.output("solve small.lp --set separating/pci/levels=FALSE --set separating/gomory/freq=10 --node-limit 1 --statistics");
    let statistics = String::from_utf8_lossy(&output.stderr);
    let calls = |name: &str| {
        statistics.lines().find(|line| line.starts_with(name))?.split(':').nth(1)?.split_whitespace().nth(2)
    };
    assert!(
        calls("  gomory ").is_some_and(|calls| calls != "0") && calls("  zerohalf ") == Some("0"),
        "{statistics}"
    );
}
