//! What the audit and `explain` say is true, and never leads with the loss of a control.

use crate::{run, stdout, transcript};
use insta::assert_snapshot;

const OPTIONAL_STEP: &str = "version = 2
    flow = ['request', { optional = 'escalate' }, 'approve']
    users = ['ann', 'bob', 'cy']
    tasks.request.grant = ['ann', 'bob']
    tasks.escalate.grant = ['cy']
    tasks.approve.grant = ['ann', 'bob', 'cy']";

const LINE_APPROVAL: &str = "version = 2
    flow = ['request', 'approve', 'pay']
    users = { ann.manager = 'bob', bob = {}, cy = {} }
    tasks = { request.grant = ['ann', 'cy'], approve.grant = ['bob'], pay.grant = ['cy', 'bob'] }
    constraints = [{ kind = 'direct-manager', subordinate = 'request', superior = 'approve' },
        { name = 'nobody pays their own request', kind = 'separation', tasks = ['request', 'pay'] }]";

#[test]
fn an_optional_step_stalls_only_the_cases_that_need_it() {
    let says = |policy: &str, words| assert!(stdout(&run(&["audit", "-"], policy)).contains(words));
    says(
        OPTIONAL_STEP,
        "without cy, cases that need escalate would stall, so none can start safely",
    );
    let always_needed =
        OPTIONAL_STEP.replace("approve.grant = ['ann', 'bob', 'cy']", "approve.grant = ['cy']");
    says(&always_needed, "the absence of cy blocks every case");
}

#[test]
fn no_rule_is_called_implied_while_an_error_stands() {
    assert_snapshot!(transcript(LINE_APPROVAL, &["audit -"]));
    let repaired =
        LINE_APPROVAL.replace("request.grant = ['ann', 'cy']", "request.grant = ['ann']");
    assert!(stdout(&run(&["audit", "-"], &repaired)).contains("or else drop it"));
}

#[test]
fn explain_lists_the_dropping_of_a_rule_last() {
    let policy = "version = 2
        users = ['ann', 'bob']
        tasks = { ask.grant = ['ann'], approve.grant = ['ann'] }
        constraints = [{ kind = 'separation', tasks = ['ask', 'approve'] }]";
    assert_snapshot!(transcript(policy, &["explain -", "explain - --json"]));
}

#[test]
fn sentences_name_a_further_instance_in_words() {
    let policy = "version = 2
        users = ['ann', 'bob', 'cy']
        flow = ['ask', 'approve']
        tasks = { ask.grant = ['ann'], approve = { count = 3, grant = 'everyone' } }
        constraints = [{ kind = 'at-most-users', max = 2, tasks = ['ask', 'approve'] }]";
    for command in [&["explain", "-"][..], &["explain", "-", "--dot"], &["audit", "-"]] {
        let output = run(command, policy);
        assert!(!stdout(&output).contains("approve#"), "{}", stdout(&output));
    }
    assert!(stdout(&run(&["explain", "-"], policy)).contains("the third instance of approve"));
    let plan = run(&["solve", "-"], &policy.replace("max = 2", "max = 3"));
    assert!(stdout(&plan).contains("approve#2: "));
}
