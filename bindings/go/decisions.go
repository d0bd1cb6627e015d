package wsp

// #include <wsp.h>
import "C"

import (
	"context"
	"slices"
)

// A Decision says whether a user may do a task. The zero value does not allow it.
type Decision struct {
	Verdict    Verdict    // Allow, Deny or Unknown
	Reason     Reason     // why it is Deny or Unknown
	Constraint Constraint // the constraint behind a denial, or None
	User       User       // the other user behind a denial, or None
}

// Allowed reports whether the verdict is [Allow]. Grant a request on nothing else.
func (d Decision) Allowed() bool { return d.Verdict == Allow }

// Decide says whether the user may do the task now. It allows that only if the user is authorized,
// no constraint breaks, and the case can still be completed.
func (s *Solver) Decide(ctx context.Context, c *Case, task Task, user User) (Decision, error) {
	return orZero(s.ask(ctx, c, func(q *question) error {
		return try(func(e errorOut) C.wsp_status {
			return C.wsp_solver_decide(q.solver, q.theCase, C.uint32_t(task), C.uint32_t(user), &q.answer, e)
		})
	}))
}

// Claim decides, and in the same step records the task as done if and only if it allows it.
func (s *Solver) Claim(ctx context.Context, c *Case, task Task, user User) (Decision, error) {
	decision, err := s.ask(ctx, c, func(q *question) error {
		return try(func(e errorOut) C.wsp_status {
			return C.wsp_solver_claim(q.solver, q.theCase, C.uint32_t(task), C.uint32_t(user), &q.answer, e)
		})
	})
	if decision.Allowed() {
		// The case has changed, and a Close that came too late to stop that must not hide it.
		return decision, nil
	}
	return orZero(decision, err)
}

// A List holds users or tasks that the monitor allows, in rising order.
type List[T User | Task] struct {
	Verdict Verdict // AllListed, or Unknown if a limit cut the list short
	Reason  Reason  // the limit behind Unknown
	Items   []T
}

// WorkList lists the users who may do the task now.
func (s *Solver) WorkList(ctx context.Context, c *Case, task Task) (List[User], error) {
	var users []User
	answer, err := s.ask(ctx, c, func(q *question) error {
		if s.listed == nil {
			s.listed = make([]User, s.users)
		}
		var count C.size_t
		err := try(func(e errorOut) C.wsp_status {
			return C.wsp_solver_work_list(q.solver, q.theCase, C.uint32_t(task), &q.answer,
				start(s.listed), size(s.listed), &count, e)
		})
		users = slices.Clone(s.listed[:count])
		return err
	})
	return orZero(List[User]{answer.Verdict, answer.Reason, users}, err)
}

// TaskList lists the tasks that the user may do now.
func (s *Solver) TaskList(ctx context.Context, c *Case, user User) (List[Task], error) {
	tasks := make([]Task, s.tasks)
	var count C.size_t
	answer, err := s.ask(ctx, c, func(q *question) error {
		return try(func(e errorOut) C.wsp_status {
			return C.wsp_solver_task_list(q.solver, q.theCase, C.uint32_t(user), &q.answer,
				start(tasks), size(tasks), &count, e)
		})
	})
	return orZero(List[Task]{answer.Verdict, answer.Reason, tasks[:count]}, err)
}
