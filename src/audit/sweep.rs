//! Settles one task for each class that has a witness, or a path on which it has no plan. Without a
//! flow, that is every class.

use super::auditor::{Auditor, Outcome};
use super::grants::Grants;
use super::paths::Paths;
use super::witnesses::Witnesses;
use crate::bits::Mask;
use crate::engine::{Further, Sweep};
use crate::memory;
use crate::model::{Query, Task};

pub(super) fn sweep(
    auditor: &mut Auditor,
    paths: &Paths,
    grants: &mut Grants,
    task: Task,
) -> Outcome<()> {
    let (schema, mut witnesses) = (&auditor.schema.clone(), Witnesses::strict(auditor, task)?);
    let (instance, mut is_relaxed) = (witnesses.instance, false);
    let open =
        |grants: &Grants| memory::collected(grants.open.iter().map(|it| it.has(task as usize)));
    loop {
        let pending = &mut open(grants)?;
        if pending.contains(&true)
            && let Some(witness) = witnesses.find(auditor, None, &[])?
        {
            let (query, further) = (&witnesses.query(), witnesses.further());
            let found = &mut |class| grants.settle(class, task, true);
            Sweep { query, further, task: instance, pending, found }
                .run(auditor.backend, witness)?;
        }
        if std::mem::replace(&mut is_relaxed, true) || !witnesses.relax() {
            break;
        }
    }
    for path in paths.covering(instance, schema.all_tasks()).filter(|_| paths.keeps_user(instance))
    {
        let (classes, mut pending) = (grants.open_classes(task)?, open(grants)?);
        let mut has_plan = memory::filled(false, pending.len())?;
        let (skipped, dropped) = (schema.all_tasks() & !path, &paths.dropped_on(path, &[])?);
        let query = &Query { skipped, dropped, ..Query::PLAIN };
        if schema.has_flow()
            && !classes.is_empty()
            && let Some(plan) = auditor.backend.find(query)?
        {
            let (pending, found) = (&mut pending, &mut |class| has_plan[class as usize] = true);
            Sweep { query, further: Further::NONE, task: instance, pending, found }
                .run(auditor.backend, plan)?;
        }
        for class in classes.into_iter().filter(|&it| !has_plan[it as usize]) {
            grants.settle(class, task, false);
        }
    }
    Ok(())
}
