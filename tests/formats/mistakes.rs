//! The wording and the place of every error.

use crate::{load, load_with_staff, stored, transcript};
use insta::assert_snapshot;
use wsp::format::{self, Source};

#[test]
fn headers() {
    let files = [
        "",
        "Steps: 2",
        "#Steps: two",
        "#Steps: -1",
        "#Steps: 2 3",
        "#Steps: 129",
        "#Steps: 2\n",
        "#Steps: 2\n#Constraints: 0",
        "#Steps: 2\n#Users: 99999999999999999999",
        "#Steps: 2\n#Users: 3\n#Constraints: 2\nBinding-of-duty s1 s2\n",
        "#Steps: 2\n#Users: 3\n#Constraints: 0\nBinding-of-duty s1 s2\n",
        "user,role\nann,clerk",
    ];
    assert_snapshot!(transcript(&files, |file| load(file)));
}

#[test]
fn encodings() {
    let files: [&[u8]; 6] = [
        b"version = 1\ntasks = []\n\0",
        b"version = 1\ntasks = ['pr\xfcfen']",
        b"\xff\xfe#\0\n\0\0\xd8",
        b"\xff\xfe#\0S",
        b"\xff\xfe\0\0#\0\0\0",
        b"PK\x03\x04",
    ];
    let mut problems = Vec::from(files.map(|file| load(file).unwrap_err().to_string()));
    let mixed = load_with_staff("version = 1\ntasks = []", b"user\nZo\xc3\xab\nJos\xe9");
    problems.push(mixed.unwrap_err().to_string());
    assert_snapshot!(problems.join("\n"));
}

#[test]
fn keyword_rules() {
    let rules = [
        "Seperation-of-duty s1 s2",
        "Forbid s1",
        "# a comment",
        "\u{1b}[2J\u{202e}",
        "Separation-of-duty s1 s4",
        "Separation-of-duty s0 s1",
        "Separation-of-duty s1",
        "Separation-of-duty s1 s2 s3",
        "Separation-of-duty 1 2",
        "Authorisations u3 s1",
        "Authorisations u1 s1,s2",
        "Authorisations u1 s1\nAuthorisations u1 s2",
        "At-most-k s1 s2",
        "At-most-k 2",
        "One-team s1 s2",
        "One-team s1 s2 (u1 u2",
        "Assignment-dependent s1 s2 (u1)",
    ];
    let file = |rules: &str| {
        format!("#Steps: 3\n#Users: 2\n#Constraints: {}\n{rules}\n", rules.lines().count())
    };
    assert_snapshot!(transcript(&rules, |rules| load(file(rules))));
}

#[test]
fn matrix_rows_and_rules() {
    let endings = [
        "",
        "Constraints:\nsod scope 1 2",
        "user 1: 1 1",
        "user 3: 1 1",
        "user 2: 1\n",
        "user 2: 1 1 1",
        "user 2: 1 2",
        "usr 2: 1 1",
        "user 2: 1 1\nsod scope 1 2",
        "user 2: 1 1\nConstraints:",
        "user 2: 1 1\nConstraints:\nsodd scope 1 2",
        "user 2: 1 1\nConstraints:\nsod 1 2",
        "user 2: 1 1\nConstraints:\nsod scope 1 3",
        "user 2: 1 1\nConstraints:\nat mots 1 scope 1 2",
    ];
    let start = "#Steps: 2\n#Users: 2\n#Constraints: 1\nAuthorizations:\nuser 1: 1 0\n";
    assert_snapshot!(transcript(&endings, |ending| load(format!("{start}{ending}"))));
}

#[test]
fn plans() {
    let schema = load(stored("keyword.txt")).unwrap();
    let plans = [
        "",
        "unsat",
        "sat\ns1 u1",
        "sat\ns1:",
        "sat\ns9: u1",
        "sat\ns1: u0",
        "sat\ns1: u1\ns1: u1",
        r#"{"verdict": "unsat"}"#,
        r#"{"plan": {"s1": "u1", "s1": "u2"}}"#,
        r#"{"plan": {"s1": "u1"}, "plan": {"s1": "u2"}}"#,
    ];
    let read = |plan: &str| format::read_plan(&schema, Source::from_bytes("plan", plan.as_bytes()));
    assert_snapshot!(transcript(&plans, read));
}

#[test]
fn toml_policies() {
    let policies = [
        "tasks = []",
        "verison = 1",
        "version = 4\nnovelty = true",
        "version = 2\ntasks.a.formerly = 'b'",
        "version = 3\ntasks = { a.formerly = ['B'], b = {} }",
        "version = 3\nretired-tasks = ['old']\ntasks.a.formerly = ['old']",
        "version = 3\ntasks.a.skip-if-past = true",
        "version = 3\ntasks = ['a', 'b']\nconstraints = [{ kind = 'binding', tasks = ['a', 'b'], rounds = 'all' }]",
        "version = 3\ntasks = ['a', 'b']\nconstraints = [{ kind = 'separation', tasks = ['a', 'b'], rounds = 'last' }]",
        "version = 2\ntasks = ['a', 'b']\nconstraints = [{ kind = 'separation', tasks = ['a', 'b'], rounds = 'latest' }]",
        "version = 3\ntasks = ['a', 'b', 'c']\nflow.repeat = ['a', 'b', 'c']\nconstraints = [{ kind = 'separation', tasks = ['a', { some-of = ['b', 'c'] }] }]",
        "version = '1'",
        "version = 1",
        "version = 1\ntasks = [“a”]",
        "version = 1\ntasks = ['a'\nusers = []",
        "version = 1\ntasks = 'a'",
        "version = 1\ntasks = ['a', 'A ']",
        "version = 1\ntasks = ['']",
        "version = 1\n[tasks.a]\n[tasks.a]",
        "version = 1\ntasks = []\n[[constraint]]",
        "version = 1\ntasks = []\n[constraints]",
        "version = 1\n[tasks.a]\ndenny = []",
        "version = 1\nusers = ['alice']\n[tasks.a]\ndeny = ['alcie']",
        "version = 1\nusers = ['alice']\n[tasks.a]\ndeny.users = 'alice'",
        "version = 1\nroles = ['clerk']\n[tasks.a]\ngrant = ['clerk']",
        "version = 1\n[tasks.a]\ngrant.roles = ['clerk']",
        "version = 1\ntasks = []\n[roles]\na.inherits = ['b']\nb.inherits = ['c']\nc.inherits = ['b']",
        "version = 1\ntasks = []\n[users]\nann.manager = 'bob'\nbob.manager = 'ann'",
        "version = 1\ntasks = []\n[users]\nann.manager = 'ann'",
        "version = 1\ntasks = []\n[users]\nann.manager = 'anne'",
        "version = 1\ntasks = []\nattributes = ['site']\nusers.ann.sight = 'x'",
        "version = 1\ntasks = []\nattributes.site.values = ['Lyon']\nusers.ann.site = 'Lion'",
        "version = 1\ntasks = []\nattributes = ['Manager']",
        "version = 1\ntasks = []\nusers = ['ann']\nrelations.r.pairs = [['ann']]",
        "version = 1\ntasks = []\nstaff.file = 'staff.csv'",
        "version = 1\ntasks = []\n[staff]",
        "version = 1\ntasks = []\nstaff.columns.user = false",
    ];
    assert_snapshot!(transcript(&policies, |policy| load(policy)));
}

#[test]
fn constraints() {
    let start = "version = 1\nattributes = ['site']\nusers = ['ann']\n\
                 tasks = { request.grant = ['ann'], approve = {}, pay = {} }\n[[constraints]]\n";
    let constraints = [
        "tasks = ['request', 'pay']",
        "knid = 'binding'",
        "kind = 'seperation'",
        "kind = 'rotation'",
        "kind = 'binding'\ntask = ['request', 'pay']",
        "kind = 'binding'\ntasks = ['request', 'aprove']",
        "kind = 'binding'\ntasks = ['request']",
        "kind = 'binding'\ntasks = ['pay', 'pay']",
        "kind = 'binding'\ntasks = ['pay', ['request', 'approve']]",
        "kind = 'binding'\ntasks = ['pay', { some-of = [] }]",
        "kind = 'binding'\ntasks = ['pay', { some-of = ['request', 'pay'] }]",
        "kind = 'same-attribute'\nattribute = 'site'\ntasks = [{ some-of = ['approve', 'pay'] }, 'pay']",
        "kind = 'assignment-dependent'\nif-task = 'pay'\nthen-task = 'pay'",
        "kind = 'at-most-users'\ntasks = ['pay']",
        "kind = 'max-workload'\nmax = -1",
        "kind = 'max-workload'\nmax = 1\nname = 'x'\n[[constraints]]\nkind = 'max-workload'\nmax = 2\nname = 'x'",
        "kind = 'tasks-per-user'\ntasks = ['pay']\nmin = 3\nmax = 2",
        "kind = 'same-attribute'\nattribute = 'sites'\ntasks = ['approve', 'pay']",
        "kind = 'same-attribute'\nattribute = 'site'\ntasks = ['request', 'pay']",
        "kind = 'related'\nrelation = 'mentor'\ntasks = ['request', 'pay']",
        "kind = 'table'\ntasks = ['request', 'pay']\nrows = [['ann']]",
    ];
    assert_snapshot!(transcript(&constraints, |rest| load(format!("{start}{rest}"))));
}

#[test]
fn json_policies() {
    let endings = [
        "\"tasks\": [\"a\",]}",
        "\"tasks\": [\"a\"]",
        "// the tasks\n\"tasks\": []}",
        "\"tasks\": []} {}",
        "\"tasks\": [\"\\ud800\"]}",
        "\"tasks\": [7]}",
        "\"tasks\": [],\n\"constriants\": []}",
        "\"tasks\": [], \"constraints\": [],\n\"constraints\": []}",
        "\"tasks\": {\"a\": {},\n\"\\u0061\": {}}}",
        "\"users\": [\"alice\"],\n\"tasks\": {\"a\": {\"deny\": [\"alcie\"]}}}",
        "\"tasks\": [], \"constraints\": [\n{\"kind\": \"max-workload\", \"max\": 1.5}]}",
    ];
    assert_snapshot!(transcript(&endings, |ending| load(format!("{{\"version\": 1,\n{ending}"))));
}

#[test]
fn staff_lists() {
    let policy = "version = 1\ntasks = ['a', 'b']\nroles = ['clerk']\nattributes = ['site']\n\
                  users = ['root']\n[[constraints]]\nkind = 'any-superior'\nsubordinate = 'a'\nsuperior = 'b'";
    let lists = [
        "\n,,\n",
        "user,role,site",
        "Our staff\nperson;role;site\nann;clerk;x",
        "user,rolse,site\nann,clerk,x",
        "user,role\nann,clerk",
        "user,role,site,Site\nann,clerk,x,y",
        "user,role,site\nann,clerk,x",
        "user,role,site\nann,clrek,x",
        "user,role,site\n,clerk,x",
        "user,role,site\nann,clerk",
        "user,role,site\nann,clerk,clerk,",
        "user,role,site\nann,clerk,x\nann,clerk,y",
        "user,role,site\nann,clerk,x\nAnn,clerk,x",
        "user,role,site\nroot,clerk,x",
        "user,role,site\nann,clerk,\"x\nbob,clerk,y",
        "user,role,site\nann,clerk,\"x\nbob,clerk,\"y\"",
        "user,role,site\nN/A,clerk,x\nN/A,clerk,y",
        "user,role,site\nann, \"clerk,x\"",
        "<?xml version=\"1.0\"?>",
        "user,role,site,manager\nann,,x,bob\nbob,,x,ann",
    ];
    assert_snapshot!(transcript(&lists, |list| load_with_staff(policy, list)));
}
