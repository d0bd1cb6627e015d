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
