//! What the reports count: the findings, and who can do each task.

use wsp::{Audit, FindingKind, Schema, Severity, Task, User};

/// "1 error, 0 warnings, 2 notes", and how many findings are undecided.
pub fn tally(audit: &Audit) -> String {
    let decided = || audit.findings.iter().filter(|it| it.limit.is_none());
    let of = |severity: Severity| {
        let count = decided().filter(|it| it.kind.severity() == severity).count();
        format!("{count} {}{}", severity.name(), if count == 1 { "" } else { "s" })
    };
    let counts = [Severity::Error, Severity::Warning, Severity::Note].map(of).join(", ");
    match audit.findings.len() - decided().count() {
        0 => counts,
        undecided => format!("{counts}, {undecided} undecided"),
    }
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
