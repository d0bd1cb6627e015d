//! Compiles each program of `c-examples/` against both libraries, and runs it under valgrind.

use std::path::{Path, PathBuf};
use std::process::Command;

pub const STRICT: [&str; 6] =
    ["-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-Werror"];

/// Cargo builds the C libraries beside the test programs.
pub fn library(name: &str) -> PathBuf {
    std::env::current_exe().unwrap().with_file_name(name)
}

/// The output of a command that must succeed in silence on standard error.
pub fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let complaints = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && complaints.is_empty(), "{command:?}: {complaints}");
    String::from_utf8(output.stdout).unwrap()
}

#[cfg(target_os = "linux")]
fn output_of(example: &str) -> String {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(example);
    _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    std::os::unix::fs::symlink(library("libwsp.so"), folder.join("libwsp.so.0")).unwrap();

    let [shared, archive] = ["libwsp.so", "libwsp.a"].map(|name| {
        let program = folder.join(format!("with-{name}"));
        run(Command::new("cc")
            .args(STRICT)
            .args(["-std=c99", "-Iinclude", &format!("c-examples/{example}.c")])
            .arg(library(name))
            .args(["-lpthread", "-ldl", "-lm", "-Wl,--strip-debug,-rpath,$ORIGIN", "-o"])
            .arg(&program));
        program
    });
    let checks = ["--quiet", "--error-exitcode=1", "--leak-check=full", "--show-leak-kinds=all"];
    let output = run(Command::new("valgrind").args(checks).arg(archive));
    // The examples must fit the small stack that the header promises.
    assert_eq!(run(Command::new("sh").args(["-c", "ulimit -s 128; \"$0\""]).arg(shared)), output);
    output
}

#[cfg(target_os = "linux")]
mod examples {
    use super::output_of;
    use insta::assert_snapshot;

    #[test]
    fn the_papers_instance_1() {
        assert_snapshot!(output_of("instance1"));
    }

    #[test]
    fn departments() {
        assert_snapshot!(output_of("departments"));
    }

    #[test]
    fn callback() {
        assert_snapshot!(output_of("callback"));
    }

    #[test]
    fn monitor() {
        assert_snapshot!(output_of("monitor"));
    }

    #[test]
    #[cfg(feature = "formats")]
    fn service() {
        assert_snapshot!(output_of("service"));
    }
}
