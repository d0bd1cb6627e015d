//! A solver's options and statistics. Each is a numbered value, so that more can be added.

use super::boundary::*;
use super::*;
use crate::{Engine, Indistinguishability, Options, Statistics};
use std::num::NonZeroU32;
use std::time::Duration;

/// Option: the WSP_ENGINE that wsp_solver_solve uses. The monitor and the analyses always search.
pub const WSP_OPTION_ENGINE: u32 = 1;
/// Option: the most nanoseconds that one call may take.
pub const WSP_OPTION_TIME_LIMIT_NS: u32 = 2;
/// Option: the most steps that one call may take. Unlike time, it is reproducible.
pub const WSP_OPTION_WORK_LIMIT: u32 = 3;
/// Option: the most bytes that an engine may fill with patterns or search states.
pub const WSP_OPTION_MEMORY_LIMIT: u32 = 4;
/// Option: the threads that a long search may use, 1 by default. With more, the verdict stays the
/// same but the plan may vary, and starting them allocates.
pub const WSP_OPTION_THREADS: u32 = 5;

/// The value of a limit that is not set, as none is by default.
pub const WSP_NO_LIMIT: u64 = u64::MAX;

/// Engine: whichever suits the schema. This is the default.
pub const WSP_ENGINE_AUTO: u64 = 0;
/// Engine: depth-first search over patterns, in little memory.
pub const WSP_ENGINE_SEARCH: u64 = 1;
/// Engine: the paper's Algorithm 2, for up to 32 tasks.
pub const WSP_ENGINE_ITERATIVE: u64 = 2;
/// Engine: the paper's Algorithm 1, for small schemas.
pub const WSP_ENGINE_NAIVE: u64 = 3;

/// Statistic: the WSP_ENGINE that gave the answer, or WSP_ENGINE_AUTO if none had to run.
pub const WSP_STATISTIC_ENGINE: u32 = 1;
/// Statistic: the nanoseconds taken.
pub const WSP_STATISTIC_ELAPSED_NS: u32 = 2;
/// Statistic: the steps taken, in the unit of WSP_OPTION_WORK_LIMIT.
pub const WSP_STATISTIC_WORK: u32 = 3;
/// Statistic: the classes of alike users in the schema.
pub const WSP_STATISTIC_USER_CLASSES: u32 = 4;
/// Statistic: the branches that the search took.
pub const WSP_STATISTIC_DECISIONS: u32 = 5;
/// Statistic: the dead ends that the search met.
pub const WSP_STATISTIC_CONFLICTS: u32 = 6;
/// Statistic: the relation under which the iterative or naive engine merged plans, as a sum of
/// WSP_PATTERN constants; 0 if neither ran.
pub const WSP_STATISTIC_RELATION: u32 = 7;
/// Statistic: the most patterns held at once for one set of tasks, which is the paper's diversity.
pub const WSP_STATISTIC_DIVERSITY: u32 = 8;
/// Statistic: the most patterns held at once, over all sets of tasks.
pub const WSP_STATISTIC_PATTERNS: u32 = 9;
/// Statistic: the users that the iterative or naive engine went through.
pub const WSP_STATISTIC_USERS_VISITED: u32 = 10;

/// Part of a pattern: which tasks are assigned.
pub const WSP_PATTERN_TASK_SET: u32 = 1;
/// Part of a pattern: which tasks have the same user.
pub const WSP_PATTERN_USER_INDEPENDENT: u32 = 2;
/// Part of a pattern: which tasks went to which class of an equivalence relation.
pub const WSP_PATTERN_EQUIVALENCE: u32 = 4;
/// Part of a pattern: who does each task of a constraint that names users.
pub const WSP_PATTERN_IDENTITY: u32 = 8;

const _: () = assert!(
    WSP_PATTERN_TASK_SET == Indistinguishability::TASK_SET.bits()
        && WSP_PATTERN_USER_INDEPENDENT == Indistinguishability::USER_INDEPENDENT.bits()
        && WSP_PATTERN_EQUIVALENCE == Indistinguishability::EQUIVALENCE.bits()
        && WSP_PATTERN_IDENTITY == Indistinguishability::IDENTITY.bits()
);

/// Sets one of the WSP_OPTION values for later calls.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_solver_set_option(
    solver: *mut wsp_solver,
    option: u32,
    value: u64,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe { guard(error, || set_option(solver_of(solver)?.options_mut(), option, value)) }
}

/// Reads one of the WSP_STATISTIC values of the last call that asked the solver a question.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_solver_statistic(
    solver: *const wsp_solver,
    statistic: u32,
    value: *mut u64,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        guard(error, || {
            output("value", value, 0)?.set(read(solver_of(solver)?.statistics(), statistic)?);
            Ok(())
        })
    }
}

pub(super) fn set_option(options: &mut Options, option: u32, value: u64) -> Outcome {
    let limit = (value != WSP_NO_LIMIT).then_some(value);
    match option {
        WSP_OPTION_ENGINE => {
            options.engine = match value {
                WSP_ENGINE_AUTO => Engine::Auto,
                WSP_ENGINE_SEARCH => Engine::Search,
                WSP_ENGINE_ITERATIVE => Engine::Iterative,
                WSP_ENGINE_NAIVE => Engine::Naive,
                _ => return Err(unknown("engine", value)),
            }
        }
        WSP_OPTION_TIME_LIMIT_NS => options.time_limit = limit.map(Duration::from_nanos),
        WSP_OPTION_WORK_LIMIT => options.work_limit = limit,
        WSP_OPTION_MEMORY_LIMIT => options.memory_limit = limit.and_then(|l| l.try_into().ok()),
        WSP_OPTION_THREADS => {
            let threads = u32::try_from(value).ok().and_then(NonZeroU32::new);
            let problem = || format!("a solver cannot use {value} threads");
            options.threads = threads.ok_or_else(|| Failure::invalid(problem()))?;
        }
        _ => return Err(unknown("option", option)),
    }
    Ok(())
}

fn read(statistics: &Statistics, statistic: u32) -> Outcome<u64> {
    Ok(match statistic {
        WSP_STATISTIC_ENGINE => match statistics.engine {
            Engine::Auto => WSP_ENGINE_AUTO,
            Engine::Search => WSP_ENGINE_SEARCH,
            Engine::Iterative => WSP_ENGINE_ITERATIVE,
            Engine::Naive => WSP_ENGINE_NAIVE,
        },
        WSP_STATISTIC_ELAPSED_NS => statistics.elapsed.as_nanos().try_into().unwrap_or(u64::MAX),
        WSP_STATISTIC_WORK => statistics.work,
        WSP_STATISTIC_USER_CLASSES => statistics.user_classes.into(),
        WSP_STATISTIC_DECISIONS => statistics.decisions,
        WSP_STATISTIC_CONFLICTS => statistics.conflicts,
        WSP_STATISTIC_RELATION => statistics.relation.bits().into(),
        WSP_STATISTIC_DIVERSITY => statistics.diversity,
        WSP_STATISTIC_PATTERNS => statistics.patterns,
        WSP_STATISTIC_USERS_VISITED => statistics.users_visited.into(),
        _ => return Err(unknown("statistic", statistic)),
    })
}
