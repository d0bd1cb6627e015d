package wsp_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"wsp"
)

func reject([]byte) (bool, error) { return false, nil }

func TestSolveWithEachEngine(t *testing.T) {
	_, solver, _ := start(t, purchase())
	for _, engine := range []wsp.Engine{wsp.EngineSearch, wsp.EngineIterative, wsp.EngineNaive} {
		ok(solver.SetEngine(engine))
		equal(t, must(solver.Solve(ctx)), wsp.Solution{Verdict: wsp.Satisfiable, Plan: wsp.Plan{bob, ann, cat}})
		statistics := must(solver.Statistics())
		equal(t, statistics.Engine, engine)
		equal(t, statistics.UserClasses, 3)
		equal(t, statistics.Elapsed > 0, true)
		equal(t, statistics.Diversity > 0, engine == wsp.EngineIterative)
		equal(t, must(solver.SolvePinned(ctx, wsp.Plan{ann, wsp.None, wsp.None})), wsp.Solution{Verdict: wsp.Unsatisfiable})
	}
	fails(t, solver.SetEngine(99), wsp.ErrInvalidArgument)
	fails(t, solver.SetTimeLimit(-time.Second), wsp.ErrInvalidArgument)
	fails(t, errOf(solver.SolvePinned(ctx, wsp.Plan{ann})), wsp.ErrInvalidArgument)
}

func TestALimitIsUnknownAndNoError(t *testing.T) {
	_, solver, order := start(t, wide(0, reject))
	ok(solver.SetTimeLimit(time.Millisecond))
	equal(t, must(solver.Solve(ctx)), wsp.Solution{Reason: wsp.ReasonTimeLimit})
	ok(solver.SetTimeLimit(wsp.NoLimit))
	ok(solver.SetWorkLimit(1000))
	equal(t, must(solver.Claim(ctx, order, 0, 0)).Reason, wsp.ReasonWorkLimit)
	equal(t, must(order.Facts()), []wsp.Fact{})
	equal(t, must(solver.WorkList(ctx, order, 0)).Verdict, wsp.Unknown)

	_, solver, _ = start(t, purchase())
	ok(solver.SetEngine(wsp.EngineIterative))
	ok(solver.SetMemoryLimit(1))
	equal(t, must(solver.Solve(ctx)), wsp.Solution{Reason: wsp.ReasonMemoryLimit})
}

func TestZeroValuesSayNothing(t *testing.T) {
	equal(t, wsp.Decision{}.Allowed(), false)
	equal(t, wsp.Solution{}.Verdict, wsp.Unknown)
	equal(t, wsp.Check{}.Valid(), false)

	_, solver, order := start(t, purchase())
	decision, err := solver.Decide(ctx, order, request, 3)
	fails(t, err, wsp.ErrOutOfRange)
	equal(t, decision, wsp.Decision{})
	fails(t, errOf(solver.Decide(ctx, nil, request, bob)), wsp.ErrInvalidArgument)
	fails(t, errOf(solver.Explain(ctx, new(wsp.Case))), wsp.ErrInvalidArgument)
	fails(t, errOf(new(wsp.Solver).Solve(ctx)), wsp.ErrInvalidArgument)
}

func TestMonitor(t *testing.T) {
	schema, solver, order := start(t, purchase())
	equal(t, must(solver.Claim(ctx, order, request, ann)).Reason, wsp.ReasonCannotComplete)
	equal(t, must(solver.WorkList(ctx, order, request)), wsp.List[wsp.User]{Verdict: wsp.AllListed, Items: users{bob}})
	equal(t, must(solver.TaskList(ctx, order, cat)), wsp.List[wsp.Task]{Verdict: wsp.AllListed, Items: tasks{pay}})
	equal(t, must(solver.Decide(ctx, order, request, bob)).Allowed(), true)
	equal(t, must(order.Facts()), []wsp.Fact{})
	equal(t, must(solver.Claim(ctx, order, request, bob)).Allowed(), true)
	equal(t, must(order.Facts()), []wsp.Fact{wsp.Done(request, bob)})

	equal(t, must(solver.Decide(ctx, order, request, ann)),
		wsp.Decision{Verdict: wsp.Deny, Reason: wsp.ReasonDoneByAnother, Constraint: wsp.None, User: bob})
	denial := must(solver.Decide(ctx, order, pay, bob))
	equal(t, denial.Reason, wsp.ReasonBreaksConstraint)
	equal(t, denial.Constraint, 1)
	equal(t, strings.Contains(must(schema.DenialText(pay, bob, denial)), "request"), true)
	fails(t, errOf(schema.DenialText(pay, bob, wsp.Decision{})), wsp.ErrInvalidArgument)

	for fact, reason := range map[wsp.Fact]wsp.Reason{
		wsp.Skipped(pay):       wsp.ReasonSkipped,
		wsp.Excluded(pay, cat): wsp.ReasonExcluded,
		wsp.Absent(cat):        wsp.ReasonAbsent,
	} {
		ok(order.Apply(fact))
		equal(t, must(solver.Decide(ctx, order, pay, cat)).Reason, reason)
		ok(order.Retract(fact))
	}
	ok(order.Apply(wsp.Skipped(pay)))
	equal(t, must(solver.SolveCase(ctx, order)).Plan, wsp.Plan{bob, ann, wsp.None})
	ok(order.Release(request))
	equal(t, must(order.Facts()), []wsp.Fact{wsp.Skipped(pay)})

	_, _, foreign := start(t, purchase())
	fails(t, errOf(solver.Decide(ctx, foreign, request, bob)), wsp.ErrInvalidArgument)
}

func TestLongLists(t *testing.T) {
	_, solver, order := start(t, open(2, 1000))
	everyone := upTo[wsp.User](1000)
	before := must(solver.WorkList(ctx, order, 0))
	for _, user := range everyone[:400] {
		ok(order.Apply(wsp.Excluded(0, user)))
	}
	equal(t, must(solver.WorkList(ctx, order, 0)).Items, everyone[400:])
	equal(t, before.Items, everyone)
	equal(t, len(must(order.Facts())), 400)
	ok(order.ClearExclusions(0))
	equal(t, must(order.Facts()), []wsp.Fact{})
}

func TestAnalyses(t *testing.T) {
	_, solver, order := start(t, purchase())
	only := []wsp.Plan{{bob, ann, cat}}
	equal(t, must(solver.Explain(ctx, nil)), wsp.Report{Verdict: wsp.Satisfiable, Plans: only})
	equal(t, must(solver.Enumerate(ctx, nil, 1)), wsp.Report{Verdict: wsp.AllListed, Plans: only})
	equal(t, must(solver.Enumerate(ctx, nil, 0)).Verdict, wsp.MoreExist)
	equal(t, len(must(solver.CriticalUsers(ctx, nil)).Findings), 3)
	equal(t, must(solver.Resiliency(ctx, nil, 0)).Verdict, wsp.Resilient)
	blocked := must(solver.Resiliency(ctx, nil, 1))
	equal(t, blocked.Verdict, wsp.Blocked)
	equal(t, blocked.Findings[0].Kind, wsp.FindingBlockingUser)
	fails(t, errOf(solver.Resiliency(ctx, nil, -1)), wsp.ErrInvalidArgument)
	fails(t, errOf(solver.Enumerate(ctx, nil, -1)), wsp.ErrInvalidArgument)

	ok(order.Apply(wsp.Done(request, ann)))
	stuck := must(solver.Explain(ctx, order))
	equal(t, stuck.Verdict, wsp.Unsatisfiable)
	repair := slices.IndexFunc(withoutText(t, stuck.Findings), func(finding wsp.Finding) bool {
		return finding.Kind == wsp.FindingRepairRetract
	})
	ok(order.Retract(stuck.Findings[repair].Fact))
	equal(t, must(solver.SolveCase(ctx, order)).Verdict, wsp.Satisfiable)
}
