//! A file reads the same however an editor or a spreadsheet saved it.

use crate::{load, load_with_staff, meaning, stored};
use wsp::format::{self, Source};

fn saved_forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let wide =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    vec![
        ("byte-order mark", marked.clone().into()),
        ("two marks", format!("\u{feff}{marked}").into()),
        ("UTF-16LE", wide(&marked, u16::to_le_bytes)),
        ("UTF-16BE", wide(&marked, u16::to_be_bytes)),
        ("UTF-16LE without a mark", wide(text, u16::to_le_bytes)),
        ("UTF-16BE without a mark", wide(text, u16::to_be_bytes)),
        ("UTF-16 with CR", wide(&marked.replace('\n', "\r"), u16::to_le_bytes)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("CR CR LF", text.replace('\n', "\r\r\n").into()),
        ("no last line end", text.trim_end().into()),
        ("Ctrl-Z", format!("{text}\u{1a}").into()),
        ("blank lines", format!("\n \n{}", text.replace('\n', "\n\n")).into()),
        ("indents and trailing spaces", text.replace('\n', "  \n  ").into()),
    ]
}

fn typed_forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let mut forms = saved_forms(text);
    forms.extend([
        ("upper case", text.to_uppercase().into()),
        ("lower case", text.to_lowercase().into()),
        ("tabs", text.replace(' ', "\t ").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        (
            "loose punctuation",
            text.replace(':', " : ").replace('#', "# ").replace(')', " )").into(),
        ),
        ("tight punctuation", text.replace(": ", ":").replace(" (", "(").into()),
    ]);
    forms
}

#[test]
fn instances() {
    for text in [stored("keyword.txt"), stored("matrix.txt")] {
        let clean = meaning(&load(&text).unwrap());
        for (form, bytes) in typed_forms(&text) {
            assert_eq!(meaning(&load(bytes).expect(form)), clean, "{form}");
        }
    }
}

#[test]
fn plans() {
    let schema = load(stored("keyword.txt")).unwrap();
    let read = |bytes: &[u8]| format::read_plan(&schema, Source::from_bytes("plan", bytes));
    let clean = read(stored("plan.txt").as_bytes()).unwrap();
    for (form, bytes) in typed_forms(&stored("plan.txt")) {
        assert_eq!(read(&bytes).expect(form), clean, "{form}");
    }
}

#[test]
fn policies() {
    let staff = stored("staff-v1.csv");
    for text in [stored("policy-v1.toml"), stored("policy-v1.json")] {
        let clean = meaning(&load_with_staff(&text, &staff).unwrap());
        let mut forms = saved_forms(&text);
        forms.extend([
            ("key case", text.replace("kind", "Kind").replace("grant", "GRANT").into()),
            ("underscores", text.replace("if-", "if_").replace("at-most-", "AT_MOST_").into()),
            ("a name's case and spacing", text.replace("[\"clerk\"]", "[\" Clerk \"]").into()),
            ("a decomposed accent", text.replace("José", "Jose\u{301}").into()),
        ]);
        for (form, bytes) in forms {
            assert_eq!(meaning(&load_with_staff(bytes, &staff).expect(form)), clean, "{form}");
        }
    }
}

#[test]
fn staff_lists() {
    let (policy, text) = (stored("policy-v1.toml"), stored("staff-v1.csv"));
    let clean = meaning(&load_with_staff(&policy, &text).unwrap());
    let each_row = |change: &dyn Fn(Vec<&str>) -> String| -> Vec<u8> {
        String::from_iter(text.lines().map(|row| change(row.split(',').collect()) + "\n")).into()
    };
    let (header, rows) = text.split_once('\n').unwrap();
    let mut forms = saved_forms(&text);
    forms.extend([
        ("semicolons", text.replace(',', ";").into()),
        ("tabs", text.replace(',', "\t").into()),
        ("a delimiter line", format!("sep=;\n{}", text.replace(',', ";")).into()),
        ("Windows-1252", text.chars().map(|letter| letter as u8).collect()),
        ("header case", format!("{}\n{rows}", header.to_uppercase()).into()),
        ("a title", format!("Staff; all units, by account\n,,,,,,\n{text}").into()),
        ("empty rows", text.replace('\n', "\n,,,,,,\n").into()),
        ("a repeated header", format!("{text}{text}").into()),
        ("a header repeated with a mark", format!("{text}\u{feff}{text}").into()),
        ("a header repeated in capitals", format!("{text}{}\n", header.to_uppercase()).into()),
        ("a joiner", text.replacen(",1,", ",1\u{200d},", 1).into()),
        ("trailing delimiters", text.replace('\n', ",,\n").into()),
        ("an empty first column", each_row(&|cells| format!(",{}", cells.join(",")))),
        ("column order", each_row(&|cells| Vec::from_iter(cells.into_iter().rev()).join(","))),
        ("quotes", each_row(&|cells| format!("\"{}\"", cells.join("\",\"")))),
        ("spaces before quotes", each_row(&|cells| format!("\"{}\"", cells.join("\", \"")))),
        ("a line break in a cell", text.replace("101", "\"1,\n\"\"01\"\"\"").into()),
        ("the case of a value", text.replacen("sales", "SALES\u{a0}", 1).into()),
        ("full-width letters", text.replacen(",1,", ",１,", 1).into()),
        ("an invisible mark", text.replacen(",1,", ",1\u{200b},", 1).into()),
    ]);
    for (form, bytes) in forms {
        assert_eq!(meaning(&load_with_staff(&policy, bytes).expect(form)), clean, "{form}");
    }
}

#[test]
fn a_second_byte_order_mark_does_not_shift_the_place_of_a_final_nul() {
    let problem =
        |text: &str| format::load(Source::from_bytes("input", text.as_bytes())).unwrap_err();
    assert_eq!(problem("\u{feff}\u{feff}ring\0"), problem("ring\0"));
}
