//! Turns the numbers of a request into a call on the monitor, and its result into a reply.

use super::boundary::{Outcome, unknown};
use super::*;
use crate::{CaseLog, Control, Decision, Denial, EventKind, Monitor, NameList, Ruling};

bitflags::bitflags! {
    #[derive(Clone, Copy)]
    struct Flags: u32 {
        const UNDO = WSP_FLAG_UNDO;
        const TEXT = WSP_FLAG_TEXT;
        const EVIDENCE = WSP_FLAG_EVIDENCE;
    }
}

type Reply<'a> = Option<(&'a mut Texts, &'a Control)>;

#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    request: u32,
    flags: Flags,
    task: &'a str,
    user: &'a str,
}

impl<'a> Question<'a> {
    pub fn new(request: u32, flags: u32, task: &'a str, user: &'a str) -> Outcome<Self> {
        let (has_task, has_user) = match request {
            WSP_ASK_NEXT | WSP_ASK_MAY_END => (false, false),
            WSP_ASK_TASK_LIST | WSP_ASK_ABSENT => (false, true),
            WSP_ASK_WORK_LIST | WSP_ASK_SKIP | WSP_ASK_RELEASE | WSP_ASK_RELEASE_IN_PLACE => {
                (true, false)
            }
            WSP_ASK_DECIDE..=WSP_ASK_EXCLUDE => (true, true),
            _ => return Err(unknown("request", request)),
        };
        for (what, name, is_taken) in [("task", task, has_task), ("user", user, has_user)] {
            if !is_taken && !name.is_empty() {
                return Err(Failure::invalid(format!(
                    "this request has no {what}, but one was given"
                )));
            }
        }
        let flags = Flags::from_bits(flags).ok_or_else(|| unknown("sum of flags", flags))?;
        Ok(Self { request, flags, task, user })
    }

    pub fn ask_saved(
        &self,
        monitor: &Monitor,
        log: &mut CaseLog,
        reply: Reply,
    ) -> Outcome<wsp_answer> {
        let logs_allow = matches!(self.request, WSP_ASK_CLAIM | WSP_ASK_ASSIGN);
        if !logs_allow && self.request < WSP_ASK_UNASSIGN {
            return self.ask(monitor, log, reply);
        }
        let (texts, control) = reply.ok_or_else(needs_reply)?;
        let answer = self.ask(monitor, log, Some((texts, control)))?;
        if !logs_allow || answer.verdict == WSP_ALLOW {
            texts.set(WSP_PART_DOCUMENT, [log.save()?])?;
        }
        Ok(answer)
    }

    pub fn ask(&self, monitor: &Monitor, log: &mut CaseLog, reply: Reply) -> Outcome<wsp_answer> {
        let (Self { task, user, flags, .. }, (texts, control)) = (*self, reply.unzip());
        let has_words = flags.intersects(Flags::TEXT | Flags::EVIDENCE)
            || (WSP_ASK_WHY_NOT..=WSP_ASK_NEXT).contains(&self.request);
        if has_words && texts.is_none() {
            return Err(needs_reply());
        }
        let mut request = monitor.on(log).undo(flags.contains(Flags::UNDO));
        if let Some(control) = control {
            request = request.control(control);
        }
        let stored = |()| wsp_answer::plain(WSP_UNKNOWN);
        Ok(match self.request {
            WSP_ASK_DECIDE => self.rule(&request.decide(task, user)?, texts)?,
            WSP_ASK_CLAIM => self.rule(&request.claim(task, user)?, texts)?,
            WSP_ASK_ASSIGN => self.rule(&request.assign(task, user)?, texts)?,
            WSP_ASK_WHY_NOT => self.rule(&request.why_not(task, user)?, texts)?,
            WSP_ASK_WORK_LIST => list(&request.work_list(task)?, texts)?,
            WSP_ASK_TASK_LIST => list(&request.task_list(user)?, texts)?,
            WSP_ASK_NEXT => list(&request.next()?.0, texts)?,
            WSP_ASK_MAY_END => match request.next()? {
                (_, true) => Decision::Allow.into(),
                (tasks, false) => tasks.reason().unwrap_or(Denial::NotReady).into(),
            },
            WSP_ASK_UNASSIGN => stored(request.unassign(task, user)?),
            WSP_ASK_RECORD => stored(request.record(task, user)?),
            WSP_ASK_SKIP => stored(request.skip(task)?),
            WSP_ASK_EXCLUDE => stored(request.exclude(task, user)?),
            WSP_ASK_ABSENT => stored(request.absent(user)?),
            WSP_ASK_RELEASE => stored(request.release(task)?),
            _ => stored(request.store(EventKind::Released, Some(task), None)?),
        })
    }

    fn rule(&self, ruling: &Ruling, texts: Option<&mut Texts>) -> Outcome<wsp_answer> {
        // The numbers would be those of a schema that the caller may not have.
        let answer =
            wsp_answer { constraint: WSP_NONE, user: WSP_NONE, ..ruling.decision().into() };
        let Some(texts) = texts else { return Ok(answer) };
        if self.flags.contains(Flags::TEXT) {
            texts.set(WSP_PART_TEXT, ruling.text())?;
            texts.set(WSP_PART_RULE, ruling.rule())?;
        }
        if let Some(evidence) =
            self.flags.contains(Flags::EVIDENCE).then(|| ruling.evidence()).flatten()
        {
            texts.set(WSP_PART_POLICY, evidence.policy.map(|it| it.to_string()))?;
            texts.set(WSP_PART_GRANT, evidence.grant.map(|it| it.to_string()))?;
            texts.set(WSP_PART_RULES_JUDGED, evidence.rules)?;
        }
        if let Some(why) = ruling.explanation() {
            let schema = ruling.case().schema();
            let causes = Item::of_explanation(why)
                .filter(|it| !matches!(it, Item::Repair(_) | Item::WayTask(_)));
            let causes = causes.map(|it| it.sentence(schema));
            texts.set(WSP_PART_CAUSES, causes.chain(ruling.case().notes(why)))?;
            texts.set(WSP_PART_REPAIRS, why.repairs.iter().map(|it| it.sentence(schema)))?;
        }
        Ok(answer)
    }
}

fn list(names: &NameList, texts: Option<&mut Texts>) -> Outcome<wsp_answer> {
    texts.map_or(Ok(()), |texts| texts.set(WSP_PART_NAMES, names.iter()))?;
    let answer = wsp_answer::listed(names.limit());
    Ok(names
        .reason()
        .map_or(answer, |it| wsp_answer { reason: wsp_answer::from(it).reason, ..answer }))
}

fn needs_reply() -> Failure {
    Failure::invalid(
        "`reply` is NULL, but the answer to this request would be lost without it".into(),
    )
}
