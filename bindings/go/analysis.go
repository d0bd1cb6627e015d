package wsp

// #include <wsp.h>
import "C"

import "context"

// Explain says why a case is stuck. This and the other analyses take a nil case to ask about the
// schema itself.
//
// [Satisfiable]: it is not stuck, and the report has a plan. [Unsatisfiable]: the report has the
// causes of a minimal conflict, then the single changes that would end it. If a limit ended the
// search for those, the report has its reason, and repairs may be missing.
func (s *Solver) Explain(ctx context.Context, c *Case) (Report, error) {
	return s.analyse(ctx, c, func(q *question, details **C.wsp_report, e errorOut) C.wsp_status {
		return C.wsp_solver_explain(q.solver, q.theCase, &q.answer, details, e)
	})
}

// WhyNot decides as [Solver.Decide] does. For [ReasonCannotComplete], the findings are what Explain
// would give once the request was granted, less the request itself. A limit may leave out repairs.
func (s *Solver) WhyNot(ctx context.Context, c *Case, task Task, user User) (Decision, []Finding, error) {
	var report Report
	decision, err := s.ask(ctx, c, func(q *question) error {
		return report.read(s.tasks, func(details **C.wsp_report, e errorOut) C.wsp_status {
			return C.wsp_solver_why_not(q.solver, q.theCase, C.uint32_t(task), C.uint32_t(user), &q.answer, details, e)
		})
	})
	if err != nil {
		return Decision{}, nil, err
	}
	return decision, report.Findings, nil
}

// CriticalUsers finds the users whose absence alone would leave no valid plan. [Satisfiable]: the
// report has them all, perhaps none. [Unsatisfiable]: there is no plan with nobody more absent.
func (s *Solver) CriticalUsers(ctx context.Context, c *Case) (Report, error) {
	return s.analyse(ctx, c, func(q *question, details **C.wsp_report, e errorOut) C.wsp_status {
		return C.wsp_solver_critical_users(q.solver, q.theCase, &q.answer, details, e)
	})
}

// Resiliency says whether a valid plan exists whichever further users are absent, up to this many.
// It answers [Resilient], or [Blocked] with a blocking set, which is empty if there is no plan
// already.
func (s *Solver) Resiliency(ctx context.Context, c *Case, absences int) (Report, error) {
	if err := counts(absences); err != nil {
		return Report{}, err
	}
	return s.analyse(ctx, c, func(q *question, details **C.wsp_report, e errorOut) C.wsp_status {
		return C.wsp_solver_resiliency(q.solver, q.theCase, C.uint32_t(absences), &q.answer, details, e)
	})
}

// Enumerate finds up to most distinct plans. It answers [AllListed] or [MoreExist], so asking for
// one tells whether it is unique. With [Unknown] the report has those found so far.
func (s *Solver) Enumerate(ctx context.Context, c *Case, most int) (Report, error) {
	if most < 0 {
		return Report{}, invalid("%d is not a number of plans", most)
	}
	return s.analyse(ctx, c, func(q *question, details **C.wsp_report, e errorOut) C.wsp_status {
		return C.wsp_solver_enumerate(q.solver, q.theCase, C.size_t(most), &q.answer, details, e)
	})
}

func (s *Solver) analyse(ctx context.Context, c *Case, function func(*question, **C.wsp_report, errorOut) C.wsp_status) (Report, error) {
	var report Report
	answer, err := s.ask(ctx, c, func(q *question) error {
		return report.read(s.tasks, func(details **C.wsp_report, e errorOut) C.wsp_status {
			return function(q, details, e)
		})
	})
	report.Verdict, report.Reason = answer.Verdict, answer.Reason
	return orZero(report, err)
}
