//! What a staff list means.

use crate::{authorized, load_with_staff};

const POLICY: &str = "version = 1\nroles = ['clerk', 'temp', 'Buyer, senior']\n\
                      tasks.t = { grant.roles = ['clerk', 'Buyer, senior'], deny.roles = ['temp'] }\n";

fn who_may(policy: &str, staff: &str) -> String {
    authorized(&load_with_staff(policy, staff).expect(staff), "t")
}

#[test]
fn roles_come_one_a_row_or_one_a_column_or_all_in_a_cell() {
    for staff in [
        "user,role\nann,clerk\nbob,clerk\ncy,\nbob,temp",
        "Login,Role 1,Role 2\nann,,clerk\nbob,clerk,temp\ncy,,",
        "userPrincipalName,Name,Role #1,Role #2,Role ID,Controle\nann,A,,clerk,,\nbob,B,clerk,temp,,",
        "E-mail,Roles\nann,clerk;\nbob,clerk; temp\ncy,",
        "User name;Role(s)\nann;clerk\nbob;clerk,temp\ncy;",
        "user\troles\nann\tclerk\nbob\t\"clerk\ntemp\"\ncy\t",
        "user,roles\nann,\"Buyer, senior\"\nbob,temp|clerk",
    ] {
        assert_eq!(who_may(POLICY, staff), "ann", "{staff}");
    }
}

#[test]
fn a_login_is_preferred_to_a_name_that_two_people_may_share() {
    assert_eq!(who_may(POLICY, "Name,Login,Role\nJo Li,jl1,clerk\nJo Li,jl2,"), "jl1");
}

#[test]
fn the_list_defines_the_roles_of_a_policy_that_declares_none() {
    let policy = "version = 1\ntasks.t.grant.roles = ['clerk']";
    assert_eq!(who_may(policy, "user,role\nann,clerk\nbob,cook"), "ann");
}

#[test]
fn separators_can_be_turned_off() {
    let policy = format!("{POLICY}staff = {{ other-roles = true, role-separators = '' }}");
    assert_eq!(who_may(&policy, "user,role\nann,clerk\nbob,\"clerk, retired\""), "ann");
}

#[test]
fn a_column_can_be_left_unread() {
    let policy = "version = 1\nroles = []\ntasks.t.grant = ['ann']\n\
                  staff.columns = { roles = false, manager = false }";
    assert_eq!(who_may(policy, "user,manager\nann,Dr Unlisted"), "ann");
}

#[test]
fn a_problem_names_the_staff_list_and_counts_characters() {
    let problem = load_with_staff(POLICY, "Staff\n\nuser,role\n承認者,clerc").unwrap_err();
    assert_eq!(problem.source_name(), Some("staff.csv"));
    assert_eq!((problem.line(), problem.column()), (Some(4), Some(5)));
}

fn refusal(policy: &str, staff: &str) -> String {
    load_with_staff(policy, staff).expect_err(staff).cause().to_owned()
}

#[test]
fn a_further_column_of_roles_is_not_passed_over() {
    for heading in ["Additional roles", "secondaryRole", "Role (acting)", "OTHER_ROLE_1", "Rloe 2"]
    {
        let staff = format!("user,role,{heading}\nann,clerk,\nbob,clerk,temp");
        assert_eq!(refusal(POLICY, &staff), format!("the column \"{heading}\" may hold roles too"));
        let naming = |headings: &str| format!("{POLICY}staff.columns.roles = {headings}");
        assert_eq!(who_may(&naming(&format!("['role', '{heading}']")), &staff), "ann");
        assert_eq!(who_may(&naming("'role'"), &staff), "ann bob");
    }
    let policy = format!("{POLICY}attributes = ['job role']");
    assert_eq!(who_may(&policy, "user,role,Job role\nann,clerk,cook"), "ann");
}

#[test]
fn row_numbers_do_not_make_two_people_of_one() {
    let staff = "id,email,role\n1,ann@x,clerk\n2,bob@x,clerk\n3,bob@x,temp";
    assert_eq!(refusal(POLICY, staff), "an earlier row has the same \"email\", but another \"id\"");
    assert_eq!(who_may(&format!("{POLICY}staff.columns.user = 'email'"), staff), "ann@x");
    assert_eq!(who_may(POLICY, &staff.replace('3', "2")), "1");
}

#[test]
fn a_shared_name_does_not_make_one_person_of_two() {
    let staff = "User name,User ID,Role\nJo Li,j1,clerk\nJo Li,j2,";
    assert!(refusal(POLICY, staff).ends_with("same \"User name\", but another \"User ID\""));
    assert_eq!(who_may(POLICY, &staff.replace("j2", "J1")), "Jo Li");
}

#[test]
fn a_restriction_does_not_rest_on_unchecked_roles() {
    let staff = "user,role\nann,clerk;temp\nbob,clerk;tmep";
    let denial = "version = 1\ntasks.t = { grant.roles = ['clerk'], deny.roles = ['temp'] }\n";
    let rule = "version = 1\ntasks = ['t', 'u']\nconstraints = [{ kind = 'assignment-dependent', \
                if-task = 't', if-users.roles = ['temp'], then-task = 'u', then-users = [] }]";
    for policy in [denial, rule] {
        assert!(refusal(policy, staff).starts_with("a misspelling of \"temp\""));
    }
    assert_eq!(who_may(&format!("{denial}staff.other-roles = true"), staff), "bob");
}

#[test]
fn a_declared_role_is_not_split_into_other_roles() {
    let policy = format!("{POLICY}staff.other-roles = true\n");
    let staff = "user,role\nann,\"cook;Buyer, senior\"";
    assert_eq!(refusal(&policy, staff), "role \"Buyer, senior\" has a separator in its name");
    assert_eq!(who_may(&format!("{policy}staff.role-separators = ';'"), staff), "ann");
}

#[test]
fn a_repeated_header_must_keep_its_order() {
    let policy = "version = 1\nattributes = ['unit', 'site']\ntasks.t.grant = ['user']";
    let staff = "user,unit,site\nuser,sales,oslo\n";
    assert_eq!(who_may(policy, staff), "user");
    let cause = refusal(policy, &format!("{staff}user,site,unit\nbob,oslo,sales"));
    assert_eq!(cause, "the header is repeated with its columns in another order");
}

#[test]
fn one_sequence_of_utf8_anywhere_rules_out_windows_1252() {
    for length in (4080..4100).chain(0..4) {
        let start = [b"user,note\nJos\xe9,", &b"x".repeat(length)[..]].concat();
        let load = |end: &[u8]| load_with_staff("version = 1\ntasks = []", [&start, end].concat());
        assert_eq!(load(b"\xe9\xbb").unwrap().user_name(0).unwrap(), "José");
        for letter in ["é", "承", "😀"] {
            assert_eq!(load(letter.as_bytes()).unwrap_err().cause(), "the text is not valid UTF-8");
        }
    }
}
