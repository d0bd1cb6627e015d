package wsp_test

import (
	"testing"

	"wsp"
)

func TestAnAuditFindsWhoIsNeverServed(t *testing.T) {
	const ask, approve wsp.Task = 0, 1
	approvals := func() *wsp.Builder {
		builder := open(2, 3)
		line := must(builder.AddDirectManagerRelation("", []wsp.User{wsp.None, 0, 1}))
		must(builder.AddRelated(line, tasks{ask}, tasks{approve}))
		return builder
	}
	builder := approvals()
	ok(builder.MarkStarting(ask))
	_, solver, _ := start(t, builder)
	audit := must(solver.Audit(ctx))
	equal(t, audit.Verdict, wsp.AllListed)
	equal(t, len(audit.Findings), 4)
	top := audit.Findings[0]
	equal(t, top.Severity, wsp.SeverityError)
	equal(t, top.Limit, wsp.ReasonNone)
	equal(t, top.Code, "never_served")
	equal(t, top.Users, []wsp.User{0})
	equal(t, top.Constraints, []wsp.Constraint{0})
	equal(t, len(top.Reasons), 1)
	equal(t, top.Repairs[0], "take s1 away from u1")
	equal(t, audit.Findings[2].Starters, []wsp.User{1})

	builder = approvals()
	ok(builder.SetFlow(wsp.Sequence(ask, approve)))
	_, solver, _ = start(t, builder)
	equal(t, must(solver.Audit(ctx)).Findings[0].Ways, [][]wsp.Task{{approve}})
}
