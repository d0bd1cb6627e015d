//! The committed header and the record of the ABI. `make header` brings both up to date.

use crate::programs::{STRICT, library, run};
use std::collections::BTreeSet;
use std::fs;
use std::process::Command;
use std::sync::LazyLock;
use wsp::ffi::{wsp_answer, wsp_audit_finding, wsp_fact, wsp_finding, wsp_step, wsp_text};

const RECORD: &str = "tests/ffi/abi.txt";

/// Made here and not in the build script, so that only the tests compile cbindgen.
static GENERATED: LazyLock<String> = LazyLock::new(|| {
    // From the source files: `with_crate` runs `cargo metadata`, which writes a lock file.
    let generator = cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file("src/ffi/cbindgen.toml").unwrap())
        .with_header(include_str!("../../src/ffi/conventions.txt").trim_end())
        .with_src("src/ffi/mod.rs");
    let mut header = Vec::new();
    generator.generate().unwrap().write(&mut header);
    String::from_utf8(header).unwrap()
});

fn is_updating() -> bool {
    std::env::var_os("WSP_UPDATE").is_some()
}

/// Each constant, type and function of a header, on one line and without comments.
fn declarations(header: &str) -> Vec<String> {
    let (mut all, mut open) = (Vec::new(), String::new());
    for line in header.lines().map(str::trim).filter(|line| !line.ends_with("WSP_H")) {
        if line.starts_with("#define") {
            all.push(line.to_owned());
        } else if !line.starts_with(['#', '/']) && !line.contains("extern \"C\"") {
            open = format!("{open} {line}").trim().to_owned();
            if open.ends_with(';') && open.contains('{') == open.contains('}') {
                all.push(std::mem::take(&mut open));
            }
        }
    }
    all
}

fn abi(header: &str) -> Vec<String> {
    fn layout<T>(name: &str) -> String {
        format!("{name}: {} bytes, aligned to {}", size_of::<T>(), align_of::<T>())
    }
    let layouts = [
        layout::<wsp_answer>("wsp_answer"),
        layout::<wsp_fact>("wsp_fact"),
        layout::<wsp_finding>("wsp_finding"),
        layout::<wsp_step>("wsp_step"),
        layout::<wsp_audit_finding>("wsp_audit_finding"),
        layout::<wsp_text>("wsp_text"),
    ];
    declarations(header).into_iter().chain(layouts).collect()
}

/// The lines of the record that the header no longer has.
fn broken<'a>(record: &'a str, header: &str) -> Vec<&'a str> {
    let present = abi(header);
    record.lines().filter(|&line| !present.iter().any(|other| other == line)).collect()
}

#[test]
fn the_committed_header_is_what_cbindgen_generates() {
    if is_updating() {
        fs::write("include/wsp.h", &*GENERATED).unwrap();
    }
    assert!(fs::read_to_string("include/wsp.h").unwrap() == *GENERATED, "run `make header`");
}

#[test]
fn the_header_compiles_as_c99_and_cpp17() {
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/generated.h");
    fs::write(path, &*GENERATED).unwrap();
    for (compiler, standard, language) in [("cc", "-std=c99", "c"), ("c++", "-std=c++17", "c++")] {
        let options = [standard, "-fsyntax-only", "-x", language, path];
        run(Command::new(compiler).args(STRICT).args(options));
    }
}

#[test]
fn nothing_in_the_abi_record_is_removed_or_changed() {
    let record = fs::read_to_string(RECORD).unwrap();
    assert_eq!(broken(&record, &GENERATED), [""; 0], "programs in use depend on these");
    if is_updating() {
        fs::write(RECORD, abi(&GENERATED).join("\n") + "\n").unwrap();
    }
}

#[test]
fn the_record_passes_additions_and_catches_changes() {
    let record = abi(&GENERATED).join("\n");
    let broken_by = |old, new| {
        assert!(GENERATED.contains(old));
        broken(&record, &GENERATED.replacen(old, new, 1)).len()
    };
    assert_eq!(
        broken_by("#define WSP_OK", "void wsp_new(void);\n#define WSP_NEW 1\n#define WSP_OK"),
        0
    );
    assert_eq!(broken_by("const char *wsp_version(void);", ""), 1);
    assert_eq!(broken_by("WSP_ALLOW 3", "WSP_ALLOW 4"), 1);
    assert_eq!(broken_by("uint64_t value", "uint32_t value"), 1);
    assert_eq!(broken_by("} wsp_answer;", "uint32_t more;\n} wsp_answer;"), 1);
}

#[cfg(target_os = "linux")]
#[test]
fn the_shared_library_exports_exactly_the_functions_of_the_header() {
    let functions =
        declarations(&GENERATED).into_iter().filter(|line| !line.starts_with("typedef"));
    let name = |line: String| Some(line.split_once('(')?.0.rsplit([' ', '*']).next()?.to_owned());
    let declared = BTreeSet::from_iter(functions.filter_map(name));
    let symbols = run(Command::new("nm").args(["-DP", "--defined-only"]).arg(library("libwsp.so")));
    let exported = symbols.lines().map(|line| line.split(' ').next().unwrap().to_owned());
    assert_eq!(BTreeSet::from_iter(exported), declared);
    assert!(declared.iter().all(|name| name.starts_with("wsp_")));
}
