//! FCTP text files as people save them.

use std::io::Write;

use crate::run::Folder;

const PLAIN: &str = "2 3\n12 8\n5 7 8\n100 200 300\n400 150 250\n1 2 3\n4 5 6\n";
/// Source 0 serves sinks 0 and 1, and source 1 serves sink 2.
const OPTIMUM: f64 = 617.0;

#[test]
fn saved_variants_read_the_same() {
    let utf16 = |text: &str, to_bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(to_bytes).collect::<Vec<u8>>()
    };
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    gzip.write_all(PLAIN.as_bytes()).unwrap();
    let variants: Vec<Vec<u8>> = vec![
        PLAIN.replace('\n', "\r\n").into(),
        PLAIN.replace('\n', "\r").into(),
        format!("\u{feff}{PLAIN}").into(),
        utf16(&format!("\u{feff}Größe 2 x 3\n{PLAIN}"), u16::to_le_bytes),
        utf16(PLAIN, u16::to_be_bytes),
        PLAIN.replace(' ', "\t").into(),
        PLAIN.replace(' ', ",").into(),
        PLAIN.replace(' ', ", ").into(),
        PLAIN.replace(' ', ";").replace('\n', ";;\n").into(),
        PLAIN.replace(' ', "\u{a0}").into(),
        [b"Probl\xe8me 7, 1998\n", PLAIN.as_bytes()].concat(),
        format!("2 by 3 instance\n\n{}", PLAIN.replace("\n1", " # so far\n\n// costs 1 2 3\nNext:\n1"))
            .into(),
        PLAIN.replace("12", "12.0").replace("2 3\n1", "2.0 3.0\n1").replace("100", "1e2").into(),
        gzip.finish().unwrap(),
    ];
    let folder = Folder::new();
    for (index, content) in variants.iter().enumerate() {
        folder.write("A.TXT", content);
        assert_eq!(folder.objective("A.TXT"), OPTIMUM, "variant {index}");
    }
}

#[test]
fn the_order_of_the_matrices_is_stated_and_checked() {
    let folder = Folder::new();
    folder.write("a.fctp", PLAIN);
    folder.refuses("solve a.fctp", "--format agarwal");
    assert_eq!(folder.objective("a.fctp --format agarwal"), OPTIMUM);
    assert!(folder.objective("a.fctp --format sun") > OPTIMUM);
    assert!(
        String::from_utf8_lossy(&folder.output("solve a.fctp --format sun").stderr).contains("read as sun")
    );
}

#[test]
fn imbalance_and_missing_arcs_are_modelled() {
    let folder = Folder::new();
    folder.write("spare.txt", PLAIN.replace("12 8", "12 9"));
    assert_eq!(folder.objective("spare.txt"), OPTIMUM);
    folder.write("short.txt", PLAIN.replace("12 8", "11 8"));
    assert_eq!(folder.json("solve short.txt")["status"], "infeasible");
    assert!(
        String::from_utf8_lossy(&folder.output("solve short.txt").stderr)
            .contains("supply is 19 and total demand is 20")
    );
    folder.write("sparse.dat", "2\n3\n12 8\n5 7 8\n1 2 6 250\n0 0 1 100\n0 1 2 200\n");
    assert_eq!(folder.objective("sparse.dat"), OPTIMUM);
}

#[test]
fn faults_name_the_file_line_and_cause() {
    let folder = Folder::new();
    for (content, message) in [
        (String::new(), "line 1: the file ends before the number of sources"),
        (PLAIN.replace("4 5 6\n", "4 5"), "line 7: the file ends after 5 of 6 unit costs"),
        (format!("{PLAIN}9\n"), "line 8: there are more numbers"),
        (PLAIN.replace("150", "-150"), "line 5: `-150` is negative"),
        (PLAIN.replace("150", "NaN"), "line 5: `NaN` is not a number"),
        (PLAIN.replace("150", "1e300"), "line 5: `1e300` is too large"),
        (PLAIN.replace("150", "15O"), "line 5: `15O` is not a number"),
        (PLAIN.replace("150", "150,5"), "line 5: a comma inside a number is ambiguous"),
        (PLAIN.replace(' ', ";").replace("150", "1,500"), "line 5: a comma inside a number is ambiguous"),
        ("2.5 3\n".into(), "line 1: the number of sources must be a whole number"),
        ("99999999999 3\n".into(), "line 1: the number of sources must be a whole number"),
        ("1000000 1000000\n1 2\n".into(), "line 1: 1000000 x 1000000 arcs are more than the limit"),
    ] {
        folder.write("bad.txt", content);
        folder.refuses("solve bad.txt", &format!("bad.txt, {message}"));
    }
    folder.write("bad.dat", "1 1 5 5\n0 1 1 1\n");
    folder.refuses("solve bad.dat", "line 2: there is no sink 1");
    folder.write("bad.dat", "1 1 5 5\n0 0 1 1\n0 0 1 1\n");
    folder.refuses("solve bad.dat", "line 3: the arc from source 0 to sink 0 is listed twice");
    folder.write("cut.txt.gz", [0x1f, 0x8b, 8, 0]);
    folder.refuses("solve cut.txt.gz", "cut.txt.gz");
}
