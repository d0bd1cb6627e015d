//! What the reports count: the findings, and who can do each task.

use wsp::{Audit, Finding, FindingKind, Schema, Severity, Task, User};

/// Its severity, unless it is undecided or accepted.
pub fn label(finding: &Finding) -> &'static str {
    match finding {
        Finding { limit: Some(_), .. } => "undecided",
        Finding { acceptance: Some(_), .. } => "accepted",
        _ => finding.kind.severity().name(),
    }
}

/// "1 error, 0 warnings, 2 notes", and how many further findings are accepted or undecided.
pub fn tally(audit: &Audit) -> String {
    let count = |is_counted: &dyn Fn(&Finding) -> bool| {
        audit.findings.iter().filter(|it| is_counted(it)).count()
    };
    let of = |severity: Severity| {
        let count = count(&|it| {
            it.limit.is_none() && it.acceptance.is_none() && it.kind.severity() == severity
        });
        format!("{count} {}{}", severity.name(), if count == 1 { "" } else { "s" })
    };
    let others = [
        (count(&|it| it.acceptance.is_some()), "accepted"),
        (count(&|it| it.limit.is_some()), "undecided"),
    ];
    let others =
        others.iter().filter(|it| it.0 > 0).map(|(count, what)| format!(", {count} {what}"));
    [Severity::Error, Severity::Warning, Severity::Note].map(of).join(", ")
        + &String::from_iter(others)
}

/// How many users there are of some sort, and the first few.
#[derive(Default)]
pub struct Sample {
    pub count: usize,
    pub first: Vec<User>,
}

impl Sample {
    const MOST_NAMED: usize = 12;

    fn add(&mut self, user: User) {
        self.count += 1;
        self.first.extend((self.count <= Self::MOST_NAMED).then_some(user));
    }
}

/// The users who are granted one task, by whether the monitor ever lets them do it.
#[derive(Default)]
pub struct Staffing {
    pub task: Task,
    /// How many different users have to do it.
    pub places: u32,
    pub able: Sample,
    pub unable: Sample,
    pub undecided: Sample,
    /// It has nobody to spare, in all cases or in those of some starter.
    pub is_thin: bool,
}

impl Staffing {
    /// In the order of the tasks.
    pub fn of_each_task(schema: &Schema, audit: &Audit) -> Vec<Self> {
        let tasks = (0..).map_while(|task| Some((task, schema.count(task)?)));
        tasks.map(|(task, places)| Self::new(schema, audit, task, places)).collect()
    }

    fn new(schema: &Schema, audit: &Audit, task: Task, places: u32) -> Self {
        let mut this = Self { task, places, ..Self::default() };
        for user in (0..schema.user_count()).filter(|&user| schema.is_authorized(task, user)) {
            match audit.can_do(task, user) {
                Some(true) => this.able.add(user),
                Some(false) => this.unable.add(user),
                None => this.undecided.add(user),
            }
        }
        let hangs_on_one = audit.findings.iter().any(|finding| match finding.kind {
            FindingKind::CriticalUser => finding.tasks.contains(&task),
            FindingKind::CriticalForStarter => finding.tasks.iter().skip(1).any(|&it| it == task),
            _ => false,
        });
        let pool =
            if can_start(audit) { this.able.count + this.undecided.count } else { this.granted() };
        Self { is_thin: hangs_on_one || pool <= places as usize, ..this }
    }

    /// What a drawing says under the task's name.
    pub fn in_short(&self, can_start: bool) -> String {
        match can_start && self.undecided.count == 0 {
            true => format!("{} of {} can", self.able.count, self.granted()),
            false => format!("{} granted", self.granted()),
        }
    }

    pub fn granted(&self) -> usize {
        self.able.count + self.unable.count + self.undecided.count
    }
}

/// False if the audit has shown that no case can start.
pub fn can_start(audit: &Audit) -> bool {
    !audit.findings.iter().any(|it| it.kind == FindingKind::UnstaffableWay && it.limit.is_none())
}
