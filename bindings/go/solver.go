package wsp

// #include <wsp.h>
import "C"

import "context"

// A Solver holds the scratch memory for questions about one schema, so reuse it. Calls from
// several goroutines take turns; to work in parallel, give each its own.
//
// A question that its context ends fails with the context's error.
type Solver struct {
	handle       *handle[*C.wsp_solver]
	tasks, users int
	// listed has room for any work list, so that none is computed twice.
	listed []User
}

var solvers = kind[*C.wsp_solver]{
	name:       "solver",
	takesTurns: true,
	free:       func(solver *C.wsp_solver) { C.wsp_solver_free(solver) },
	stop:       func(solver *C.wsp_solver) { C.wsp_solver_cancel(solver) },
}

// NewSolver makes a solver with the default options.
func (s *Schema) NewSolver() (*Solver, error) {
	made, err := derive(&solvers, s.handle, func(schema *C.wsp_schema, solver **C.wsp_solver, e errorOut) C.wsp_status {
		return C.wsp_solver_new(schema, solver, e)
	})
	return orZero(&Solver{handle: made, tasks: s.NumTasks(), users: s.NumUsers()}, err)
}

// Close frees the solver. A running call stops, and fails with [ErrClosed]. The error of Close is
// always nil.
func (s *Solver) Close() error { return s.handle.close() }

// A Solution says whether a complete valid plan exists.
type Solution struct {
	Verdict Verdict // Satisfiable, Unsatisfiable or Unknown
	Reason  Reason  // the limit behind Unknown
	Plan    Plan    // a plan that has passed the checker, or nil
}

// Solve looks for a complete valid plan.
func (s *Solver) Solve(ctx context.Context) (Solution, error) { return s.SolvePinned(ctx, nil) }

// SolvePinned looks for a complete valid plan that keeps the assignments of pins. Start those from
// [NewPlan], since 0 is a user.
func (s *Solver) SolvePinned(ctx context.Context, pins Plan) (Solution, error) {
	return s.solve(ctx, nil, func(q *question, plan Plan, e errorOut) C.wsp_status {
		return C.wsp_solver_solve(q.solver, start(pins), size(pins), &q.answer, start(plan), size(plan), e)
	})
}

// SolveCase says whether the case can still be completed. The plan keeps the history, and has
// [None] for a skipped task.
func (s *Solver) SolveCase(ctx context.Context, c *Case) (Solution, error) {
	return s.solve(ctx, c, func(q *question, plan Plan, e errorOut) C.wsp_status {
		return C.wsp_solver_solve_case(q.solver, q.theCase, &q.answer, start(plan), size(plan), e)
	})
}

func (s *Solver) solve(ctx context.Context, c *Case, function func(*question, Plan, errorOut) C.wsp_status) (Solution, error) {
	plan := make(Plan, s.tasks)
	answer, err := s.ask(ctx, c, func(q *question) error {
		return try(func(e errorOut) C.wsp_status { return function(q, plan, e) })
	})
	if answer.Verdict != Satisfiable {
		plan = nil
	}
	return orZero(Solution{answer.Verdict, answer.Reason, plan}, err)
}

// A question is the arguments that a solver's C functions share. The case may be NULL.
type question struct {
	solver  *C.wsp_solver
	theCase *C.wsp_case
	answer  C.wsp_answer
}

func (q *question) cancel() { C.wsp_solver_cancel(q.solver) }
func (q *question) resume() { C.wsp_solver_resume(q.solver) }

// ask runs body with the solver and the case to itself. It returns the library's answer even with
// an error, which may have come after it.
func (s *Solver) ask(ctx context.Context, c *Case, body func(*question) error) (Decision, error) {
	var q question
	run := func(theCase *C.wsp_case) error {
		q.theCase = theCase
		return watch(ctx, &q.answer, q.cancel, q.resume, func() error { return body(&q) })
	}
	// Always the solver first, so that two calls never wait for each other.
	err := s.handle.use(ctx, func(solver *C.wsp_solver) error {
		q.solver = solver
		if c == nil {
			return run(nil)
		}
		return c.handle.use(ctx, run)
	})
	answer := q.answer
	return Decision{Verdict(answer.verdict), Reason(answer.reason), Constraint(answer.constraint), User(answer.user)}, err
}

// watch makes a call, and cancels it when the context ends. Once it has returned, no cancel is left
// to reach a later call or a freed handle.
func watch(ctx context.Context, answer *C.wsp_answer, cancel, resume func(), call func() error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if ctx.Done() != nil {
		cancelled := make(chan struct{})
		stop := context.AfterFunc(ctx, func() {
			cancel()
			close(cancelled)
		})
		defer func() {
			if !stop() {
				<-cancelled
				resume()
			}
		}()
	}
	if err := call(); err != nil || answer.reason != C.WSP_REASON_CANCELLED {
		return err
	}
	return ctx.Err()
}
