//! Saved cases of version 2.

use crate::{Trial, load, monitor};
use wsp::format::{self, DiagnosticKind, Source};
use wsp::{ErrorKind, Monitor};

const POLICY: &str = "version = 3\nusers = ['ann', 'bob', 'Zoë \"Z\"', 'strauß', 'strauss']\nflow = ['ask', { optional = 'check' }, 'pay']\n\
                      tasks = { ask.grant = 'everyone', check.grant = 'everyone', pay.grant = 'everyone' }";
const AT: &str = "2026-07-10T14:00:00+02:00";

fn read(monitor: &Monitor, text: &[u8]) -> Result<String, format::Diagnostic> {
    monitor.load_case(Source::from_bytes("case", text)).map(|case| case.save().unwrap())
}

fn busy_case(user: &str, note: &str) -> Trial {
    let mut trial = Trial::new(POLICY);
    trial.change(|it| it.at(AT).note(note).claim("ask", user).map(drop));
    trial.change(|it| it.at(AT).absent("bob"));
    trial.change(|it| it.at(AT).undo(true).absent("BOB"));
    trial.change(|it| it.at(AT).skip("check"));
    trial.change(|it| it.at(AT).assign("pay", "bob").map(drop));
    trial
}

#[test]
fn any_layout_reads_back_the_same() {
    let note = "a \"line\"\nbreak, \u{1b}[31m and \u{202e}";
    for Trial { monitor, saved } in [busy_case("ann", "urgent"), busy_case("Zoë \"Z\"", note)] {
        assert!(saved.lines().all(|line| line.chars().all(format::is_printable)));
        let utf16 =
            Vec::from_iter(format!("\u{feff}{saved}").encode_utf16().flat_map(u16::to_le_bytes));
        let others = [
            saved.replace('\n', "\r\n"),
            saved.replace("\": ", "\":"),
            saved.replace("\"kind\"", "\"Kind\""),
        ];
        for text in others.iter().map(String::as_bytes).chain([saved.as_bytes(), &utf16]) {
            assert_eq!(read(&monitor, text).as_ref(), Ok(&saved));
        }
    }
    assert_eq!(
        busy_case("ann", note).case().events().next().map(|it| (it.at, it.note)),
        Some((Some(AT), Some(note)))
    );
}

#[test]
fn no_part_of_a_case_passes_for_the_whole() {
    let Trial { monitor, saved } = busy_case("ann", "urgent");
    for end in 0..saved.trim_end().len() {
        assert!(read(&monitor, &saved.as_bytes()[..end]).is_err(), "{end}");
    }
    let lines = Vec::from_iter(saved.split_inclusive('\n'));
    for lost in 0..lines.len() {
        let text = [&lines[..lost], &lines[lost + 1..]].concat().concat().replace("},\n]", "}\n]");
        assert!(read(&monitor, text.as_bytes()).is_err(), "{text}");
    }
}

#[test]
fn mistakes() {
    let Trial { monitor, saved } = busy_case("ann", "urgent");
    let digest = monitor.policy().digest().unwrap().to_string();
    let edits = [
        ("\"version\": 2", "\"version\": 3"),
        ("\"length\": 5, ", ""),
        ("\"length\": 5", "\"length\": 6"),
        ("\"events\": [", "\"events\": [], \"events\": ["),
        ("\"events\": [", "\"events\": [ // from the archive"),
        ("\"done\"", "\"undone\""),
        ("\"note\"", "\"for\""),
        (", \"user\": \"ann\"", ""),
        ("\"ann\"", "\" \""),
        ("\"ann\"", "\"STRAUẞS\""),
        ("\"ann\"", "\"STRAUSS \""),
        ("\"skipped\",", "\"skipped\", \"user\": \"ann\","),
        (AT, "yesterday"),
        (&digest, "abc"),
        ("\"undoes\": 2", "\"undoes\": 0"),
        ("\"undoes\": 2", "\"undoes\": 1"),
        ("\"undoes\": 2", "\"undoes\": 3"),
    ];
    let entry = |(old, new): (&str, &str)| {
        let outcome = read(&monitor, saved.replacen(old, new, 1).as_bytes()).map(|_| "loads");
        format!("> {new}\n{}\n", outcome.map_or_else(|it| it.to_string(), String::from))
    };
    insta::assert_snapshot!(edits.map(entry).join("\n"));
    let too_long = saved + &" ".repeat(16 << 20);
    assert_eq!(read(&monitor, too_long.as_bytes()).unwrap_err().kind(), DiagnosticKind::TooLarge);
}

#[test]
fn older_policies_keep_to_version_1_and_lose_nothing_of_version_2() {
    let old = POLICY.replace("= 3", "= 2");
    let mut trial = Trial::new(&old);
    assert_eq!(
        trial.claim("ask=ann").saved,
        "{\"version\": 1, \"facts\": [\n  {\"kind\": \"done\", \"task\": \"ask\", \"user\": \"ann\"}\n]}\n"
    );

    let mut trial = busy_case("ann", "urgent");
    trial.swap(&old);
    assert_eq!(trial.claim("pay=bob").case().events().filter(|it| it.at.is_some()).count(), 6);
    let mut case = trial.case();
    trial.swap(&old.replace("'ann', ", ""));
    assert_eq!(trial.monitor.on(&mut case).next().unwrap_err().kind(), ErrorKind::Malformed);
}

#[test]
fn a_case_by_numbers_cannot_drop_the_rest_of_a_log() {
    let trial = busy_case("ann", "urgent");
    let source = Source::from_bytes("case", trial.saved.as_bytes());
    assert!(format::read_case(trial.monitor.policy().schema(), source).is_err());
    assert_eq!(
        format::write_case(&trial.case().to_case().unwrap()).unwrap_err().kind(),
        ErrorKind::Unsupported
    );
}

#[test]
fn a_long_log_and_many_leavers_load_up_to_their_limits() {
    let monitor = monitor(
        "version = 3\nusers = ['a', 'b']\nflow.repeat = ['x', 'y']\ntasks = { x.grant = 'everyone', y.grant = 'everyone' }\n\
         constraints = [{ kind = 'separation', tasks = ['x', 'y'] }]",
    );
    let log = |rounds: usize, leavers: usize| {
        let round = |it| {
            format!(
                r#"{{"kind":"done","task":"x","user":"gone{}"}},{{"kind":"done","task":"y","user":"b"}}"#,
                it % leavers
            )
        };
        format!(r#"{{"version":1,"facts":[{}]}}"#, Vec::from_iter((0..rounds).map(round)).join(","))
    };
    let mut case = load(&monitor, &log(5000, 512));
    assert!(monitor.on(&mut case).work_list("x").unwrap().iter().eq(["a"]));
    assert_eq!(
        read(&monitor, log(513, 513).as_bytes()).unwrap_err().kind(),
        DiagnosticKind::TooLarge
    );
}
