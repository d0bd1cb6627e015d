//! Who is who in a staff list: identities, managers and accounts that are not in use.

use crate::{authorized, load, load_with_staff, managers, outcome, outcomes};
use wsp::{Case, Decision, Denial, Solver};

const CLERKS: &str = "tasks.t.grant.roles = ['clerk']\n";

#[test]
fn two_people_never_become_one_user() {
    for heading in [
        "mail",
        "Work Email",
        "objectGUID",
        "Employee #",
        "profile.login",
        "UPN",
        "SID",
        "Email ID",
        "Emp #",
        "Payroll ID",
        "uuid",
    ] {
        let staff = format!("User name,{heading},role\nJo Li,a1,clerk\nJo Li,,\nJo Li,a2,temp");
        assert_eq!(outcomes(CLERKS, &staff), ["refused"; 2], "{heading}");
        assert_eq!(outcomes(CLERKS, staff.replace("a2", "A1")), ["Jo Li"; 2]);
        assert_eq!(outcomes(CLERKS, staff.replace("a2", "N/A")), ["Jo Li"; 2]);
        assert_eq!(
            outcomes(&format!("{CLERKS}staff.ignore = ['{heading}']"), &staff),
            ["Jo Li"; 2]
        );
    }
    let named = format!("{CLERKS}staff.columns.user = 'displayName'");
    assert_eq!(outcomes(&named, "displayName,id,role\nJo,a1,clerk\nJo,a2,"), ["refused"; 2]);
    // Every column counts, not only the first.
    assert_eq!(
        outcomes(CLERKS, "login,email,objectId,role\nj,j@x,a,clerk\nj,j@x,b,"),
        ["refused"; 2]
    );
    let two_names = "Employee ID,First name,Last name,role\n7,Jo,Li,clerk\n7,Al,Li,";
    assert_eq!(outcomes(CLERKS, two_names), ["7!", "refused"]);
}

#[test]
fn one_person_never_becomes_two_users() {
    let staff = |heading, status| {
        format!("login,{heading},status,role\njo,7,active,clerk\njo-adm,7,{status},clerk")
    };
    assert_eq!(outcomes(CLERKS, staff("employeeID", "active")), ["refused"; 2]);
    assert_eq!(outcomes(CLERKS, staff("mail", "active")), ["jo jo-adm!", "refused"]);
    assert_eq!(outcome(2, CLERKS, staff("employeeID", "inactive")), "jo!");
    assert_eq!(outcomes(CLERKS, staff("displayName", "active")), ["jo jo-adm"; 2]);
    for nothing in ["0", "-", "NULL", "n/a", ""] {
        let staff = staff("employeeID", "active").replace('7', nothing);
        assert_eq!(outcomes(CLERKS, staff), ["jo jo-adm"; 2], "{nothing}");
    }
}

#[test]
fn a_placeholder_is_not_an_id() {
    for nothing in ["N/A", "#N/A", "NULL", "(none)", "--", "TBD", "1.23E+11", "", "\u{3164}"] {
        let staff = format!("ID,role\n1,clerk\n{nothing},temp\n{nothing},cook");
        assert_eq!(outcomes(CLERKS, staff), ["refused"; 2]);
        let staff = format!("ID,email,role\n1,a@x,clerk\n{nothing},b@x,temp\n{nothing},c@x,cook");
        assert_eq!(outcomes(CLERKS, staff), ["a@x!"; 2], "{nothing}");
    }
    assert_eq!(
        outcomes(CLERKS, "user,role\nNa,clerk\nnan,clerk\nblank,clerk\n0,clerk"),
        ["Na nan blank 0"; 2]
    );
}

#[test]
fn version_1_keeps_a_placeholder_that_pools_nobody() {
    let staff = "user,email,role\nJB,j@x,clerk\nNA,n@x,clerk";
    assert_eq!(outcomes(CLERKS, staff), ["JB NA!", "j@x n@x!"]);
    assert_eq!(outcomes(CLERKS, "user,role\nNA,clerk"), ["NA!", "refused"]);
    assert_eq!(outcomes(CLERKS, "user,role\n,clerk"), ["refused"; 2]);
}

#[test]
fn version_1_only_warns_where_the_list_may_be_right() {
    for (staff, first) in [
        ("user,Email,role\nann,shop@x,clerk\nbob,shop@x,clerk", "ann bob!"),
        ("user,Employee ID,role\nann,9999,clerk\nbob,9999,clerk", "ann bob!"),
        ("user,Employee ID,role\nann,Contractor,clerk\nbob,Contractor,clerk", "ann bob!"),
        ("Employee ID,mail,role\n1,a@x,clerk\n1,a2@x,temp", "1!"),
        ("user,GUID,role\nann,a-1,clerk\nann,a-2,temp", "ann!"),
        ("Employee ID,Name,mail,role\nnew,Ann,a@x,clerk\nnew,Bob,b@x,temp", "refused"),
    ] {
        assert_eq!(outcomes(CLERKS, staff), [first, "refused"], "{staff}");
    }
}

#[test]
fn version_1_keeps_the_column_of_users_that_it_documents() {
    let staff = "Email Address [Required],Employee ID,role\na@x,1,clerk";
    assert_eq!(outcomes(CLERKS, staff), ["1", "a@x"]);
    assert_eq!(outcomes(CLERKS, "mail,name,role\na@x,Ann,clerk"), ["Ann", "a@x"]);
}

#[test]
fn a_row_of_data_is_not_taken_for_the_header() {
    let policy = "tasks.t.grant = ['a@x']";
    assert_eq!(outcomes(policy, "mail,kind\na@x,user\nb@x,user|name|title|status"), ["a@x"; 2]);
}

#[test]
fn a_group_is_not_a_person() {
    let staff = "sAMAccountName,objectClass,role\nann,user,clerk\nteam,top;group,clerk";
    assert_eq!(outcomes(CLERKS, staff), ["ann team!", "refused"]);
}

fn lines(version: u32, staff: &str) -> String {
    let policy = format!(
        "version = {version}\ntasks = ['t', 'u']\n\
         constraints = [{{ kind = 'direct-manager', subordinate = 't', superior = 'u' }}]"
    );
    load_with_staff(policy, staff).map_or_else(
        |problem| problem.cause().to_owned(),
        |schema| managers(&schema) + &"!".repeat(schema.warnings().len()),
    )
}

#[test]
fn a_manager_may_be_named_by_anything_that_identifies_people() {
    let staff = |manager: &str| {
        format!(
            "login,mail,Employee ID,DN,First name,Last name,Manager\n\
             ann,a@x,1,\"CN=Ann,DC=x\",Ann,Berg,\"{manager}\"\nbob,b@x,2,\"CN=Diaz\\, Bob,DC=x\",Bob,Diaz,"
        )
    };
    for version in [1, 2] {
        for manager in [
            "BOB",
            "B@x",
            "2",
            "2.0",
            "cn=diaz\\2c bob, dc=X",
            "Bob Diaz",
            "Diaz, Bob",
            "Rob (2)",
            "Bob <b@x>",
        ] {
            assert_eq!(lines(version, &staff(manager)), "ann>bob", "{manager}");
        }
        for outsider in ["bobb", "CN=Bob Diaz,DC=y", "Bob Diaz (9)"] {
            assert_eq!(lines(version, &staff(outsider)), "!", "{outsider}");
        }
        for nobody in ["N/A", "NO_MANAGER", "ann", "0"] {
            assert_eq!(lines(version, &staff(nobody)), "", "{nobody}");
        }
        assert!(lines(version, &staff("Ann Berg (2)")).contains("fits both"));
    }
    assert_eq!(lines(2, "login,Name,Manager\nann,Ann,\"CN=Bob D,DC=x\"\nbob,Bob D,"), "ann>bob");
}

#[test]
fn a_manager_who_fits_two_people_is_refused() {
    let staff = "login,Name,Manager,Manager ID\nann,Ann,Jo Li,\nj1,Jo Li,,\nj2,Jo Li,,";
    assert_eq!(lines(1, staff), "manager \"Jo Li\" fits both \"j1\" and \"j2\"");
    assert_eq!(lines(1, &staff.replace("Ann,Jo Li,", "Ann,Jo Li,j2")), "ann>j2");
    assert!(lines(1, "user,manager\nann,STRAUSS\nstrauß,\nstrauss,").contains("fits both"));
    assert_eq!(
        lines(1, "user,manager\nstrauß,\nstrauss,\na,strauß\nb,strauss"),
        "a>strauß b>strauss"
    );

    let numbers = "User ID,Employee ID,Manager\n1,2,\n2,1,\n3,3,1";
    assert_eq!(lines(1, numbers), "3>1!");
    assert!(lines(2, numbers).contains("fits both"));
    let rivals = "user,Manager,Manager ID\nann,bob,cy\nbob,,\ncy,,";
    assert_eq!(lines(1, rivals), "ann>bob!");
    assert!(lines(2, rivals).contains("different managers"));
}

#[test]
fn a_supervisor_stands_in_only_for_an_empty_column_of_managers_in_version_1() {
    assert_eq!(lines(1, "user,Manager,Supervisor\nann,bob,\nbob,,\ncy,,ann"), "ann>bob");
    assert_eq!(lines(1, "user,Manager,Supervisor\nann,,\ncy,,ann"), "cy>ann");
}

#[test]
fn further_columns_of_managers_do_not_get_a_version_1_list_refused() {
    let cycle = "user,Manager,Manager ID\nann,bob,\nbob,,ann";
    let two_names = "user,Manager,Manager name\nann,bob,Bob\nann,bob,Robert\nbob,,";
    for (staff, cause) in [(cycle, "cycle"), (two_names, "earlier row")] {
        assert!(lines(1, staff).starts_with("ann>bob!"), "{staff}");
        assert!(lines(2, staff).contains(cause));
    }
    let filled = "user,Manager,Manager ID\nann,bob,\nbob,,\ncy,,ann";
    assert_eq!([1, 2].map(|it| lines(it, filled)), ["ann>bob cy>ann!", "ann>bob cy>ann"]);
}

#[test]
fn a_manager_is_found_among_names_that_are_written_last_name_first() {
    let staff = "login,Name,Manager\nann,\"Berg, Ann\",Bob Diaz\nbob,\"Diaz, Bob\",";
    assert_eq!(lines(2, staff), "ann>bob");
}

#[test]
fn a_manager_outside_the_list_is_not_mistaken_for_someone_in_it() {
    assert_eq!(lines(2, "login,Name,Manager,Manager ID\nann,Ann,Jo Li,j9\nj1,Jo Li,,"), "!");
    let staff = "login,ID,Employee ID,Manager\nann,1,71,72\nbob,2,72,3\ncy,3,73,";
    assert!(lines(2, staff).contains("different headings"));
}

#[test]
fn managers_that_no_rule_uses_are_not_read() {
    let staff = "user,role,manager\nann,clerk,bob\nbob,clerk,ann\nbob,temp,cy";
    assert_eq!(outcomes(CLERKS, staff), ["ann bob"; 2]);
}

#[test]
fn a_disabled_account_may_do_nothing() {
    for (heading, on, off) in [
        ("Enabled", "TRUE", "False"),
        ("Active?", "Y", "n"),
        ("is_active", "1", "0"),
        ("Account status", "Password expired", "LOCKED_OUT"),
        ("Employee Status", "Active", "On leave"),
        ("suspended", "", "True"),
        ("Active (Y/N)", "Y", "N"),
        ("Is Account Enabled", "1", "0"),
        ("Sign-in status", "Allowed", "Blocked"),
        ("nsAccountLock", "", "true"),
        ("Block credential", "False", "True"),
        ("Block sign in (Yes/No) [accountEnabled] Required", "No", "Yes"),
        ("userAccountControl", "66048", "66050"),
    ] {
        let staff = format!("user,role,{heading}\nann,clerk,{on}\nbob,clerk,{off}");
        assert_eq!(outcomes(CLERKS, &staff), ["ann bob!", "ann"], "{heading}");
        assert_eq!(outcomes(&format!("{CLERKS}staff.status = {{}}"), &staff), ["ann"; 2]);
        assert_eq!(
            outcomes(&format!("{CLERKS}staff.ignore = ['{heading}']"), &staff),
            ["ann bob"; 2]
        );
    }
    assert_eq!(outcome(2, CLERKS, "user,role,Enabled,Status\nann,clerk,True,Terminated"), "");
}

#[test]
fn a_status_in_doubt_is_refused_until_the_policy_settles_it() {
    for value in ["garden leave", "", "2"] {
        let staff = format!("user,role,status\nann,clerk,active\nbob,clerk,{value}");
        assert_eq!(outcomes(CLERKS, &staff), ["ann bob!", "refused"], "{value}");
        let with = |key| outcome(2, &format!("{CLERKS}staff.status.{key} = ['{value}']"), &staff);
        assert_eq!([with("active"), with("inactive")], ["ann bob", "ann"]);
    }
    let policy =
        format!("{CLERKS}staff.status = {{ column = 'Stand', active = [3], inactive = [0] }}");
    assert_eq!(outcomes(&policy, "user,role,Stand\nann,clerk,3\nbob,clerk,0"), ["ann"; 2]);
    assert_eq!(outcome(2, CLERKS, "user,role,active\nann,clerk,no\nann,temp,yes"), "refused");
}

#[test]
fn the_code_for_terminated_is_not_taken_for_true() {
    let policy = format!("{CLERKS}staff.status.active = ['A']");
    assert_eq!(outcomes(&policy, "user,role,Status\nann,clerk,A\nbob,clerk,T"), ["refused"; 2]);
    assert_eq!(outcome(2, CLERKS, "user,role,Status\nann,clerk,t\nbob,clerk,f"), "ann");
}

#[test]
fn t_is_true_only_among_truth_values() {
    let staff = |heading, other| format!("user,role,{heading}\nann,clerk,T\nbob,clerk,{other}");
    for (heading, other, expected) in [
        ("Status", "Active", "refused"),
        ("Status", "T", "refused"),
        ("Enabled", "Active", "refused"),
        ("Status", "F\ncy,clerk,Active", "refused"),
        ("Status", "no", "ann"),
        ("Enabled", "T", "ann bob"),
        ("Terminated", "F", "bob"),
    ] {
        assert_eq!(outcome(2, CLERKS, staff(heading, other)), expected, "{heading} {other}");
    }
    let with =
        |key| outcome(2, &format!("{CLERKS}staff.status.{key} = ['T']"), staff("Status", "Active"));
    assert_eq!([with("active"), with("inactive")], ["ann bob", "bob"]);
    assert_eq!(
        outcome(2, CLERKS, "user,role,Status,Enabled\nann,clerk,Active,1\nbob,clerk,T,0"),
        "ann"
    );
}

#[test]
fn a_word_that_may_describe_a_lock_is_refused() {
    let staff = |heading, value| format!("user,role,{heading}\nann,clerk,no\nbob,clerk,{value}");
    for heading in ["Locked", "Account blocked", "On leave", "Suspended"] {
        for value in ["active", "Enabled", "temporary", "inactive", "expired"] {
            assert_eq!(outcome(2, CLERKS, staff(heading, value)), "refused", "{heading} {value}");
        }
        assert_eq!(outcome(2, CLERKS, staff(heading, "locked")), "ann");
    }
    let disabled = |value| outcome(2, CLERKS, staff("Disabled", value));
    assert_eq!(["Enabled", "Disabled", "permanent"].map(disabled), ["ann bob", "ann", "refused"]);
    let policy = format!("{CLERKS}staff.status.inactive = ['active']");
    assert_eq!(outcome(2, &policy, staff("Locked", "active")), "ann");
}

#[test]
fn a_column_of_status_codes_gets_a_warning() {
    let staff = |heading, code| format!("user,role,{heading}\nann,clerk,A\nbob,clerk,{code}");
    for heading in ["Status Code", "EMPL_STATUS", "Employee Status ID", "HR Status"] {
        for code in ["T", "R", "0", "Withdrawn"] {
            assert_eq!(outcome(2, CLERKS, staff(heading, code)), "ann bob!", "{heading} {code}");
        }
        assert_eq!(outcome(2, CLERKS, staff(heading, "Active")), "ann bob");
        let settings =
            format!("staff.status = {{ column = '{heading}', active = ['A'], inactive = ['T'] }}");
        assert_eq!(outcome(2, &format!("{CLERKS}{settings}"), staff(heading, "T")), "ann");
    }
    assert_eq!(outcome(2, CLERKS, staff("Job status", "T")), "ann bob!");
    assert_eq!(outcome(2, CLERKS, staff("Marital status", "D")), "ann bob");
}

#[test]
fn a_status_under_an_unusual_heading_gets_a_warning() {
    for heading in ["State", "Job Status", "lifecycleState"] {
        let staff = |value| format!("user,role,{heading}\nann,clerk,{value}");
        assert_eq!(outcomes(CLERKS, staff("Terminated")), ["ann!"; 2], "{heading}");
        assert_eq!(outcomes(CLERKS, staff("Ohio")), ["ann"; 2]);
        let policy = format!("{CLERKS}staff.status.column = '{heading}'");
        assert_eq!(outcomes(&policy, staff("Terminated")), [""; 2]);
    }
}

#[test]
fn an_end_date_is_not_passed_over_in_silence() {
    for heading in ["End date", "Valid to", "AccountExpirationDate", "Termination Date"] {
        let staff = |date| format!("user,role,{heading}\nann,clerk,{date}\nbob,clerk,{date}");
        assert_eq!(outcomes(CLERKS, staff("30.06.2021")), ["ann bob!"; 2], "{heading}");
        for end in ["yes", "X", "June", "see HR"] {
            assert_eq!(outcomes(CLERKS, staff(end)), ["ann bob!"; 2], "{end}");
        }
        for never in ["9999-12-31", "0000-00-00", "Never", "no", "open-ended", "N/A"] {
            assert_eq!(outcomes(CLERKS, staff(never)), ["ann bob"; 2], "{never}");
        }
    }
}

#[test]
fn a_leaver_stays_known_in_history() {
    let schema = load(
        "version = 2\nusers = { ann = { active = false }, bob = { active = true } }\n\
         tasks = { a.grant = ['ann', 'bob'], b.grant = ['ann', 'bob'] }\n\
         constraints = [{ kind = 'separation', tasks = ['a', 'b'] }]",
    )
    .unwrap();
    let (mut solver, mut case) = (Solver::new(&schema).unwrap(), Case::new(&schema).unwrap());
    case.record(0, schema.find_user("ann").unwrap()).unwrap();
    assert_eq!(solver.decide(&mut case, 1, 0), Ok(Decision::Deny(Denial::NotAuthorized)));
    assert_eq!(solver.decide(&mut case, 1, 1), Ok(Decision::Allow));
}

#[test]
fn version_1_keeps_an_attribute_named_active() {
    let rest = "attributes = ['active']\nusers.ann.active = 'no'\ntasks.t.grant = ['ann']";
    assert_eq!(authorized(&load(format!("version = 1\n{rest}")).unwrap(), "t"), "ann");
    assert!(load(format!("version = 2\n{rest}")).unwrap_err().cause().contains("cannot be named"));
}
