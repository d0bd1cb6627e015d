//! Every constant that steers the search, and what it trades. None can change a verdict.
//!
//! Unit tests shrink some, so that instances small enough for brute force reach every path.

const fn or_in_tests<T: Copy>(usual: T, in_tests: T) -> T {
    if cfg!(test) { in_tests } else { usual }
}

// Tables

/// Tables with at most so many options run first, and those next: they are the likeliest to fail.
/// Finer ranks save revisions, and cost as much to keep.
pub(super) const URGENT_OPTIONS: [u32; 2] = [4, 9];
/// A table narrows its blocks up to this many options. With more it seldom removes anything.
pub(super) const NARROWING_OPTIONS: u32 = 10;
/// A narrowing that keeps more tenths of a domain is dropped: fewer revisions for more conflicts.
pub(super) const NARROWING_TENTHS: u64 = or_in_tests(7, 9);

// Other rules

/// Counting over more tasks gets a flow. Clauses do as well on fewer, for less.
pub(super) const WIDE: u32 = or_in_tests(8, 5);
/// The wide counting constraints of each kind that are weighed against each other, in all pairs.
pub(super) const MOST_PACKED: usize = 16;
/// The cliques that get a flow in each layer: fewer conflicts, and a matching for each at each node.
pub(super) const CLIQUES: usize = 12;
/// Smaller cliques are left to the clauses.
pub(super) const LEAST_CLIQUE: u32 = or_in_tests(5, 3);
/// Up to this many blocks, an at-most rule seeks a clique anew rather than growing its last. That
/// finds larger ones, but clauses then name other tasks.
pub(super) const FEW_BLOCKS: u32 = 20;
/// The calls that a wide callback first gets to find a witness, and that each run of its rule earns.
/// More find a plan sooner, and slow a proof.
pub(super) const FIRST_CALLS: u32 = or_in_tests(256, 2);
pub(super) const CALLS_A_RUN: u32 = or_in_tests(32, 1);

// Branching

/// What a rule's own options count for beside a pair, which bears on every rule of two blocks.
pub(super) const CHOICE_WEIGHT: f32 = 0.1;
/// A table votes if it has at most twice the fewest options and this many more. Looser ones hardly
/// sway the result, and cost as much as any.
pub(super) const VOTING_MARGIN: u32 = 7;
/// The tasks that a look ahead tries: better decisions, at a cost in proportion.
pub(super) const CANDIDATES: usize = 8;
/// With fewer candidates than this that have two values, it tries those with three as well.
pub(super) const FEW_CANDIDATES: u32 = 3;
/// About as many values as have to go for a subtree to be a sixteenth of the size. Less favours a
/// task with one strong value over one whose values are alike.
pub(super) const SUBTREE_SCALE: f32 = 60.0;
/// The conflicts and the decisions after which a search by separations alone returns to the whole
/// state. That costs a few nodes each time, and lets flows prune and limits be noticed.
pub(super) const COLOURING_CONFLICTS: u64 = or_in_tests(200, 3);
pub(super) const COLOURING_DEPTH: usize = or_in_tests(24, 5);

// Tabu search

/// Its work beside that of backtracking. Where there is no plan, all of it is wasted.
pub(super) const TABU_SHARE: f64 = or_in_tests(0.12, 4.0);
/// A block stays off a value for up to so many moves, and one more for each block that clashes.
/// More escapes from a local optimum sooner, and passes more good moves by.
pub(super) const TABU_TENURE: u32 = 10;

// Learning

/// What a conflict counts for, beside the next. Less keeps the search longer in one region.
pub(super) const DECAY: f32 = 0.95;
/// The conflicts over which recent and usual glue are averaged, and the ratio that brings a restart.
/// Restarts give better clauses, and each costs a descent.
pub(super) const GLUE_WINDOWS: [u32; 2] = [32, 4096];
pub(super) const RESTART_MARGIN: f32 = or_in_tests(1.1, 1.0);
/// How far minimization follows reasons. It recurses, so this bounds the stack.
pub(super) const MINIMIZATION_DEPTH: u32 = 24;
/// The reasons that shrinking may spell out for one level of a clause. Few levels need more.
pub(super) const SHRINKING_STEPS: usize = 32;
/// A loss of more values is one event, which is cheaper to record but which no clause can name.
pub(super) const MOST_NAMED_LOSSES: u32 = or_in_tests(12, 2);
/// The clauses at which the arena is first thinned, and how many more it is allowed each time. More
/// clauses mean fewer conflicts, and slower ones.
pub(super) const FIRST_CLAUSES: usize = or_in_tests(1000, 4);
pub(super) const MORE_CLAUSES: usize = or_in_tests(300, 1);
/// Added to the conflicts for which a clause has been idle. More favours low glue over recent use.
pub(super) const GRACE: u64 = 200;
/// The arena has so many literals for each atom, up to a bound, and a clause for so many literals.
/// It is reserved with the solver, and touched only as it fills.
pub(super) const LITERALS_AN_ATOM: usize = 512;
pub(super) const MOST_LITERALS: usize = or_in_tests(900_000, 256);
pub(super) const LITERALS_A_CLAUSE: usize = or_in_tests(30, 16);
/// A clause has two watches. With less room to spare, the arena is thinned early.
pub(super) const WATCHES_A_CLAUSE: usize = or_in_tests(16, 4);

// The schedule

/// The conflicts after which a query that is short of values looks for forced merges, and after which
/// any query gets implied rules and learning. Less helps hard queries, and taxes easy ones.
pub(super) const CONFLICTS_BEFORE_MERGES: u64 = or_in_tests(5, 1);
pub(super) const CONFLICTS_BEFORE_LEARNING: u64 = or_in_tests(100, 2);
/// The least work in a turn. Each change of mode costs a descent.
pub(super) const SHORTEST_TURN: u64 = or_in_tests(2000, 4);
/// A search is alone until its turns are this long, since a short one is over before a thread starts.
pub(super) const SOLO_TURN: u64 = or_in_tests(6000, 0);
/// The share of a subtree that usually lies under assuming its decision, for estimating progress.
pub(super) const ASSUMED_SHARE: f64 = 0.3;
/// Backtracking that has come less far in a turn starts afresh: it loses that work, and gains a
/// better top of the tree.
pub(super) const PROMISING_PROGRESS: f64 = or_in_tests(0.005, 0.3);
/// Backtracking that has this many turns left leaves learning its largest share.
pub(super) const HOPELESS_TURNS: f64 = 200.0;

/// The work of learning beside that of backtracking. Whichever does not finish is wasted.
pub(super) struct Shares {
    /// While backtracking is on course, and once it is hopeless.
    pub least: f64,
    pub most: f64,
    /// Where clauses leave out most decisions.
    pub local: f64,
    /// The locality that random schemas stay below, and that which earns the whole local share.
    pub localities: (f64, f64),
}

pub(super) const WITH_SHORT_VALUES: Shares =
    Shares { least: 0.1, most: 1.0, local: 4.0, localities: (1.2, 1.7) };
pub(super) const WITH_A_SMALL_TEAM: Shares =
    Shares { local: 12.0, localities: (1.15, 1.35), ..WITH_SHORT_VALUES };
pub(super) const WITH_MANY_VALUES: Shares =
    Shares { least: 0.02, most: 0.3, local: 4.0, localities: (2.0, 2.5) };
