//! Seeded families of instances, each hard in its own way. docs/performance.md describes them.

mod classic;
mod companies;
mod draft;
mod mixed;
mod organisations;
mod processes;
mod small_teams;

pub use classic::{experiment, with_late_failure};
pub use companies::{Structure, company};
pub use mixed::mixed;
pub use organisations::{crowded_departments, light, roles};
pub use processes::{Dependence, choices, parallel, process};

use crate::instance::Instance;
use clap::ValueEnum;
use std::fmt;

#[derive(Clone, Copy, ValueEnum)]
pub enum Family {
    Sparse,
    Threshold,
    Teams,
    Scarce,
    Wide,
    Paper,
    Buried,
    Pigeons,
    Chains,
    Workload,
    Colouring,
    Mycielski,
    Insertions,
    Queens,
    ExactLoads,
    Departments,
    DepartmentColouring,
    DepartmentsAndSites,
    SmallCallbacks,
    WideCallbacks,
    ReportingLines,
    Long,
}

impl Family {
    pub fn generate(self, seed: u32) -> Instance {
        let fill = match self {
            Self::Sparse => classic::sparse,
            Self::Threshold => classic::threshold,
            Self::Teams => classic::teams,
            Self::Scarce => classic::scarce,
            Self::Wide => classic::wide,
            Self::Paper => classic::paper,
            Self::Buried => classic::buried,
            Self::Pigeons => classic::pigeons,
            Self::Chains => small_teams::chains,
            Self::Workload => small_teams::workload,
            Self::Colouring => small_teams::colouring,
            Self::Mycielski => small_teams::mycielski,
            Self::Insertions => small_teams::insertions,
            Self::Queens => small_teams::queens,
            Self::ExactLoads => small_teams::exact_loads,
            Self::Departments => organisations::departments,
            Self::DepartmentColouring => organisations::department_colouring,
            Self::DepartmentsAndSites => organisations::departments_and_sites,
            Self::SmallCallbacks => organisations::small_callbacks,
            Self::WideCallbacks => organisations::wide_callbacks,
            Self::ReportingLines => organisations::reporting_lines,
            Self::Long => organisations::long,
        };
        draft::draw(&self.to_string(), seed, fill)
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}
