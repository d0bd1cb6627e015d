//! Groups by attribute, exceptions, near superiors and exclusive roles.

use crate::{load, load_with_staff, outcome, transcript};
use wsp::{FindingKind, Solver};

const STAFF: &str = "user,roles,site,limit,active
ann,clerk,Oslo,500,yes
bob,lead,Rome,10000,yes
cy,auditor,oslo,250000.50,yes
dee,lead,,,yes
eli,clerk,,,no
";
const HEAD: &str = "attributes = ['site', 'limit']
staff = {}
roles = { clerk = {}, auditor = {}, lead.inherits = ['clerk'] }
";

fn who(task: &str) -> String {
    let [first, second] =
        [1, 2].map(|version| outcome(version, &format!("{HEAD}[tasks.t]\n{task}"), STAFF));
    // Version 1 does not read the status, and warns of it.
    assert_eq!(first.replace(" eli", "").trim_end_matches('!'), second.trim_end_matches('!'));
    second
}

#[test]
fn who_is_in_a_group() {
    for (task, expected) in [
        ("grant = 'everyone'", "ann bob cy dee"),
        ("grant = ' Everyone'", "ann bob cy dee"),
        ("grant = { everyone = true, except.roles = ['clerk'] }", "cy"),
        ("grant = { everyone = false, users = ['bob'] }", "bob"),
        (
            "grant = { roles = ['clerk'], except = { roles = ['lead'], except = ['dee'] } }",
            "ann dee",
        ),
        ("grant.where.site = 'OSLO'", "ann cy"),
        ("grant.where.site = ['Rome', 'Paris']", "bob"),
        ("grant.where.site = { one-of = 'Rome', missing = true }", "bob dee"),
        ("grant.where.site.missing = true", "dee"),
        ("grant.where.limit = 500", "ann"),
        ("grant.where.limit.at-least = 10_000", "bob cy"),
        ("grant.where.limit.at-most = 250000.25", "ann bob"),
        ("grant.where.limit = { at-least = 501, at-most = 1e4 }", "bob"),
        ("grant.where = { site = 'Oslo', limit.at-least = 1000 }", "cy"),
        ("grant = { roles = ['clerk'], users = ['cy'], where.site = 'Oslo' }", "ann cy"),
        ("grant = 'everyone'\ndeny = 'everyone'", ""),
    ] {
        assert_eq!(who(task), expected, "{task}");
    }
}

#[test]
fn a_restriction_that_somebody_may_escape_warns() {
    for (task, expected) in [
        ("deny.where.site = 'Oslo'", "bob dee!"),
        ("deny.where.site = { one-of = ['Oslo'], missing = false }", "bob dee"),
        ("deny.where.site = { one-of = ['Oslo'], missing = true }", "bob"),
        ("deny = { roles = ['auditor'], where.site = 'Oslo' }", "ann bob dee"),
        ("deny.where.site = { one-of = ['Olso'], missing = true }", "ann bob cy!"),
        ("deny = { users = ['ann', 'bob'], where.site = 'Oslo' }", "bob cy dee!"),
        ("deny.where.limit = { one-of = [500, '250000,5'], missing = false }", "bob cy dee!!"),
        ("deny.where.limit.at-most = 9999", "bob cy dee!"),
        ("deny = { everyone = true, except.where.site = 'Oslo' }", "ann cy"),
    ] {
        assert_eq!(who(&format!("grant = 'everyone'\n{task}")), expected, "{task}");
    }
    assert_eq!(who("grant = { everyone = true, except.where.site = 'Oslo' }"), "bob dee!");
}

#[test]
fn a_role_named_everyone_is_told_apart() {
    let who = |grant| {
        outcome(
            2,
            &format!("staff = {{}}\ntasks.t.grant = {grant}"),
            "user,roles\nann,Everyone\nbob,",
        )
    };
    assert_eq!(
        ["'everyone'", "{ everyone = true }", "{ roles = ['everyone'] }"].map(who),
        ["ann bob!", "ann bob", "ann"]
    );
}

#[test]
fn amounts_read_as_exports_write_them() {
    let is_ten_thousand = |mark: &str, amount: &str| {
        let policy = format!(
            "staff = {{}}\nattributes.limit = {{ {mark} }}\ntasks.t.grant.where.limit = {{ at-least = 10000, at-most = 10000.5 }}"
        );
        outcome(2, &policy, format!("user,limit\nann,\"{amount}\""))
    };
    for amount in [
        "10000",
        "010000",
        "10000.0",
        "10000,5",
        "10 000",
        "10\u{a0}000,50",
        "10'000",
        "10,000.50",
        "10.000,50",
    ] {
        assert_eq!(is_ten_thousand("", amount), "ann", "{amount}");
    }
    for amount in ["-10000", "1,000,000", "10,00,000", "9999.99", "N/A", ""] {
        assert_eq!(is_ten_thousand("", amount), "", "{amount}");
    }
    for amount in
        ["10,000", "10.000", "$10000", "10k", "1E+04", "unlimited", "1,0,000", "1234567890123456"]
    {
        assert_eq!(is_ten_thousand("", amount), "refused", "{amount}");
    }
    assert_eq!(
        ["10,000", "10.000"].map(|it| is_ten_thousand("decimal-mark = '.'", it)),
        ["ann", ""]
    );
    assert_eq!(
        ["10,000", "10.000"].map(|it| is_ten_thousand("decimal-mark = ','", it)),
        ["", "ann"]
    );
}

#[test]
fn constraints_take_the_same_groups() {
    let policy = format!(
        "version = 2\n{HEAD}tasks = {{ a.grant = 'everyone', b.grant = 'everyone' }}
        [[constraints]]
        kind = 'assignment-dependent'
        if-task = 'a'
        if-users = {{ everyone = true, except = ['ann'] }}
        then-task = 'b'
        then-users.where.limit.at-least = 20000"
    );
    let sentence = load_with_staff(policy, STAFF).unwrap().constraint_sentence(0).unwrap();
    assert_eq!(sentence, "if a is done by bob, cy, dee or eli, b must be done by cy");
}

#[test]
fn exclusive_roles_count_inheritance_and_leave_out_leavers() {
    let conflicts = |sets: &str| {
        let staff = "user,roles,site,limit,active\nann,clerk;auditor,,,yes\nbob,lead;auditor,,,yes\ncy,lead,,,yes\ndee,clerk;auditor,,,no";
        let policy =
            format!("version = 2\nexclusive-roles = {sets}\n{HEAD}tasks.t.grant = 'everyone'");
        let audit = Solver::new(&load_with_staff(policy, staff).unwrap()).unwrap().audit().unwrap();
        assert!(audit.findings.iter().all(|it| it.kind == FindingKind::ExclusiveRoles));
        Vec::from_iter(audit.findings.into_iter().map(|it| it.users))
    };
    assert_eq!(conflicts("[['clerk', 'auditor']]"), [[0, 1]]);
    assert_eq!(conflicts("['clerk', 'auditor']"), [[0, 1]]);
    assert_eq!(conflicts("[['clerk', 'auditor'], ['Auditor', 'Clerk']]"), [[0, 1]]);
    assert_eq!(conflicts("[['lead', 'auditor']]"), [[1]]);
    assert_eq!(conflicts("[['clerk', 'auditor', 'lead']]"), [[0], [1], [2]]);
    assert!(conflicts("[]").is_empty());
}

#[test]
fn mistakes() {
    let head =
        "version = 2\nroles = ['x', 'y']\nattributes = { site.values = ['Oslo'], limit = {} }
users = { ann.limit = '1,500', bob.roles = ['x', 'y'] }\n";
    let above = "tasks = ['a', 'b']\nconstraints = [{ kind = 'any-superior', subordinate = 'a', superior = 'b', within = 0 }]";
    let inputs = [
        "tasks.t.grant = 'everybody'",
        "tasks.t.grant = { everyone = true, roles = ['x'] }",
        "tasks.t.grant.except = ['ann']",
        "tasks.t.grant.where = {}",
        "tasks.t.grant.where.sites = 'Oslo'",
        "tasks.t.grant.where.site = 'Olso'",
        "tasks.t.grant.where.site = ''",
        "tasks.t.grant.where.site = {}",
        "tasks.t.grant.where = { site = 'Oslo', Site = 'Oslo' }",
        "tasks.t.grant.where.site.at-least = 1",
        "tasks.t.grant.where.limit.at-lest = 1",
        "tasks.t.grant.where.limit.at-least = '1'",
        "tasks.t.grant.where.limit.at-least = nan",
        "tasks.t.grant.where.limit = { at-least = 2, at-most = 1 }",
        "tasks.t.grant.where.limit.at-least = 1000",
        "tasks.t.grant.where.limit.at-least = 10.000",
        "tasks.t.grant = { everyone = false, where.site = 'Oslo' }",
        "tasks.t.starts = 'yes'",
        "tasks = ['t']\nexclusive-roles = [['x']]",
        "tasks = ['t']\nexclusive-roles = [['x', 'X']]",
        "tasks = ['t']\nexclusive-roles = [['x', 'z']]",
        above,
    ];
    insta::assert_snapshot!(transcript(&inputs, |input| load(format!("{head}{input}"))));
}
