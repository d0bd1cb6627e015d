//! The monitor by names.

use crate::allocation::ALLOCATIONS;
use crate::call::{Failure, Owned};
use std::ptr::{null, null_mut};
use wsp::ffi::*;

const NEW_CASE: &str = r#"{"version": 1, "facts": []}"#;

struct Desk {
    monitor: Owned<wsp_monitor>,
    log: Owned<wsp_case_log>,
    reply: Owned<wsp_reply>,
}

fn schema(flow: &str) -> Owned<wsp_schema> {
    let policy = format!(
        "version = 3\nusers = ['ann', 'Bob Ames', 'Zoë']\n{flow}\n\
         tasks = {{ ask.grant = 'everyone', approve.grant = ['ann', 'Zoë'] }}\n\
         constraints = [{{ name = 'apart', kind = 'separation', tasks = ['ask', 'approve'] }}]"
    );
    Owned::make(wsp_schema_free, |out| call!(wsp_schema_load, ["policy"], [policy], null(), 0, out))
        .unwrap()
}

impl Desk {
    fn new(flow: &str) -> Self {
        let monitor =
            Owned::make(wsp_monitor_free, |out| call!(wsp_monitor_new, schema(flow).0, out))
                .unwrap();
        call!(wsp_monitor_set_option, monitor.0, WSP_OPTION_TIME_LIMIT_NS, WSP_NO_LIMIT).unwrap();
        let log = Owned::make(wsp_case_log_free, |out| call!(wsp_case_log_new, monitor.0, out));
        let reply = Owned::make(wsp_reply_free, |out| call!(wsp_reply_new, out));
        Self { monitor, log: log.unwrap(), reply: reply.unwrap() }
    }

    fn ask(&self, request: u32, flags: u32, task: &str, user: &str) -> Result<[u32; 2], Failure> {
        let (Self { monitor, log, reply }, mut answer) = (self, wsp_answer::default());
        call!(
            wsp_monitor_ask,
            monitor.0,
            request,
            flags,
            log.0,
            [task],
            [user],
            &mut answer,
            reply.0
        )?;
        Ok([answer.verdict, answer.reason])
    }

    fn ask_saved(&self, request: u32, saved: &str, task: &str, user: &str) -> Result<u32, Failure> {
        let mut answer = wsp_answer::default();
        call!(
            wsp_monitor_ask_saved,
            self.monitor.0,
            request,
            0,
            [saved],
            [task],
            [user],
            &mut answer,
            self.reply.0
        )?;
        Ok(answer.verdict)
    }

    fn part(&self, part: u32) -> String {
        let mut count = usize::MAX;
        // SAFETY: the reply is live, and has so many texts, each with its length and a NUL.
        let texts = unsafe {
            let texts = wsp_reply_part(self.reply.0, part, &mut count);
            Vec::from_iter(
                (0..count)
                    .map(|at| *texts.add(at))
                    .map(|it| std::slice::from_raw_parts(it.start.cast(), it.length + 1)),
            )
        };
        Vec::from_iter(
            texts.iter().map(|it| str::from_utf8(it).unwrap().strip_suffix('\0').unwrap()),
        )
        .join("|")
    }
}

const ALLOW: Result<[u32; 2], Failure> = Ok([WSP_ALLOW, WSP_REASON_NONE]);

#[test]
fn a_case_in_memory() {
    let desk = Desk::new("flow = ['ask', 'approve']");
    assert_eq!(
        desk.ask(WSP_ASK_WORK_LIST, 0, "approve", ""),
        Ok([WSP_ALL_LISTED, WSP_REASON_NOT_READY])
    );
    assert_eq!(desk.ask(WSP_ASK_ASSIGN, 0, "ask", "ann"), ALLOW);
    assert_eq!(
        desk.ask(WSP_ASK_CLAIM, 0, "ask", "zoË"),
        Ok([WSP_DENY, WSP_REASON_CLAIMED_BY_ANOTHER])
    );
    assert_eq!(desk.ask(WSP_ASK_CLAIM, WSP_FLAG_EVIDENCE, "ask", "ann"), ALLOW);
    assert_eq!(
        [WSP_PART_GRANT, WSP_PART_RULES_JUDGED].map(|it| desk.part(it)),
        ["the entry at policy:4", "apart"]
    );
    assert_eq!(desk.part(WSP_PART_POLICY).len(), 32);
    assert_eq!(
        desk.ask(WSP_ASK_DECIDE, WSP_FLAG_TEXT, "approve", "ann"),
        Ok([WSP_DENY, WSP_REASON_BREAKS_CONSTRAINT])
    );
    assert_eq!([WSP_PART_RULE, WSP_PART_POLICY].map(|it| desk.part(it)), ["apart", ""]);
    assert!(desk.part(WSP_PART_TEXT).starts_with("the case would break"));
    for (request, task, user, names) in [
        (WSP_ASK_WORK_LIST, "approve", "", "Zoë"),
        (WSP_ASK_TASK_LIST, "", "Zoë", "approve"),
        (WSP_ASK_NEXT, "", "", "approve"),
    ] {
        assert_eq!(desk.ask(request, 0, task, user), Ok([WSP_ALL_LISTED, WSP_REASON_NONE]));
        assert_eq!(desk.part(WSP_PART_NAMES), names);
    }
    assert_eq!(desk.ask(WSP_ASK_MAY_END, 0, "", ""), Ok([WSP_DENY, WSP_REASON_NOT_READY]));
    assert_eq!(desk.ask(WSP_ASK_RECORD, 0, "approve", "Zoë"), Ok([WSP_UNKNOWN, WSP_REASON_NONE]));
    assert_eq!(desk.ask(WSP_ASK_MAY_END, 0, "", ""), ALLOW);

    call!(wsp_monitor_swap, desk.monitor.0, schema("flow = ['approve', 'ask']").0).unwrap();
    assert_eq!(desk.ask(WSP_ASK_MAY_END, 0, "", ""), Ok([WSP_DENY, WSP_REASON_OFF_FLOW]));
    call!(wsp_monitor_ask_json, desk.monitor.0, desk.log.0, [r#"{"op": "next"}"#], desk.reply.0)
        .unwrap();
    assert!(desk.part(WSP_PART_DOCUMENT).contains(r#""reason":"off_flow","step":"ask""#));
}

#[test]
fn a_saved_case() {
    let desk = Desk::new("");
    assert_eq!(desk.ask_saved(WSP_ASK_ABSENT, NEW_CASE, "", "Zoë"), Ok(WSP_UNKNOWN));
    let saved = desk.part(WSP_PART_DOCUMENT);
    assert_eq!(desk.ask_saved(WSP_ASK_CLAIM, &saved, "ask", "ann"), Ok(WSP_DENY));
    assert_eq!(desk.part(WSP_PART_DOCUMENT), "");
    assert_eq!(desk.ask_saved(WSP_ASK_WHY_NOT, &saved, "ask", "ann"), Ok(WSP_DENY));
    assert!(
        desk.part(WSP_PART_CAUSES).contains("Zoë is absent")
            && desk.part(WSP_PART_REPAIRS).contains("bring Zoë back")
    );
    assert_eq!(desk.ask_saved(WSP_ASK_CLAIM, &saved, "ask", "Bob Ames"), Ok(WSP_ALLOW));
    let saved = desk.part(WSP_PART_DOCUMENT);
    let log = Owned::make(wsp_case_log_free, |out| {
        call!(wsp_case_log_load, desk.monitor.0, [saved], out)
    })
    .unwrap();
    call!(wsp_case_log_save, log.0, desk.reply.0).unwrap();
    assert_eq!(desk.part(WSP_PART_DOCUMENT), saved);
}

#[test]
fn a_lent_solver_outlives_its_monitor() {
    let desk = Desk::new("");
    let (mut schema, mut solver, mut case) =
        (Owned::null(wsp_schema_free), Owned::null(wsp_solver_free), Owned::null(wsp_case_free));
    desk.ask_saved(WSP_ASK_ASSIGN, NEW_CASE, "ask", "ann").unwrap();
    let mut lend = |saved: &str| {
        call!(wsp_monitor_lend, desk.monitor.0, [saved], &mut schema.0, &mut solver.0, &mut case.0)
    };
    assert_eq!(lend(&desk.part(WSP_PART_DOCUMENT)).unwrap_err().0, WSP_ERROR_INVALID_ARGUMENT);
    desk.ask_saved(WSP_ASK_CLAIM, NEW_CASE, "ask", "ann").unwrap();
    lend(&desk.part(WSP_PART_DOCUMENT)).unwrap();
    drop(desk);
    let mut answer = wsp_answer::default();
    call!(wsp_solver_decide, solver.0, case.0, 1, 0, &mut answer).unwrap();
    assert_eq!(answer.reason, WSP_REASON_BREAKS_CONSTRAINT);
}

#[test]
fn misuse_is_an_error_that_leaves_the_reply_empty() {
    let desk = Desk::new("");
    let status = |outcome: Result<_, Failure>| outcome.map(drop).unwrap_err().0;
    for (request, flags, task, user, expected) in [
        (0, 0, "", "", WSP_ERROR_INVALID_ARGUMENT),
        (WSP_ASK_RELEASE_IN_PLACE + 1, 0, "ask", "", WSP_ERROR_INVALID_ARGUMENT),
        (WSP_ASK_DECIDE, 8, "ask", "ann", WSP_ERROR_INVALID_ARGUMENT),
        (WSP_ASK_CLAIM, WSP_FLAG_UNDO, "ask", "ann", WSP_ERROR_INVALID_ARGUMENT),
        (WSP_ASK_ABSENT, 0, "ask", "ann", WSP_ERROR_INVALID_ARGUMENT),
        (WSP_ASK_CLAIM, 0, "ask", "", WSP_ERROR_NOT_FOUND),
    ] {
        desk.ask(WSP_ASK_NEXT, 0, "", "").unwrap();
        assert_eq!(
            (status(desk.ask(request, flags, task, user)), &*desk.part(WSP_PART_NAMES)),
            (expected, "")
        );
    }
    assert_eq!(
        desk.ask_saved(WSP_ASK_DECIDE, "", "ask", "ann").unwrap_err().0,
        WSP_ERROR_MALFORMED
    );
    assert_eq!([0, u32::MAX].map(|it| desk.part(it)), ["", ""]);
    let mut answer = wsp_answer { verdict: WSP_ALLOW, ..Default::default() };
    let lost = call!(
        wsp_monitor_ask_saved,
        desk.monitor.0,
        WSP_ASK_CLAIM,
        0,
        [NEW_CASE],
        ["ask"],
        ["ann"],
        &mut answer,
        null_mut()
    );
    assert_eq!((lost.unwrap_err().0, answer.verdict), (WSP_ERROR_INVALID_ARGUMENT, WSP_UNKNOWN));

    for (cancelled, expected) in [(1, Ok([WSP_UNKNOWN, WSP_REASON_CANCELLED])), (0, ALLOW)] {
        // SAFETY: the reply is live.
        unsafe { wsp_reply_cancel(desk.reply.0, cancelled) };
        assert_eq!(desk.ask(WSP_ASK_CLAIM, 0, "ask", "ann"), expected);
    }
}

#[test]
fn a_decision_on_a_case_in_memory_allocates_nothing() {
    for flow in ["", "flow.repeat = ['ask', 'approve']"] {
        let desk = Desk::new(flow);
        assert_eq!(desk.ask(WSP_ASK_CLAIM, 0, "ask", "ann"), ALLOW);
        // The turn is settled from here on.
        call!(wsp_monitor_swap, desk.monitor.0, schema(&format!("{flow} # edited")).0).unwrap();
        let round = || {
            let before = ALLOCATIONS.get();
            let verdicts = ["ann", "BOB  AMES", "Zoë"]
                .map(|it| desk.ask(WSP_ASK_DECIDE, 0, "approve", it).unwrap()[0]);
            assert_eq!(verdicts, [WSP_DENY, WSP_DENY, WSP_ALLOW]);
            ALLOCATIONS.get() - before
        };
        round();
        assert_eq!(round(), 0);
    }
}
