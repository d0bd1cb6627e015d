//! The monitor by names.

#![cfg(feature = "formats")]
#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod changes;
mod claims;
mod oracle;
mod reorganisation;
mod saved_cases;
mod scenarios;
mod settled;
mod threads;

use wsp::format::{self, Source};
use wsp::{CaseLog, Decision, Monitor, Policy};

const NEW_CASE: &str = r#"{"version": 1, "facts": []}"#;

fn policy(text: &str) -> Policy {
    format::load(Source::from_bytes("policy", text.as_bytes())).unwrap().into()
}

fn monitor(text: &str) -> Monitor {
    Monitor::new(policy(text)).unwrap()
}

fn load(monitor: &Monitor, saved: &str) -> CaseLog {
    monitor.load_case(Source::from_bytes("case", saved.as_bytes())).unwrap()
}

/// One case under a monitor. Each request reads it back from its text, as a service would.
struct Trial {
    monitor: Monitor,
    saved: String,
}

impl Trial {
    fn new(policy: &str) -> Self {
        Self { monitor: monitor(policy), saved: NEW_CASE.into() }
    }

    fn swap(&self, text: &str) {
        self.monitor.swap(policy(text)).unwrap();
    }

    fn case(&self) -> CaseLog {
        load(&self.monitor, &self.saved)
    }

    fn change<T>(&mut self, change: impl FnOnce(wsp::Request) -> wsp::Result<T>) -> T {
        let mut case = self.case();
        let result = change(self.monitor.on(&mut case)).unwrap();
        self.saved = case.save().unwrap();
        result
    }

    /// Claims each `task=user`, all of which have to be allowed.
    fn claim(&mut self, turns: &str) -> &mut Self {
        for (task, user) in turns.split(' ').map(|it| it.split_once('=').unwrap()) {
            let refusal = self.change(|it| Ok(it.claim(task, user)?.text()));
            assert_eq!(refusal, None, "{task}={user}");
        }
        self
    }

    fn record(&mut self, turns: &str) -> &mut Self {
        for (task, user) in turns.split(' ').map(|it| it.split_once('=').unwrap()) {
            self.change(|it| it.record(task, user));
        }
        self
    }

    /// The work list, after checking it against each user's decision.
    fn who(&self, task: &str) -> String {
        let (mut case, policy) = (self.case(), self.monitor.policy());
        let listed = Vec::from_iter(
            self.monitor.on(&mut case).work_list(task).unwrap().iter().map(String::from),
        );
        for user in
            (0..policy.schema().user_count()).map(|it| policy.schema().user_name(it).unwrap())
        {
            let is_allowed = self.monitor.on(&mut case).decide(task, &user).unwrap().is_allowed();
            assert_eq!(is_allowed, listed.contains(&user.to_string()), "{task} by {user}");
        }
        listed.join(" ")
    }

    /// "allow", or the reason for a denial and its text.
    fn decide(&self, task: &str, user: &str) -> String {
        let mut case = self.case();
        let ruling = self.monitor.on(&mut case).decide(task, user).unwrap();
        match ruling.decision() {
            Decision::Deny(denial) => format!("{}: {}", denial.name(), ruling.text().unwrap()),
            decision => decision.name().into(),
        }
    }
}
