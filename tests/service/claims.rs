//! Open claims.

use crate::Trial;

fn trial(version: u32, flow: &str, approve: &str) -> Trial {
    Trial::new(&format!(
        "version = {version}\nusers = ['a', 'b', 'c']\n{flow}\n\
         tasks = {{ request.grant = 'everyone', approve = {{ {approve} }} }}\n\
         constraints = [{{ kind = 'separation', tasks = ['request', 'approve'] }}]"
    ))
}

const ANYONE: &str = "grant = 'everyone'";

fn assign(trial: &mut Trial, task: &str, user: &str) -> bool {
    trial.change(|it| Ok(it.assign(task, user)?.is_allowed()))
}

#[test]
fn a_claim_binds_until_it_is_given_up() {
    for (version, flow) in [(3, ""), (2, ""), (3, "flow.parallel = ['request', 'approve']")] {
        let mut trial = trial(version, flow, ANYONE);
        assert!(assign(&mut trial, "request", "a"));
        assert_eq!([trial.who("request"), trial.who("approve")], ["a", "b c"]);
        assert!(trial.decide("approve", "a").ends_with("(rule 1), counting open claims"));
        assert_eq!(trial.decide("request", "b"), "claimed_by: a has an open claim on request");
        assert_eq!(trial.change(|it| Ok(it.task_list("a")?.iter().collect::<String>())), "request");
        assert!(!assign(&mut trial, "approve", "a"));

        trial.change(|it| it.unassign("request", "a"));
        assert_eq!([trial.who("request"), trial.who("approve")], ["a b c", "a b c"]);
        // Version 1 has no place for a claim, so it is left only while there is one.
        assert_eq!(trial.saved.starts_with("{\"version\": 1"), version == 2);
    }
}

#[test]
fn a_claim_ends_with_its_turn_and_an_undo_does_not_bring_it_back() {
    let mut trial = trial(3, "flow = ['request', 'approve']", ANYONE);
    assert!(assign(&mut trial, "request", "a"));
    assert_eq!(trial.claim("request=a").case().claims().count(), 0);
    trial.change(|it| it.release("request"));
    assert_eq!(trial.who("request"), "a b c");
}

#[test]
fn a_claim_on_a_branch_that_is_not_taken_ends() {
    let mut trial = trial(3, "flow.repeat.choice = ['request', 'approve']", ANYONE);
    assert!(assign(&mut trial, "request", "a"));
    assert_eq!(trial.who("approve"), "b c");
    let mut trial = self::trial(3, "flow.choice = ['request', 'approve']", ANYONE);
    assert!(assign(&mut trial, "request", "a"));
    assert_eq!(trial.claim("approve=a").case().claims().count(), 0);
}

#[test]
fn a_request_has_to_leave_room_for_a_claim_that_comes_after_it() {
    let mut trial = trial(3, "flow = [{ optional = 'request' }, 'approve']", ANYONE);
    assert!(assign(&mut trial, "approve", "a"));
    assert_eq!(trial.who("request"), "b c");
}

#[test]
fn a_task_with_a_count_takes_that_many_claims() {
    for flow in ["", "flow.parallel = ['request', 'approve']"] {
        let mut trial = trial(3, flow, "grant = 'everyone', count = 2");
        assert!(assign(&mut trial, "approve", "a"));
        assert_eq!(trial.who("approve"), "a b c");
        assert!(assign(&mut trial, "approve", "b"));
        assert_eq!([trial.who("approve"), trial.who("request")], ["a b", "c"]);
        assert_eq!(trial.claim("approve=b").who("approve").replace(" b", ""), "a");
    }
}

#[test]
fn a_claim_that_cannot_be_done_binds_nobody() {
    let mut trial = trial(3, "", ANYONE);
    assert!(assign(&mut trial, "request", "a"));
    trial.change(|it| it.absent("a"));
    assert_eq!(trial.who("request"), "b c");
    assert_eq!(trial.claim("request=b").case().claims().count(), 0);
}

#[test]
fn claims_on_both_branches_of_a_choice_bind() {
    let mut trial = Trial::new(
        "version = 3\nusers = ['ann', 'bob', 'cy']\nflow.parallel = [{ choice = ['a', 'b'] }, 'c']\n\
         tasks = { a.grant = 'everyone', b.grant = 'everyone', c.grant = 'everyone' }\n\
         constraints = [{ kind = 'separation', tasks = ['c', { each-of = ['a', 'b'] }] }]",
    );
    assert!(assign(&mut trial, "a", "ann") && assign(&mut trial, "b", "bob"));
    assert_eq!(trial.who("c"), "cy");
    assert!(!assign(&mut trial, "c", "bob"));
}

#[test]
fn of_two_claims_that_come_to_conflict_the_older_wins() {
    let mut trial = trial(3, "", ANYONE);
    assert!(assign(&mut trial, "request", "a"));
    trial.change(|it| it.absent("a"));
    assert!(assign(&mut trial, "request", "b"));
    trial.change(|it| it.undo(true).absent("a"));
    assert_eq!(trial.who("request"), "a");
    assert_eq!(trial.decide("request", "b"), "claimed_by: a has an open claim on request");
}

#[test]
fn a_claim_that_was_given_up_after_it_ended_does_not_come_back() {
    let mut trial = trial(3, "flow.choice = ['request', 'approve']", ANYONE);
    assert!(assign(&mut trial, "request", "a"));
    trial.claim("approve=b").change(|it| it.unassign("request", "a"));
    trial.change(|it| it.release("approve"));
    assert_eq!(trial.who("request"), "a b c");
}

#[test]
fn a_claim_on_a_task_that_is_gone_binds_nobody() {
    let mut trial = trial(3, "", ANYONE);
    assert!(assign(&mut trial, "request", "a"));
    trial.swap("version = 3\nusers = ['a']\ntasks.approve.grant = 'everyone'");
    assert_eq!(trial.who("approve"), "a");
}
