//! Words the answer to "may this user do this task?".

use crate::explain;
use crate::output::{Answer, is_old};
use clap::Args;
use wsp::{Decision, Evidence, Ruling};

#[derive(Args)]
pub struct Style {
    /// If the case could not be completed, give the causes and what would repair them. Under a
    /// policy of version 3, give the evidence for an allow
    #[arg(long, requires = "user")]
    pub why: bool,
    /// Answer in JSON
    #[arg(long)]
    pub json: bool,
}

impl Style {
    pub fn answer(&self, ruling: &Ruling) -> Answer {
        let (case, status) = (ruling.case(), ruling.is_allowed().into());
        if let Decision::Unknown(limit) = ruling.decision() {
            return Answer::unknown(limit, self.json);
        }
        if self.json {
            return Answer::json(status, ruling.to_json())
                .without_for_old(case, &["evidence", "rule"]);
        }
        let mut lines =
            Vec::from_iter([ruling.decision().name().into()].into_iter().chain(ruling.text()));
        lines.extend(ruling.explanation().into_iter().flat_map(|it| explain::as_lines(case, it)));
        if self.why && !is_old(case) {
            lines.extend(ruling.evidence().into_iter().flat_map(evidence_lines));
        }
        Answer::lines(status, lines)
    }
}

fn evidence_lines(evidence: Evidence) -> impl Iterator<Item = String> {
    let list = |label, names: Vec<String>| {
        (!names.is_empty()).then(|| format!("{label}: {}", names.join(", ")))
    };
    let lines = [
        evidence.policy.map(|digest| format!("policy: {digest}")),
        evidence.grant.map(|grant| format!("granted by: {grant}")),
        list("rules judged", evidence.rules),
        list("rules settled", evidence.settled),
    ];
    lines.into_iter().flatten()
}
