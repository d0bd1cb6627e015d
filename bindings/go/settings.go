package wsp

// #include <wsp.h>
import "C"

import (
	"context"
	"errors"
	"math"
	"time"
)

// An Engine is a way to solve.
type Engine uint32

// The engines.
const (
	EngineAuto      Engine = C.WSP_ENGINE_AUTO      // whichever suits the schema; the default
	EngineSearch    Engine = C.WSP_ENGINE_SEARCH    // depth-first search over patterns
	EngineIterative Engine = C.WSP_ENGINE_ITERATIVE // the paper's Algorithm 2, for up to 32 tasks
	EngineNaive     Engine = C.WSP_ENGINE_NAIVE     // the paper's Algorithm 1, for small schemas
)

func (e Engine) String() string { return nameOf(e, "auto", "search", "iterative", "naive") }

// NoLimit lifts a time, work or memory limit. None is set by default.
const NoLimit = math.MaxInt64

// SetEngine chooses the engine of Solve and SolvePinned. The monitor and the analyses always search.
func (s *Solver) SetEngine(engine Engine) error { return s.set(C.WSP_OPTION_ENGINE, int64(engine)) }

// SetTimeLimit sets the longest that one call may take. Unlike a context's deadline, reaching it
// is no error: the verdict is [Unknown], and a list holds what was found so far.
func (s *Solver) SetTimeLimit(limit time.Duration) error {
	return s.set(C.WSP_OPTION_TIME_LIMIT_NS, limit.Nanoseconds())
}

// SetWorkLimit sets the most steps that one call may take. Unlike time, it is reproducible.
func (s *Solver) SetWorkLimit(steps int64) error { return s.set(C.WSP_OPTION_WORK_LIMIT, steps) }

// SetMemoryLimit sets the most bytes that an engine may fill with patterns or search states.
func (s *Solver) SetMemoryLimit(bytes int64) error { return s.set(C.WSP_OPTION_MEMORY_LIMIT, bytes) }

// SetThreads sets the threads that a long search may use, 1 by default. With more, the verdict
// stays the same but the plan may vary.
func (s *Solver) SetThreads(threads int) error { return s.set(C.WSP_OPTION_THREADS, int64(threads)) }

func (s *Solver) set(option C.uint32_t, value int64) error {
	return setOption(s.handle, value, func(solver *C.wsp_solver, setting C.uint64_t, e errorOut) C.wsp_status {
		return C.wsp_solver_set_option(solver, option, setting, e)
	})
}

func setOption[P any](h *handle[P], value int64, set func(P, C.uint64_t, errorOut) C.wsp_status) error {
	if value < 0 {
		return invalid("an option cannot be negative, as %d is", value)
	}
	setting := C.uint64_t(value)
	if value == NoLimit {
		setting = C.WSP_NO_LIMIT
	}
	return h.call(func(pointer P, e errorOut) C.wsp_status { return set(pointer, setting, e) })
}

// PatternParts is a set of the parts of a pattern.
type PatternParts uint32

// The parts of a pattern.
const (
	PatternTaskSet         PatternParts = C.WSP_PATTERN_TASK_SET         // which tasks are assigned
	PatternUserIndependent PatternParts = C.WSP_PATTERN_USER_INDEPENDENT // which have the same user
	PatternEquivalence     PatternParts = C.WSP_PATTERN_EQUIVALENCE      // which went to which class
	PatternIdentity        PatternParts = C.WSP_PATTERN_IDENTITY         // who does which
)

// Statistics say what a call cost.
type Statistics struct {
	Engine      Engine // the one that gave the answer, or EngineAuto if none had to run
	Elapsed     time.Duration
	Work        int64 // the steps taken, in the unit of SetWorkLimit
	UserClasses int64 // the classes of alike users in the schema

	// Of the search.
	Decisions int64 // the branches taken
	Conflicts int64 // the dead ends met

	// Of the iterative and naive engines.
	Relation     PatternParts // what the engine told plans apart by
	Diversity    int64        // the most patterns held at once for one set of tasks
	Patterns     int64        // the most patterns held at once, over all sets of tasks
	UsersVisited int64        // the users gone through
}

// Statistics returns those of the solver's last question.
func (s *Solver) Statistics() (Statistics, error) {
	var statistics Statistics
	err := s.handle.use(context.Background(), func(solver *C.wsp_solver) (err error) {
		read := func(statistic C.uint32_t) int64 {
			var value C.uint64_t
			err = errors.Join(err, try(func(e errorOut) C.wsp_status {
				return C.wsp_solver_statistic(solver, statistic, &value, e)
			}))
			return int64(value)
		}
		statistics = Statistics{
			Engine:       Engine(read(C.WSP_STATISTIC_ENGINE)),
			Elapsed:      time.Duration(read(C.WSP_STATISTIC_ELAPSED_NS)),
			Work:         read(C.WSP_STATISTIC_WORK),
			UserClasses:  read(C.WSP_STATISTIC_USER_CLASSES),
			Decisions:    read(C.WSP_STATISTIC_DECISIONS),
			Conflicts:    read(C.WSP_STATISTIC_CONFLICTS),
			Relation:     PatternParts(read(C.WSP_STATISTIC_RELATION)),
			Diversity:    read(C.WSP_STATISTIC_DIVERSITY),
			Patterns:     read(C.WSP_STATISTIC_PATTERNS),
			UsersVisited: read(C.WSP_STATISTIC_USERS_VISITED),
		}
		return err
	})
	return orZero(statistics, err)
}
