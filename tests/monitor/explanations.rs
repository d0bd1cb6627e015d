//! Explanations against brute force: they conflict, they are minimal, and their repairs work.

use crate::model::Model;
use wsp::{
    Case, Cause, Constraint, Decision, Denial, Diagnosis, Explanation, Fact, Repair, SchemaBuilder,
    Solver,
};

impl Model {
    /// Lifts all but `causes` and the skips, and also `lifted`, whether a cause or a skip.
    pub fn reduced_to(&self, causes: &[Cause], lifted: Option<Cause>) -> Self {
        let keeps = |cause| causes.contains(&cause) && Some(cause) != lifted;
        let mut reduced = self.clone();
        let mut ids = 0..;
        reduced.instance.rules.retain(|_| keeps(Cause::Constraint(ids.next().unwrap())));
        for (task, list) in (0..).zip(&mut reduced.instance.authorized) {
            if !keeps(Cause::Authorization(task)) {
                *list = (0..self.instance.users).collect();
            }
        }
        reduced.facts.retain(|&fact| match fact {
            Fact::Skipped { .. } => Some(Cause::Fact(fact)) != lifted,
            _ => keeps(Cause::Fact(fact)),
        });
        // An absent user stays possible for the tasks that they have done.
        let spare_own_tasks = |fact| match fact {
            Fact::Absent { user } => (0..self.instance.tasks())
                .filter(|&task| !self.facts.contains(&Fact::Done { task, user }))
                .map(|task| Fact::Excluded { task, user })
                .collect(),
            other => vec![other],
        };
        reduced.facts = reduced.facts.into_iter().flat_map(spare_own_tasks).collect();
        reduced
    }

    pub fn is_repaired_by(&self, repair: Repair) -> bool {
        let mut model = self.clone();
        match repair {
            Repair::DropConstraint(id) => _ = model.instance.rules.remove(id as usize),
            Repair::Authorize { task, user } => model.instance.authorized[task as usize].push(user),
            Repair::Retract(fact) => model.facts.retain(|&other| other != fact),
            other => panic!("the tests do not know {other:?}"),
        }
        model.can_complete()
    }

    /// Every single change that works, with the first user who will do for each task.
    fn repairs(&self) -> Vec<Repair> {
        let works = |repair: &Repair| self.is_repaired_by(*repair);
        let drops = (0..self.instance.rules.len() as u32).map(Repair::DropConstraint);
        let grants = (0..self.instance.tasks()).filter_map(|task| {
            (0..self.instance.users).map(|user| Repair::Authorize { task, user }).find(works)
        });
        let retractions = self.facts.iter().copied().map(Repair::Retract);
        drops.chain(retractions).filter(works).chain(grants).collect()
    }
}

fn check(model: &Model, explanation: &Explanation) {
    let Explanation { causes, repairs, .. } = explanation;
    assert!(explanation.is_minimal && explanation.limit.is_none());
    assert!(!model.can_complete(), "{model:?}");
    assert!(!model.reduced_to(causes, None).can_complete(), "{causes:?} of {model:?}");
    for &cause in causes {
        assert!(model.reduced_to(causes, Some(cause)).can_complete(), "{cause:?} of {model:?}");
    }
    assert!(repairs.iter().all(|&repair| model.is_repaired_by(repair)), "{repairs:?}: {model:?}");
    assert_eq!(repairs.len(), model.repairs().len(), "{repairs:?}: {model:?}");
}

#[test]
fn conflicts_are_minimal_and_every_single_repair_is_found() {
    let (mut stuck, mut with_skip, mut beyond_repair) = (0, 0, 0);
    for seed in 0..6000 {
        let model = Model::random(seed, 5);
        let schema = model.instance.schema();
        let case = (!model.facts.is_empty()).then(|| model.case(&schema));
        match Solver::new(&schema).unwrap().explain(case.as_ref()).unwrap() {
            Diagnosis::Satisfiable(plan) => assert!(model.is_completed_by(&plan), "seed {seed}"),
            Diagnosis::Stuck(explanation) => {
                check(&model, &explanation);
                let is_skip = |cause: &Cause| matches!(cause, Cause::Fact(Fact::Skipped { .. }));
                stuck += 1;
                with_skip += u32::from(explanation.causes.iter().any(is_skip));
                beyond_repair += u32::from(explanation.repairs.is_empty());
            }
            unknown => panic!("seed {seed}: {unknown:?}"),
        }
    }
    assert!((1500..4500).contains(&stuck) && with_skip > 20 && beyond_repair > 20);
}

#[test]
fn why_not_gives_a_conflict_and_every_change_that_would_allow_the_request() {
    let (mut explained, mut allowed) = (0, 0);
    for seed in 0..8000 {
        let model = Model::random(seed, 3);
        let (task, user) = model.random_request(&mut fastrand::Rng::with_seed(seed));
        let (schema, request) = (model.instance.schema(), Fact::Done { task, user });
        let (mut solver, mut case) = (Solver::new(&schema).unwrap(), model.case(&schema));
        let (decision, explanation) = solver.why_not(&mut case, task, user).unwrap();
        assert_eq!(decision.is_allowed(), model.allows(task, user), "seed {seed}");
        assert_eq!(explanation.is_some(), decision == Decision::Deny(Denial::CannotComplete));
        assert!(case.facts().eq(model.case(&schema).facts()));
        allowed += u32::from(decision.is_allowed());
        let Some(Explanation { mut causes, repairs, .. }) = explanation else { continue };
        explained += 1;

        let granted = model.with([request]);
        assert!(model.has(request) || !causes.contains(&Cause::Fact(request)));
        causes.push(Cause::Fact(request));
        assert!(!granted.reduced_to(&causes, None).can_complete(), "seed {seed}");
        let expected = granted.repairs().into_iter().filter(|&it| it != Repair::Retract(request));
        assert_eq!(repairs.len(), expected.count(), "seed {seed}");
        assert!(repairs.iter().all(|&repair| granted.is_repaired_by(repair)), "seed {seed}");
    }
    assert!(explained > 800 && allowed > 800, "{explained} {allowed}");
}

#[test]
fn a_skip_is_a_cause_though_the_plan_without_it_needs_an_absent_doer() {
    let (ann, bob, cy) = (0, 1, 2);
    let mut builder = SchemaBuilder::new(4, 3).unwrap();
    for (user, tasks) in [(ann, &[1, 3][..]), (bob, &[0, 1, 3]), (cy, &[2])] {
        builder.authorize_tasks(user, tasks).unwrap();
    }
    builder.add(Constraint::AtLeast { users: 3, scope: vec![0, 1, 2, 3] }).unwrap();
    let (schema, skip) = (builder.build().unwrap(), Fact::Skipped { task: 2 });
    let facts = [Fact::Done { task: 0, user: bob }, Fact::Absent { user: bob }, skip];
    let case = Case::replay(&schema, facts).unwrap();
    let explanation = crate::policy::explanation(&mut Solver::new(&schema).unwrap(), Some(&case));
    assert!(explanation.causes.contains(&Cause::Fact(skip)), "{explanation:?}");
    assert!(explanation.repairs.contains(&Repair::Retract(skip)), "{explanation:?}");
}

#[test]
fn a_small_conflict_is_found_among_a_thousand_constraints() {
    let mut builder = SchemaBuilder::new(70, 100).unwrap();
    (0..70).for_each(|task| builder.authorize_users(task, &Vec::from_iter(0..100)).unwrap());
    let mut planted = Vec::new();
    for place in 0..1000 {
        builder.add(Constraint::separation(3 + place % 32, 35 + place / 32)).unwrap();
        let rule = match place {
            100 => Constraint::binding(0, 1),
            500 => Constraint::binding(1, 2),
            900 => Constraint::separation(0, 2),
            _ => continue,
        };
        planted.push(Cause::Constraint(builder.add(rule).unwrap()));
    }
    let mut solver = Solver::new(&builder.build().unwrap()).unwrap();
    let explanation = crate::policy::explanation(&mut solver, None);
    assert_eq!((explanation.causes, explanation.repairs.len()), (planted, 3));
}

#[test]
fn a_schema_without_users_is_stuck_with_no_cause() {
    let schema = SchemaBuilder::new(1, 0).unwrap().build().unwrap();
    let explanation = crate::policy::explanation(&mut Solver::new(&schema).unwrap(), None);
    assert!(explanation.causes.is_empty() && explanation.repairs.is_empty());
}
