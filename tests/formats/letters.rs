//! Bytes and letters: which spellings are one name, and how a list's encoding is found.

use crate::{load, load_with_staff, outcome, outcomes};
use wsp::format::user_named;
use wsp::{Plan, SchemaBuilder};

/// Whether two values are different departments, with a `!` for each warning.
fn differ(version: u32, attributes: &str, [one, other]: [&str; 2]) -> String {
    let policy = format!(
        "version = {version}\nattributes{attributes}\n\
         tasks = {{ a.grant = ['ann'], b.grant = ['bob'] }}\n\
         constraints = [{{ kind = 'different-attribute', attribute = 'unit', tasks = ['a', 'b'] }}]"
    );
    let staff = format!("user,unit\nann,\"{one}\"\nbob,\"{other}\"");
    let Ok(schema) = load_with_staff(policy, staff) else { return "refused".into() };
    let report = schema.check(&Plan::from_users(&[0, 1]).unwrap()).unwrap();
    format!("{}{}", report.is_valid(), "!".repeat(schema.warnings().len()))
}

const OPEN: &str = " = ['unit']";

#[test]
fn letter_case_and_ignorable_characters_do_not_make_another_value() {
    for pair in [
        ["Außendienst", "AUSSENDIENST"],
        ["Satış", "SATIŞ"],
        ["İK", "ik"],
        ["Satış Bilgi", "SATIŞ BILGI"],
        ["ΟΔΟΣ", "οδος"],
        ["db", "db\u{3164}"],
        ["db", "db\u{180e}"],
        ["db", "db\u{e0100}"],
    ] {
        assert_eq!([1, 2].map(|version| differ(version, OPEN, pair)), ["false"; 2], "{pair:?}");
    }
    assert_eq!(differ(2, OPEN, ["kır", "kir"]), "true!");
    assert_eq!(differ(1, ".unit.values = ['Maße', 'Masse']", ["Maße", "Masse"]), "true");
}

#[test]
fn only_one_true_value_counts_as_a_department() {
    for value in [
        "NULL", "n/a", "-", "NA", "nan", "#NAME?", "db;web", "db|web", "web, db", "ops,web",
        "1.2E+11",
    ] {
        let pair = ["db", value];
        assert_eq!(
            [1, 2].map(|version| differ(version, OPEN, pair)),
            ["true!", "refused"],
            "{value}"
        );
        assert_eq!(differ(2, &format!(".unit.values = {pair:?}"), pair), "true");
    }
    for value in ["Legal, Risk and Compliance", "R&D", "/db/web", "0", "OU=web,DC=x"] {
        assert_eq!(differ(2, OPEN, ["db", value]), "true", "{value}");
    }
}

#[test]
fn names_that_only_look_alike_stay_apart_with_a_warning() {
    for pair in [
        ["Sales", "Sales."],
        ["R&D", "R & D"],
        ["Büro", "Buro"],
        ["42", "0042"],
        ["1", "1.0"],
        ["10", "1e1"],
    ] {
        assert_eq!(differ(2, OPEN, pair), "true!", "{pair:?}");
        assert_eq!(differ(2, &format!(".unit.values = {pair:?}"), pair), "true");
    }
    assert_eq!(differ(2, OPEN, ["1.1", "11"]), "true");
    let staff = "user,roles\nann,clerk;temp\nbob,clerk;temp.";
    assert_eq!(outcomes(&denying("temp", ""), staff), ["bob!"; 2]);
    assert_eq!(outcomes("tasks.t.grant.roles = ['temp']", staff), ["ann!"; 2]);
    assert_eq!(outcomes("tasks.t.grant = ['7']", "ID\n007\n7"), ["7!"; 2]);
}

#[test]
fn confusable_names_stay_apart_with_a_warning() {
    for version in 1..=3 {
        for pair in [
            ["Sales", "S\u{430}les"],
            ["SALES", "S\u{430}les."],
            ["hr", "\u{41d}R"],
            ["IT", "\u{406}\u{422}"],
            ["Ops", "\u{39f}ps"],
            ["Admin", "Adrnin"],
            ["Legal", "LegaI"],
            ["B10", "B1O"],
        ] {
            assert_eq!(differ(version, OPEN, pair), "true!", "{pair:?}");
            assert_eq!(differ(version, &format!(".unit.values = {pair:?}"), pair), "true");
        }
        for pair in [["IT", "LT"], ["A1", "AL"], ["Продажи", "Закупки"], ["Sales", "Sale"]]
        {
            assert_eq!(differ(version, OPEN, pair), "true", "{pair:?}");
        }
        let denial = |role: &str, declared: &str, [one, other]: [&str; 2]| {
            let policy = format!(
                "roles = [{declared}]\nstaff.other-roles = true\n\
                 tasks.t = {{ grant = 'everyone', deny.roles = ['{role}'] }}"
            );
            outcome(version, &policy, format!("user,roles\nann,\"{one}\"\nbob,\"{other}\""))
        };
        let groups = ["CN=Temp,OU=A,DC=x", "CN=T\u{435}mp,OU=B,DC=x"];
        for held in [["Temp", "T\u{435}mp"], groups] {
            assert_eq!(denial("Temp", "'Temp'", held), "bob!");
            assert_eq!(denial("Temp", "", held), "bob!");
            assert_eq!(denial("Temp", "'Temp', 'T\u{435}mp'", held), "bob");
        }
        assert_eq!(denial("CN=Temp", "'CN=Temp'", groups), "bob!");
    }
}

#[test]
fn words_for_no_value_are_a_placeholder_from_version_3() {
    for none in [
        "No Unit",
        "NO_UNIT",
        "(no unit)",
        "No units assigned",
        "Without unit",
        "Unknown Unit",
        "unassigned-unit",
        "Unit: none",
        "Unit not set",
        "No Department",
    ] {
        let pair = ["Sales", none];
        assert_eq!(
            [1, 2, 3].map(|it| differ(it, OPEN, pair)),
            ["true!", "true!", "refused"],
            "{none}"
        );
        let listed = format!(".unit.values = {pair:?}");
        assert_eq!([1, 2, 3].map(|it| differ(it, &listed, pair)), ["true"; 3], "{none}");
    }
    for value in
        ["Unit", "Unit NA", "No. 1 Unit", "North Unit", "No Claims", "Missing Persons Unit", "No"]
    {
        assert_eq!([1, 2, 3].map(|it| differ(it, OPEN, ["Sales", value])), ["true"; 3], "{value}");
    }
    let staff = "user,Security Level\nann,High\nbob,No security-level";
    let with =
        |task| outcome(3, &format!("attributes = ['security level']\ntasks.t = {task}"), staff);
    assert_eq!(with("{ grant.where.'security level'.missing = true }"), "bob");
    // A denial that names the placeholder must not lapse in silence.
    let denial = "{ grant = 'everyone', deny.where.'security level' = 'No security-level' }";
    assert_eq!(with(denial), "ann bob!!");
}

#[test]
fn no_department_and_a_cyrillic_letter_do_not_pass_in_silence() {
    let load = |version| {
        let policy = format!(
            "version = {version}\nattributes = ['department']\n\
             tasks = {{ request.grant = 'everyone', approve.grant = 'everyone' }}\n\
             [[constraints]]\nkind = 'different-attribute'\nattribute = 'department'\n\
             tasks = ['request', 'approve']"
        );
        load_with_staff(policy, "User,Department\nann,Sales\nbob,No Department\ndee,S\u{430}les")
    };
    let schema = load(2).unwrap();
    assert_eq!(
        Vec::from_iter(schema.warnings().iter().map(|it| (it.line, &*it.message))),
        [
            (3, "\"No Department\" seems to stand for no value, but counts as a \"department\""),
            (
                4,
                "\"S\u{430}les\" looks like \"Sales\", but counts as another \"department\" \
                 (one has the character U+0430)"
            ),
        ]
    );
    let cause = "user \"bob\" may do \"request\", but has no \"department\" to compare";
    assert_eq!(load(3).unwrap_err().cause(), cause);
}

#[test]
fn a_long_number_is_a_value() {
    let toml = "version = 1\ntasks = []\nattributes.unit.values = ['5000000001']\nusers.a.unit = 5000000001";
    let json = r#"{"version": 1, "tasks": [], "attributes": {"unit": {"values": ["5000000001"]}},
                   "users": {"a": {"unit": 5000000001}}}"#;
    for policy in [toml, json] {
        assert_eq!(load(policy).unwrap().user_count(), 1);
    }
}

#[test]
fn folding_does_not_join_people() {
    let policy = |name| format!("tasks.t.grant = ['{name}']");
    let staff = "user\nstrauß\nstrauss";
    assert_eq!(outcomes(&policy("strauß"), staff), ["strauß"; 2]);
    assert_eq!(outcomes(&policy("strauss"), staff), ["strauss"; 2]);
    assert_eq!(outcomes(&policy("STRAUSS"), staff), ["refused"; 2]);
    assert_eq!(outcomes(&policy("bob"), "user\nbob\nbob\u{3164}"), ["refused"; 2]);

    let schema = load_with_staff("version = 1\ntasks = []", staff).unwrap();
    assert_eq!(
        ["strauß", "strauss", "STRAUSS"].map(|it| schema.find_user(it)),
        [Some(0), Some(1), None]
    );
    let problem = user_named(&schema, "STRAUSS").unwrap_err();
    assert_eq!(problem.cause(), "user \"STRAUSS\" fits both \"strauß\" and \"strauss\"");
}

#[test]
fn look_ups_compare_as_the_policy_does_but_exactly_for_a_builder() {
    let schema = load(
        "version = 1\ntasks = ['Pay out']\nusers = ['Zoë']\n\
         constraints = [{ name = 'Fair load', kind = 'max-workload', max = 1 }]",
    )
    .unwrap();
    assert_eq!(schema.find_task(" pay  OUT"), Some(0));
    assert_eq!(schema.find_user("zoe\u{308}"), Some(0));
    assert_eq!(schema.find_constraint("fair LOAD"), Some(0));
    assert_eq!([schema.find_task("payout"), schema.find_user("zoe")], [None; 2]);

    let mut builder = SchemaBuilder::new(0, 1).unwrap();
    builder.name_users(vec!["Ann".into()]).unwrap();
    assert_eq!(
        ["Ann", "ann"].map(|name| builder.build().unwrap().find_user(name)),
        [Some(0), None]
    );
}

fn denying(role: &str, setting: &str) -> String {
    format!(
        "roles = ['clerk', '{role}']\nstaff = {{ other-roles = true{setting} }}\n\
         tasks.t = {{ grant.roles = ['clerk'], deny.roles = ['{role}'] }}"
    )
}

#[test]
fn a_code_page_is_read_if_stated_and_refused_if_guessed_wrong() {
    let roles: [(&str, &str, &[u8]); 6] = [
        ("Prüfer", "cp850", b"Pr\x81fer"),
        ("Prüfer", "Mac Roman", b"Pr\x9ffer"),
        ("Аудитор", "CP1251", b"\xc0\xf3\xe4\xe8\xf2\xee\xf0"),
        ("Účetní", "windows-1250", b"\xda\xe8etn\xed"),
        ("Contrôleur", "IBM437", b"Contr\x93leur"),
        ("監査", "shift_jis", b"\x8a\xc4\x8d\xb8"),
    ];
    for (role, label, bytes) in roles {
        let staff = [b"user,roles\nann,clerk\nbob,clerk;", bytes].concat();
        assert_eq!(outcomes(&denying(role, ""), &staff), ["refused"; 2], "{label}");
        let policy = denying(role, &format!(", encoding = '{label}'"));
        assert_eq!(outcomes(&policy, &staff), ["ann"; 2], "{label}");
        // The export may move to UTF-8 before the policy learns of it.
        assert_eq!(outcome(2, &policy, format!("user,roles\nann,clerk\nbob,clerk;{role}")), "ann");
    }
    assert_eq!(outcome(2, &denying("x", ", encoding = 'ebcdic'"), "user,role\nann,"), "refused");
}

#[test]
fn a_name_that_rests_on_a_guess_gets_a_warning() {
    let policy = "tasks.t.grant.roles = ['clerk']\n";
    assert_eq!(outcomes(policy, b"user,role\nJos\xe9,clerk"), ["José!"; 2]);
    assert_eq!(outcomes(policy, b"user,role,city\njo,clerk,K\xf6ln"), ["jo"; 2]);
    assert_eq!(
        outcomes(&denying("Prüfer", ""), b"user,roles\nann,clerk\nbob,Pr\xfcfer"),
        ["ann"; 2]
    );
    assert_eq!(outcomes(policy, "user,role\nJ?rg,clerk"), ["J?rg!"; 2]);
    for garbled in [&b"J\x81rgen"[..], b"J\x9frgen", b"\xc8\xe2\xe0\xed"] {
        assert_eq!(outcome(1, policy, [b"user,role\n", garbled, b",clerk"].concat()), "refused");
    }
}

#[test]
fn garbled_words_matter_only_if_a_name_rests_on_the_guess() {
    let policy = "tasks.t.grant.roles = ['clerk']\n";
    assert_eq!(outcomes(policy, b"user,role,city\njo,clerk,M\x81nchen"), ["jo"; 2]);
    assert_eq!(outcomes(policy, b"user,role,city\nJos\x82,clerk,M\x81nchen"), ["refused"; 2]);
}

#[test]
fn utf16_without_a_mark_may_start_with_any_letter() {
    for heading in ["Übung", "Имя", "一覧"] {
        let units = Vec::from_iter(format!("{heading},user,role\nx,ann,clerk\n").encode_utf16());
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes = Vec::from_iter(units.iter().copied().flat_map(order));
            assert_eq!(outcome(1, "tasks.t.grant.roles = ['clerk']", bytes), "ann", "{heading}");
        }
    }
}

#[test]
fn padding_before_a_quote_is_read_right_or_refused() {
    let policy = denying("auditor", "");
    for space in [" ", "\t", "\u{a0}", "\u{200b}"] {
        let staff = |roles| {
            format!(
                "user,role 1,role 2,\nann,clerk,\n{space}\"bob\",clerk,{space}\"{roles}\"{space}"
            )
        };
        assert_eq!(outcomes(&policy, staff("auditor")), ["ann"; 2], "{space:?}");
        assert_eq!(outcomes(&policy, staff("x,auditor")), ["refused"; 2], "{space:?}");
    }
    assert_eq!(outcome(1, &policy, "user,role,role 2,note\nbob, clerk, \"x,auditor\""), "refused");
}

#[test]
fn a_stated_delimiter_is_honoured() {
    let policy = "tasks.t.grant.roles = ['clerk']";
    for staff in ["sep=:\nuser:role\nann:clerk", "\"sep=;\"\r\nuser;role;a,name,b,c\nann;clerk;,,,"]
    {
        assert_eq!(outcomes(policy, staff), ["ann"; 2], "{staff}");
    }
}

#[test]
fn a_lone_cr_does_not_end_a_comment_among_other_line_ends() {
    let policy =
        "version = 1\nusers = ['ann', 'eve']\ntasks.t.grant = ['ann', # only ann\r'eve',\n]";
    let problem = load(policy).unwrap_err();
    assert_eq!(problem.cause(), "this line ends in a lone CR, unlike the others");
    assert_eq!((problem.line(), problem.column()), (Some(3), Some(35)));
}
