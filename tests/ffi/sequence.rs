//! Reads any bytes as a sequence of C calls, sensible or not, and checks what must always hold.
//! The fuzz target shares this file.

use crate::call::{Analysis, Failure, Owned, add_closure, judgement};
use crate::handles::{Builder, Case, Found, Schema, Solver};
use std::ptr::null_mut;
use std::sync::Arc;
use wsp::ffi::*;

/// Keeps each call short.
const WORK_LIMIT: u64 = 5000;
const MOST_CALLS: usize = 200;

/// Returns how many plans the calls found.
pub fn play(bytes: &[u8]) -> usize {
    let mut host = Host {
        script: Script(bytes),
        builder: Owned::null(wsp_builder_free),
        schema: Owned::null(wsp_schema_free),
        solver: (Owned::null(wsp_solver_free), 0),
        case: Owned::null(wsp_case_free),
        contexts: Arc::new(()),
        plans: 0,
    };
    _ = host.start_builder();
    for _ in 0..MOST_CALLS {
        if host.script.0.is_empty() {
            break;
        }
        if let Err((status, message)) = host.step() {
            assert!(status != WSP_ERROR_INTERNAL && status != WSP_ERROR_BUSY, "{message}");
        }
    }
    let (contexts, plans) = (host.contexts.clone(), host.plans);
    drop(host);
    assert_eq!(Arc::strong_count(&contexts), 1, "a context was never destroyed");
    plans
}

struct Script<'a>(&'a [u8]);

impl Script<'_> {
    fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    /// Mostly small, and now and then at an edge.
    fn number(&mut self) -> u32 {
        const EDGES: [u32; 8] = [31, 32, 63, 64, 127, 128, WSP_ANY_USER, WSP_NONE];
        match self.byte() {
            byte @ ..224 => u32::from(byte % 4),
            byte @ ..248 => u32::from(byte % 12),
            byte => EDGES[usize::from(byte % 8)],
        }
    }

    fn numbers(&mut self, count: usize) -> Vec<u32> {
        (0..count).map(|_| self.number()).collect()
    }

    fn list(&mut self) -> Vec<u32> {
        match self.byte() {
            byte @ ..224 => self.numbers(usize::from(1 + byte % 4)),
            byte => (0..u32::from(byte % 16)).collect(),
        }
    }

    /// A number or `WSP_NONE` for each of `count` things.
    fn partial(&mut self, count: u32) -> Vec<u32> {
        (0..count).map(|_| if self.byte() % 4 == 1 { self.number() } else { WSP_NONE }).collect()
    }

    fn text(&mut self) -> Vec<u8> {
        (0..self.byte() % 3).map(|_| self.byte()).collect()
    }
}

struct Host<'a> {
    script: Script<'a>,
    builder: Builder,
    schema: Schema,
    /// With the tasks of its schema, which may be an earlier one.
    solver: (Solver, u32),
    case: Case,
    /// Each callback holds a share.
    contexts: Arc<()>,
    plans: usize,
}

impl Host<'_> {
    fn step(&mut self) -> Result<(), Failure> {
        let action = self.script.byte();
        let [a, b] = [self.script.number(), self.script.number()];
        match action % 64 {
            0 => self.start_builder(),
            1 => self.free(a),
            2..=5 => self.rebuild(a),
            action @ 6..=25 => self.extend_builder(action - 6, a, b),
            action @ 26..=33 => self.change_case(action - 26, a, b),
            action @ 34..=37 => self.inspect_schema(action - 34, a, b),
            action => self.ask(action - 38, a, b),
        }
    }

    fn start_builder(&mut self) -> Result<(), Failure> {
        let (tasks, users) = (self.script.number().wrapping_add(3), self.script.number() ^ 4);
        self.builder = Builder::new(tasks, users)?;
        for task in 0..tasks {
            let left_out = self.script.byte();
            let list = Vec::from_iter((0..users).filter(|user| left_out >> (user % 8) & 3 != 3));
            call!(wsp_builder_authorize, self.builder.0, task, [list])?;
        }
        Ok(())
    }

    fn free(&mut self, which: u32) -> Result<(), Failure> {
        match which {
            0 => self.builder = Owned::null(wsp_builder_free),
            1 => self.schema = Owned::null(wsp_schema_free),
            2 => self.solver.0 = Owned::null(wsp_solver_free),
            _ => self.case = Owned::null(wsp_case_free),
        }
        Ok(())
    }

    /// Sometimes leaves the solver or the case on an earlier schema.
    fn rebuild(&mut self, stop_after: u32) -> Result<(), Failure> {
        self.schema = self.builder.build()?;
        if stop_after != 4 {
            self.solver = (self.schema.solver()?, self.schema.count(WSP_TASK)?);
            self.solver.0.set(WSP_OPTION_WORK_LIMIT, WORK_LIMIT)?;
        }
        if stop_after != 5 {
            self.case = self.schema.case()?;
        }
        Ok(())
    }

    fn extend_builder(&mut self, action: u8, a: u32, b: u32) -> Result<(), Failure> {
        let (builder, script) = (self.builder.0, &mut self.script);
        let (first, second) = (script.list(), script.list());
        let users = self.schema.count(WSP_USER).unwrap_or(4);
        macro_rules! add {
            ($function:ident, $($arguments:tt)*) => {
                call!($function, builder, $($arguments)*, null_mut())
            };
        }
        match action {
            0 => call!(wsp_builder_authorize, builder, a, [first]),
            1 => call!(wsp_builder_set_name, builder, a.wrapping_add(3) % 9, b, [script.text()]),
            2 => {
                add!(wsp_builder_add_equivalence, [script.text()], [script.numbers(users as usize)])
            }
            3 => add!(wsp_builder_add_relation, [script.text()], a, [script.partial(users)]),
            4 => {
                add!(wsp_builder_add_relation, [""], WSP_RELATION_PAIRS, [[first, second].concat()])
            }
            5 => add!(wsp_builder_add_separation, [first], [second]),
            6 => add!(wsp_builder_add_binding, [first], [second]),
            7 => add!(wsp_builder_add_tasks_per_user, a, b, [first]),
            8 => add!(wsp_builder_add_at_most, a, [first]),
            9 => add!(wsp_builder_add_at_least, a, [first]),
            10 => add!(wsp_builder_add_max_workload, a),
            11 => add!(wsp_builder_add_same_class, a, [first], [second]),
            12 => add!(wsp_builder_add_different_class, a, [first], [second]),
            13 => add!(wsp_builder_add_related, a, [first], [second]),
            14 => add!(wsp_builder_add_table, [first], [second]),
            15 => {
                let sizes = [a, (second.len() as u32).saturating_sub(a)];
                add!(wsp_builder_add_one_team, [first], [second], [sizes])
            }
            16 => add!(wsp_builder_add_super_user, a, [first], [second]),
            17 => add!(wsp_builder_add_assignment_dependent, a, [first], b, [second]),
            18 => add!(wsp_builder_add_capacity, a, b),
            _ => {
                let (share, fails_at) = (self.contexts.clone(), script.byte());
                // Filling in zeros never lowers the count of blocks, so any flags are truthful.
                add_closure(&self.builder, &first, a, move |pattern| {
                    let (_share, blocks) = (&share, pattern.iter().copied().max().unwrap());
                    if blocks == fails_at { WSP_FAIL } else { judgement(u32::from(blocks) <= b) }
                })
            }
        }
    }

    fn change_case(&mut self, action: u8, task: u32, user: u32) -> Result<(), Failure> {
        let kind = u32::from(action % 4) + WSP_FACT_DONE;
        let task = if kind == WSP_FACT_ABSENT { WSP_NONE } else { task };
        let user = if kind == WSP_FACT_SKIPPED { WSP_NONE } else { user };
        let before = self.case.facts()?;
        let change = if action < 4 { Case::apply } else { Case::retract };
        let outcome = change(&self.case, kind, task, user);
        assert!(outcome.is_ok() || self.case.facts()? == before);
        outcome
    }

    fn inspect_schema(&mut self, action: u8, a: u32, b: u32) -> Result<(), Failure> {
        match action {
            0 => {
                let name = self.schema.name(a, b)?;
                assert!(a == WSP_CONSTRAINT || self.schema.find(a, &name) == Ok(b));
                Ok(())
            }
            1 => {
                let (task, user) = (self.script.number(), self.script.number());
                let reason = u32::from(self.script.byte() % 12);
                let denial = wsp_answer { verdict: WSP_DENY, reason, constraint: a, user: b };
                self.schema.denial_text(task, user, &denial).map(drop)
            }
            _ => {
                let plan = self.script.partial(self.schema.count(WSP_TASK)?);
                read(&self.schema.check(&plan)?.1);
                Ok(())
            }
        }
    }

    fn ask(&mut self, action: u8, a: u32, b: u32) -> Result<(), Failure> {
        let ((solver, tasks), case) = (&self.solver, &self.case);
        let finish = |(_, report): Analysis| {
            read(&report);
            report.plans(*tasks as usize).len()
        };
        self.plans += match action {
            0..=3 => engines_agree(solver, &self.script.partial(*tasks))?,
            4..=13 => claim_keeps_its_promise(solver, case, a, b)?,
            14 | 15 => {
                let mut room = vec![0; self.script.byte().into()];
                let (answer, listed) = solver.list(case, (WSP_TASK, a), &mut room)?;
                match solver.decide(case, a, b)?.verdict {
                    WSP_ALLOW => assert!(listed.contains(&b) || answer.verdict == WSP_UNKNOWN),
                    WSP_DENY => assert!(!listed.contains(&b)),
                    _ => {}
                }
                0
            }
            16 => solver
                .list(case, (WSP_USER, a), &mut vec![0; self.script.byte().into()])
                .map(|_| 0)?,
            17..=19 => finish(solver.explain(case)?),
            20 => finish(solver.critical_users(case)?),
            21 => finish(solver.resiliency(case, a)?),
            22 => finish(solver.enumerate(case, a as usize)?),
            23 => {
                solver.set_cancelled(a == 0);
                0
            }
            24 if a == WSP_OPTION_WORK_LIMIT => {
                solver.set(a, u64::from(b) % WORK_LIMIT).map(|()| 0)?
            }
            24 if a == WSP_OPTION_THREADS => solver.set(a, u64::from(b % 3)).map(|()| 0)?,
            24 => solver.set(a, u64::from(b) << 12).map(|()| 0)?,
            _ => solver.statistic(a).map(|_| 0)?,
        };
        Ok(())
    }
}

fn read(report: &Owned<wsp_report>) {
    (0..report.findings().len()).for_each(|place| _ = report.text(place).unwrap());
}

fn engines_agree(solver: &Solver, pins: &[u32]) -> Result<usize, Failure> {
    let mut verdicts = Vec::new();
    for engine in [WSP_ENGINE_AUTO, WSP_ENGINE_SEARCH, WSP_ENGINE_ITERATIVE, WSP_ENGINE_NAIVE] {
        solver.set(WSP_OPTION_ENGINE, engine)?;
        let (answer, plan): Found = solver.solve(pins)?;
        if answer.verdict == WSP_SATISFIABLE {
            assert!(pins.iter().zip(plan).all(|(&pin, user)| pin == WSP_NONE || pin == user));
        }
        verdicts.push(answer.verdict);
        assert!(!(verdicts.contains(&WSP_SATISFIABLE) && verdicts.contains(&WSP_UNSATISFIABLE)));
    }
    Ok(verdicts.contains(&WSP_SATISFIABLE).into())
}

/// An allowed claim leaves the case completable, and any other leaves it as it was.
fn claim_keeps_its_promise(
    solver: &Solver,
    case: &Case,
    task: u32,
    user: u32,
) -> Result<usize, Failure> {
    let before = case.facts()?;
    let claimed = solver.claim(case, task, user);
    if !claimed.as_ref().is_ok_and(|answer| answer.verdict == WSP_ALLOW) {
        assert_eq!(case.facts()?, before);
        return claimed.map(|_| 0);
    }
    // Stating the fact afresh makes the case forget its witness.
    case.retract(WSP_FACT_DONE, task, user)?;
    case.apply(WSP_FACT_DONE, task, user)?;
    assert_ne!(solver.solve_case(case)?.0.verdict, WSP_UNSATISFIABLE);
    Ok(1)
}
