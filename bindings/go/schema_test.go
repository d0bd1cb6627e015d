package wsp_test

import (
	"strings"
	"testing"

	"wsp"
)

const policy = `version = 1
[staff]
file = "staff.csv"
[roles]
clerk = {}
[tasks.order]
grant.roles = ["clerk"]
[tasks.pay]
grant.roles = ["clerk"]
`

func TestNames(t *testing.T) {
	long := strings.Repeat("Björn 😀", 100)
	builder := purchase()
	ok(builder.SetUserName(bob, long))
	schema, _, _ := start(t, builder)
	equal(t, must(schema.TaskName(pay)), "pay")
	equal(t, must(schema.UserName(bob)), long)
	equal(t, must(schema.ConstraintName(0)), "four eyes")
	equal(t, must(schema.ConstraintName(1)), "")
	equal(t, must(schema.FindTask("approve")), approve)
	equal(t, must(schema.FindUser(long)), bob)
	equal(t, must(schema.FindConstraint("four eyes")), 0)
	fails(t, errOf(schema.TaskName(3)), wsp.ErrOutOfRange)

	stranger, err := schema.FindUser("eve")
	fails(t, err, wsp.ErrNotFound)
	equal(t, stranger, wsp.None)
}

func TestLoadProcess(t *testing.T) {
	model := []byte(`<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL"><process>
		<task id="a"/><task id="b" name="Sign"/><sequenceFlow sourceRef="b" targetRef="a"/></process></definitions>`)
	schema, _, order := start(t, must(wsp.LoadProcess("", []byte("version = 2"), nil, model)))
	next, _, err := order.Next()
	ok(err)
	equal(t, next, []wsp.Task{must(schema.FindTask("sign"))})

	_, err = wsp.LoadProcess("", []byte("version = 2"), nil, model[:20])
	fails(t, err, wsp.ErrMalformed)
}

func TestLoad(t *testing.T) {
	// cgo refuses a void pointer into an object that holds pointers.
	file := &struct {
		name *string
		data [len(policy)]byte
	}{name: new(string)}
	copy(file.data[:], policy)
	staff := []byte("User,Roles\nann,clerk\nbob,\ncat,clerk\n")

	schema := must(wsp.Load("p.toml", file.data[:], staff))
	defer schema.Close()
	equal(t, []int{schema.NumTasks(), schema.NumUsers(), schema.NumConstraints()}, []int{2, 3, 0})

	builder := must(wsp.LoadBuilder("p.toml", file.data[:], staff))
	must(builder.AddSeparation(tasks{0}, tasks{1}))
	_, solver, _ := start(t, builder)
	equal(t, must(solver.SolvePinned(ctx, wsp.Plan{ann, wsp.None})).Plan, wsp.Plan{ann, cat})

	_, err := wsp.Load("broken.txt", []byte("#Steps: 1\n#Users: 1\n#Constraints: 1\nNonsense\n"), nil)
	fails(t, err, wsp.ErrMalformed)
	equal(t, strings.Contains(err.Error(), "broken.txt:4"), true)
}

func TestWarningsAndPolicyNames(t *testing.T) {
	schema := must(wsp.Load("p.toml", []byte(policy), []byte("User,Roles,Enabled\nAnn,clerk,no\n")))
	defer schema.Close()
	warnings := must(schema.Warnings())
	equal(t, len(warnings), 1)
	equal(t, strings.HasPrefix(warnings[0], "staff list:2:11: "), true)
	equal(t, must(schema.FindUser("ANN")), ann)
	equal(t, strings.Contains(errOf(schema.FindUser("anne")).Error(), `did you mean "Ann"?`), true)
}

// withoutText requires a sentence for each finding, and drops it.
func withoutText(t *testing.T, findings []wsp.Finding) []wsp.Finding {
	for index := range findings {
		equal(t, findings[index].Text != "", true)
		findings[index].Text = ""
	}
	return findings
}

func TestCheck(t *testing.T) {
	schema, _, _ := start(t, purchase())
	equal(t, must(schema.Check(wsp.Plan{bob, ann, cat})), wsp.Check{Authorized: true, Eligible: true, Complete: true})
	equal(t, must(schema.Check(wsp.NewPlan(3))).Valid(), true)
	equal(t, must(schema.Check(wsp.Plan{cat, ann, bob})).Valid(), false)
	fails(t, errOf(schema.Check(wsp.Plan{bob})), wsp.ErrInvalidArgument)

	check := must(schema.Check(wsp.Plan{bob, bob, wsp.None}))
	equal(t, check.Authorized || check.Eligible || check.Complete, false)
	equal(t, withoutText(t, check.Findings), []wsp.Finding{
		{Kind: wsp.FindingUnauthorized, Task: approve, User: bob, Constraint: wsp.None},
		{Kind: wsp.FindingBroken, Task: wsp.None, User: wsp.None, Constraint: 0},
		{Kind: wsp.FindingUnassigned, Task: pay, User: wsp.None, Constraint: wsp.None},
	})
}
