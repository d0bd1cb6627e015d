//! The monitor itself: its policy and its settings.

use super::pool::{Pool, Settings};
use super::{CaseLog, Request};
use crate::case::Case;
use crate::engine::Options;
use crate::error::{Error, Result};
use crate::format::{Diagnostic, Source};
use crate::policy::Policy;
use crate::solver::Solver;
use std::fmt;
use std::time::Duration;

/// Answers requests by names, from any number of threads, under a policy that can be swapped.
///
/// It keeps no cases: a request brings its [`CaseLog`], and runs under one policy from start to end.
///
/// ```
/// use wsp::format::{self, Source};
/// use wsp::Monitor;
///
/// let policy = r#"
///     version = 3
///     users = ["ann", "bob"]
///     tasks = { request.grant = "everyone", approve.grant = "everyone" }
///     constraints = [{ name = "four eyes", kind = "separation", tasks = ["request", "approve"] }]
/// "#;
/// let monitor = Monitor::new(format::load(Source::from_bytes("policy", policy.as_bytes()))?)?;
/// let mut case = monitor.new_case()?;
/// assert!(monitor.on(&mut case).claim("request", "ann")?.is_allowed());
/// assert_eq!(monitor.on(&mut case).decide("approve", "ann")?.rule(), Some("four eyes"));
/// let saved: String = case.save()?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Monitor {
    pub(super) pool: Pool,
}

impl Monitor {
    /// Makes a monitor whose requests may each take a second. It does not look at the policy's
    /// [warnings](Policy::warnings): show them, or refuse the policy.
    pub fn new(policy: impl Into<Policy>) -> Result<Self> {
        let options = Options { time_limit: Some(Duration::from_secs(1)), ..Options::default() };
        Ok(Self { pool: Pool::new(Settings { policy: policy.into(), options })? })
    }

    /// The policy in force.
    pub fn policy(&self) -> Policy {
        self.pool.settings().policy
    }

    /// Puts a policy in force for the requests that begin after it. If it fails, the old one stays.
    pub fn swap(&self, policy: impl Into<Policy>) -> Result<()> {
        let policy = policy.into();
        // A first solver shows that the policy can be served, while the old one is still in force.
        let solver = Solver::new(policy.schema())?;
        self.pool.change(|settings| settings.policy = policy.clone());
        self.pool.put_solver(&policy, solver);
        Ok(())
    }

    /// The limits, each of which covers one whole request.
    pub fn options(&self) -> Options {
        self.pool.settings().options
    }

    /// Changes the limits for the requests that begin after it. `change` must not call the monitor.
    pub fn change_options<T>(&self, change: impl FnOnce(&mut Options) -> T) -> T {
        self.pool.change(|settings| change(&mut settings.options))
    }

    /// Starts a case in which nothing has happened.
    pub fn new_case(&self) -> Result<CaseLog> {
        CaseLog::new(self.policy())
    }

    /// Reads a saved case of any version. The history is not judged.
    pub fn load_case(&self, source: Source) -> Result<CaseLog, Diagnostic> {
        CaseLog::load(self.policy(), &source)
    }

    /// Begins a request on a case.
    pub fn on<'a>(&'a self, case: &'a mut CaseLog) -> Request<'a> {
        Request::new(&self.pool, case)
    }

    /// The case by numbers, and a solver for it that is out of the pool until it is taken back.
    pub(crate) fn lend(&self, case: &CaseLog) -> Result<(Case, Solver)> {
        if case.claims().next().is_some() {
            return Err(Error::invalid("the case has open claims, which a solver would not count"));
        }
        Ok((case.to_case()?, self.pool.take_solver(case.schema())?))
    }

    pub(crate) fn take_back(&self, policy: &Policy, solver: Solver) {
        self.pool.put_solver(policy, solver);
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor").field("policy", &self.policy()).finish_non_exhaustive()
    }
}
