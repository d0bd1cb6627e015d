package wsp_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"wsp"
)

// fourEyes is a policy with the users in this order.
func fourEyes(users, approvers string) string {
	return fmt.Sprintf(`version = 2
users = [%s]
[tasks]
request = { grant = ["ann", "bob"] }
approve = { grant = [%s] }
[[constraints]]
name = "four eyes"
kind = "separation"
tasks = ["request", "approve"]
`, users, approvers)
}

var (
	annApproves  = fourEyes(`"ann", "bob"`, `"ann"`)
	bothApprove  = fourEyes(`"cat", "bob", "ann"`, `"ann", "bob"`)
	withAWarning = strings.Replace(annApproves, "version = 2", "version = 1", 1) + "[staff]\nfile = 'staff.csv'\n"
)

func write(t *testing.T, content string) string {
	folder := t.TempDir()
	ok(os.WriteFile(filepath.Join(folder, "staff.csv"), []byte("user,enabled\ndan,no\n"), 0o600))
	ok(os.WriteFile(filepath.Join(folder, "policy.toml"), []byte(content), 0o600))
	return filepath.Join(folder, "policy.toml")
}

func monitor(t *testing.T, content string) *wsp.Monitor {
	m := must(wsp.OpenMonitor(write(t, content), wsp.MonitorOptions{TimeLimit: time.Minute}))
	t.Cleanup(func() { ok(m.Close()) })
	return m
}

func TestACaseIsCopiedReplayedAndSaved(t *testing.T) {
	schema, _, order := start(t, purchase())
	equal(t, must(order.Save()), wsp.EmptyCase)
	ok(order.Apply(wsp.Done(request, bob)))
	copied := must(order.Copy())
	ok(order.Apply(wsp.Absent(cat)))
	equal(t, must(copied.Facts()), []wsp.Fact{wsp.Done(request, bob)})

	facts := must(order.Facts())
	equal(t, must(must(schema.Replay(facts)).Facts()), facts)
	equal(t, must(must(schema.LoadCase(must(order.Save()))).Facts()), facts)
	equal(t, must(must(schema.Replay(nil)).Save()), wsp.EmptyCase)
	fails(t, errOf(schema.LoadCase("")), wsp.ErrMalformed)
	if err := errOf(schema.Replay([]wsp.Fact{{Kind: wsp.FactSkipped}})); strings.Contains(err.Error(), "WSP_") {
		t.Error(err)
	}

	schema, _, order = start(t, open(1, 500))
	for _, user := range upTo[wsp.User](500) {
		ok(order.Apply(wsp.Absent(user)))
	}
	equal(t, len(must(must(schema.LoadCase(must(order.Save()))).Facts())), 500)
}

func TestAMonitorAnswersByNames(t *testing.T) {
	m := monitor(t, annApproves)
	why := must(m.WhyNot(ctx, wsp.EmptyCase, "request", "ann"))
	equal(t, why.Verdict.StableName()+" "+why.Reason.StableName(), "deny cannot_complete")
	equal(t, why.Causes, []string{
		"request and approve must be done by different users (four eyes)", "only ann may do approve",
	})
	equal(t, why.Repairs[1:], []string{"let bob do approve"})
	equal(t, must(m.Claim(ctx, wsp.EmptyCase, "request", "ann")).Case, wsp.EmptyCase)
	equal(t, must(m.Decide(ctx, wsp.EmptyCase, "request", "bob")), wsp.Ruling{Verdict: wsp.Allow, Case: wsp.EmptyCase})
	equal(t, must(m.WorkList(ctx, wsp.EmptyCase, "request")), wsp.Names{Verdict: wsp.AllListed, Items: []string{"bob"}})

	saved := must(m.Claim(ctx, wsp.EmptyCase, "Request", "BOB")).Case
	equal(t, must(m.TaskList(ctx, saved, "ann")).Items, []string{"approve"})
	away := must(m.Apply(ctx, saved, wsp.FactAbsent, "", "ann"))
	equal(t, must(m.Decide(ctx, away, "approve", "ann")).Text, "ann is absent")
	equal(t, must(m.Retract(ctx, away, wsp.FactAbsent, "", "ann")), saved)

	fails(t, errOf(m.Claim(ctx, saved, "approve", "eve")), wsp.ErrNotFound)
	fails(t, errOf(m.Claim(ctx, "", "request", "bob")), wsp.ErrMalformed)
	fails(t, errOf(m.Apply(ctx, saved, wsp.FactDone, "approve", "")), wsp.ErrNotFound)
	fails(t, errOf(m.Apply(ctx, saved, wsp.FactSkipped, "approve", "ann")), wsp.ErrInvalidArgument)
	ok(m.Close())
	fails(t, errOf(m.Decide(ctx, saved, "approve", "ann")), wsp.ErrClosed)
	fails(t, m.Load(write(t, annApproves)), wsp.ErrClosed)
}

func TestAPolicyThatFailsToLoadLeavesTheOldOne(t *testing.T) {
	m := monitor(t, annApproves)
	saved := must(m.Claim(ctx, wsp.EmptyCase, "request", "bob")).Case
	fails(t, m.Load(filepath.Join(t.TempDir(), "none")), wsp.ErrUnreadable)
	fails(t, m.Load(write(t, bothApprove+"=")), wsp.ErrMalformed)
	fails(t, m.Load(write(t, withAWarning)), wsp.ErrInvalidArgument)
	equal(t, must(m.Decide(ctx, saved, "approve", "bob")).Reason, wsp.ReasonNotAuthorized)

	schema := must(wsp.Open(write(t, bothApprove)))
	ok(m.Swap(schema))
	ok(m.Swap(schema))
	equal(t, must(m.Decide(ctx, saved, "approve", "bob")).Constraint, "four eyes")

	warnings := 0
	must(wsp.OpenMonitor(write(t, withAWarning), wsp.MonitorOptions{Warn: func(string) { warnings++ }}))
	equal(t, warnings, 1)
}

func TestRequestsRunWhileThePolicyIsSwapped(t *testing.T) {
	m, paths := monitor(t, annApproves), []string{write(t, bothApprove), write(t, annApproves)}
	saved := must(m.Claim(ctx, wsp.EmptyCase, "request", "bob")).Case
	swapping, stop := context.WithCancel(ctx)
	var workers sync.WaitGroup
	for range 32 {
		workers.Add(1)
		go func() {
			defer workers.Done()
			// The two policies number the users the other way round, and agree on these answers.
			for swapping.Err() == nil {
				equal(t, must(m.Claim(ctx, saved, "approve", "ann")).Allowed(), true)
				equal(t, must(m.Claim(ctx, saved, "approve", "bob")).Verdict, wsp.Deny)
			}
		}()
	}
	for round := range 40 {
		ok(m.Load(paths[round%2]))
	}
	stop()
	workers.Wait()
}

func TestARequestKeepsItsPolicyToItsEnd(t *testing.T) {
	m, old := monitor(t, annApproves), new(wsp.Schema)
	ok(m.Use(ctx, wsp.EmptyCase, func(schema *wsp.Schema, solver *wsp.Solver, c *wsp.Case) error {
		old = schema
		ok(m.Load(write(t, bothApprove)))
		equal(t, must(solver.Decide(ctx, c, request, must(schema.FindUser("ann")))).Verdict, wsp.Deny)
		return nil
	}))
	fails(t, errOf(old.FindUser("ann")), wsp.ErrClosed)
	equal(t, must(m.Decide(ctx, wsp.EmptyCase, "request", "ann")).Verdict, wsp.Allow)
}

func TestAMonitorGivesUpInTime(t *testing.T) {
	endless := must(wide(0, func([]byte) (bool, error) { return false, nil }).Build())
	m := must(wsp.NewMonitor(endless, wsp.MonitorOptions{TimeLimit: time.Millisecond}))
	defer m.Close()
	equal(t, must(m.Claim(ctx, wsp.EmptyCase, "s1", "u1")), wsp.Ruling{
		Reason: wsp.ReasonTimeLimit, Text: "there is no answer: time limit", Case: wsp.EmptyCase,
	})
}

func TestAnOpenClaimCountsUntilItIsGivenUp(t *testing.T) {
	m := monitor(t, bothApprove)
	claimed := must(m.Assign(ctx, wsp.EmptyCase, "request", "ann")).Case
	equal(t, must(m.Decide(ctx, claimed, "approve", "ann")).Constraint, "four eyes")
	equal(t, must(m.Decide(ctx, claimed, "request", "bob")).Reason.StableName(), "claimed_by")
	fails(t, m.Use(ctx, claimed, nil), wsp.ErrInvalidArgument)
	equal(t, must(m.Decide(ctx, must(m.Unassign(ctx, claimed, "request", "ann")), "approve", "ann")).Allowed(), true)
}

func TestAnApprovalOutlivesAReorganisation(t *testing.T) {
	policy := strings.Replace(string(must(os.ReadFile("../../examples/expenses.toml"))), "version = 2", "version = 3", 1)
	m := monitor(t, policy)
	asked := must(m.Claim(ctx, wsp.EmptyCase, "claim", "amara")).Case
	approved := must(m.Claim(ctx, asked, "approve-small", "bjorn")).Case
	ok(m.Load(write(t, strings.Replace(policy, `amara = { manager = "bjorn"`, `amara = { manager = "dalia"`, 1))))
	equal(t, must(m.Decide(ctx, asked, "approve-small", "bjorn")).Constraint, "near approval")
	equal(t, must(m.WorkList(ctx, asked, "pay")), wsp.Names{Verdict: wsp.AllListed, Items: []string{}})
	equal(t, must(m.NextTasks(ctx, approved)).Items, []string{"pay"})
	equal(t, must(m.MayEnd(ctx, approved)), false)
	paid := must(m.Claim(ctx, approved, "pay", "chen")).Case
	equal(t, must(m.MayEnd(ctx, paid)), true)

	answer := must(m.AskJSON(ctx, `{"op": "decide", "task": "pay", "user": "chen", "case": `+string(approved)+`}`))
	equal(t, strings.Contains(answer, `"settled":["near approval"`), true)
	ok(m.Load(write(t, strings.Replace(policy, "choice", "parallel", 1))))
	equal(t, must(m.NextTasks(ctx, paid)).Reason, wsp.ReasonOffFlow)
}

func TestARequestEndsWithItsContextButNotWithTheMonitor(t *testing.T) {
	g := newGate(false)
	schema := must(wide(0, g.judge).Build())
	m := must(wsp.NewMonitor(schema, wsp.MonitorOptions{TimeLimit: wsp.NoLimit}))
	cancellable, cancel := context.WithCancel(ctx)
	fails(t, g.during(func() error { return errOf(m.Decide(cancellable, wsp.EmptyCase, "s1", "u1")) }, func() {
		ok(m.Close())
		must(schema.FindUser("u1"))
		cancel()
	}), context.Canceled)
	fails(t, errOf(schema.FindUser("u1")), wsp.ErrClosed)
}
