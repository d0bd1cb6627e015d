//! A log only grows, and yet means what a case by numbers does after the same changes.

use crate::{Trial, load, monitor};
use fastrand::Rng;
use wsp::{Case, ErrorKind, Fact};

const FLOWS: [&str; 4] = [
    "",
    "flow = ['t0', { repeat = ['t1', { optional = 't2' }] }, 't3']",
    "flow = [{ choice = ['t0', 't1'] }, { parallel = ['t2', { repeat = 't3' }] }]",
    "flow.repeat = [{ optional = 't0' }, { any-of = [['t1', 't2'], 't3'] }]",
];

#[test]
fn changes_by_names_agree_with_those_by_numbers() {
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let (version, flow, count) = (rng.u32(2..=3), rng.choice(FLOWS).unwrap(), rng.u32(1..=2));
        let monitor = monitor(&format!(
            "version = {version}\nusers = ['u0', 'u1', 'u2']\n{flow}\n\
             tasks = {{ t0 = {{}}, t1.count = {count}, t2 = {{}}, t3 = {{}} }}"
        ));
        let mut log = monitor.new_case().unwrap();
        let mut case = Case::new(monitor.policy().schema()).unwrap();
        for _ in 0..30 {
            let (task, user, is_undo) = (rng.u32(..4), rng.u32(..3), rng.u32(..4) == 0);
            let (t, u, before) = (&format!("t{task}"), &format!("u{user}"), log.save().unwrap());
            let choice = rng.u32(..12);
            // These are exact by names, and have tests of their own.
            let is_turn_in_flow = choice > 3 && version == 3 && !flow.is_empty();
            if is_undo && (matches!(choice, 3 | 4) || is_turn_in_flow) {
                continue;
            }
            let request = monitor.on(&mut log).undo(is_undo);
            let mut change = |fact| if is_undo { case.retract(fact) } else { case.apply(fact) };
            let (named, numbered) = match choice {
                0 => (request.skip(t), change(Fact::Skipped { task })),
                1 => (request.exclude(t, u), change(Fact::Excluded { task, user })),
                2 => (request.absent(u), change(Fact::Absent { user })),
                3 => (request.release(t), case.release(task)),
                _ => (request.record(t, u), change(Fact::Done { task, user })),
            };
            let saved = log.save().unwrap();
            assert_eq!(
                named.is_ok(),
                numbered.is_ok(),
                "seed {seed}: {named:?} {numbered:?}\n{before}"
            );
            assert!(named.is_ok() || saved == before, "seed {seed}");
            *if named.is_ok() { &mut accepted } else { &mut refused } += 1;
            let by_names =
                if version == 3 { load(&monitor, &saved) } else { log.clone() }.to_case().unwrap();
            // Without a flow, it does not matter which user has which place of a task.
            let facts = |case: &Case| {
                let mut facts = Vec::from_iter(case.facts());
                facts.sort_by_key(|it| flow.is_empty().then(|| (it.task(), it.user())));
                facts
            };
            assert_eq!(facts(&by_names), facts(&case), "seed {seed}\n{saved}");
            assert_eq!(by_names.next_tasks(), case.next_tasks(), "seed {seed}");
            assert!(
                version == 3 || saved == wsp::format::write_case(&case).unwrap(),
                "seed {seed}"
            );
        }
    }
    assert!(accepted > 10_000 && refused > 5_000, "{accepted} {refused}");
}

fn rework(flow: &str) -> Trial {
    Trial::new(&format!(
        "version = 3\nusers = ['ann', 'bob', 'cy']\n{flow}\n\
         tasks = {{ draft.grant = 'everyone', review.grant = 'everyone' }}\n\
         constraints = [{{ kind = 'separation', tasks = ['draft', 'review'] }}]"
    ))
}

const LOOP: &str = "flow.repeat = ['draft', 'review']";

#[test]
fn an_undo_takes_back_one_turn_or_nothing() {
    let mut trial = rework(LOOP);
    trial.claim("draft=ann review=bob draft=cy review=bob");
    let refused = trial.monitor.on(&mut trial.case()).undo(true).record("draft", "cy");
    assert!(refused.unwrap_err().to_string().starts_with("event 4 of the case has built on that"));
    trial.change(|it| it.undo(true).record("review", "bob"));
    assert_eq!(trial.who("review"), "bob");
    trial.change(|it| it.undo(true).record("draft", "cy"));
    assert_eq!(trial.claim("draft=ann").who("review"), "bob cy");
}

#[test]
fn a_release_that_is_undone_gives_the_turn_back_or_says_that_it_cannot() {
    for (flow, turns) in [("", "draft=ann"), (LOOP, "draft=ann review=bob draft=ann")] {
        let mut trial = rework(flow);
        trial.claim(turns).change(|it| it.release("draft"));
        trial.change(|it| it.undo(true).release("draft"));
        assert_eq!(trial.who("review"), "bob cy");
    }
    let mut trial = rework(LOOP);
    trial.claim("draft=ann").change(|it| it.release("draft"));
    let refused = trial.monitor.on(&mut trial.case()).undo(true).release("draft");
    assert!(refused.unwrap_err().to_string().starts_with("the log has no release of draft"));
}

#[test]
fn a_case_that_is_off_the_flow_can_be_mended_by_hand() {
    let policy = |flow| {
        format!(
            "version = 3\nusers = ['u']\nflow = {flow}\ntasks = {{ a.grant = ['u'], b.grant = ['u'] }}"
        )
    };
    let mut trial = Trial::new(&policy("[{ optional = 'a' }, 'b']"));
    trial.change(|it| it.skip("a"));
    trial.claim("b=u").swap(&policy("['a', 'b']"));
    assert!(trial.decide("a", "u").contains("a cannot be skipped"));
    assert!(trial.monitor.on(&mut trial.case()).record("a", "u").is_err());
    assert!(trial.case().to_case().is_err());
    trial.change(|it| it.undo(true).skip("a"));
    assert!(trial.decide("a", "u").contains("b cannot be step 1"));
    trial.change(|it| it.undo(true).record("b", "u"));
    assert_eq!(trial.decide("a", "u"), "allow");
    assert_eq!(trial.case().events().count(), 4);
}

#[test]
fn a_request_that_fails_changes_nothing() {
    let trial = Trial::new("version = 3\nusers = ['ann']\ntasks.ask.grant = ['ann']");
    let (monitor, case, long) = (&trial.monitor, &mut trial.case(), "x".repeat(4097));
    let kinds = [
        monitor.on(case).claim("asc", "ann").map(drop),
        monitor.on(case).claim("ask", "anne").map(drop),
        monitor.on(case).at("2026-07-10 12:00").claim("ask", "ann").map(drop),
        monitor.on(case).at("20260710T12Z").claim("ask", "ann").map(drop),
        monitor.on(case).note(&*long).absent("ann"),
        monitor.on(case).undo(true).claim("ask", "ann").map(drop),
    ];
    use ErrorKind::*;
    assert_eq!(
        kinds.map(|it| it.unwrap_err().kind()),
        [NotFound, NotFound, InvalidArgument, InvalidArgument, TooLarge, InvalidArgument]
    );
    assert_eq!(case.events().count(), 0);
}
