package wsp_test

import (
	"context"
	"errors"
	"reflect"
	"testing"

	"wsp"
)

type (
	tasks = []wsp.Task
	users = []wsp.User
)

const (
	request wsp.Task = iota
	approve
	pay
)

const (
	ann wsp.User = iota
	bob
	cat
)

var ctx = context.Background()

func must[T any](value T, err error) T {
	ok(err)
	return value
}

func ok(err error) {
	if err != nil {
		panic(err)
	}
}

func errOf[T any](_ T, err error) error { return err }

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func fails(t *testing.T, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Errorf("got the error %v, want %v", err, want)
	}
}

func upTo[T ~uint32](count int) []T {
	numbers := make([]T, count)
	for index := range numbers {
		numbers[index] = T(index)
	}
	return numbers
}

// open starts a schema in which everyone may do everything.
func open(taskCount, userCount int) *wsp.Builder {
	builder := must(wsp.NewBuilder(taskCount, userCount))
	for _, task := range upTo[wsp.Task](taskCount) {
		ok(builder.Authorize(task, upTo[wsp.User](userCount)...))
	}
	return builder
}

// purchase has one valid plan: bob requests, ann approves and cat pays.
func purchase() *wsp.Builder {
	builder := must(wsp.NewBuilder(3, 3))
	for number, name := range []string{"request", "approve", "pay"} {
		ok(builder.SetTaskName(wsp.Task(number), name))
	}
	for number, name := range []string{"ann", "bob", "cat"} {
		ok(builder.SetUserName(wsp.User(number), name))
	}
	ok(builder.Authorize(request, ann, bob))
	ok(builder.Authorize(approve, ann))
	ok(builder.Authorize(pay, bob, cat))
	ok(builder.SetConstraintName(must(builder.AddSeparation(tasks{request}, tasks{approve})), "four eyes"))
	must(builder.AddSeparation(tasks{request}, tasks{pay}))
	return builder
}

// wide has a callback that is too wide to tabulate. If it rejects everything, no search ends.
func wide(flags wsp.CallbackFlags, callback wsp.Callback) *wsp.Builder {
	builder := open(24, 24)
	must(builder.AddCallback(upTo[wsp.Task](24), flags, callback))
	return builder
}

// start builds the schema, with a solver and a case that last as long as the test.
func start(t *testing.T, builder *wsp.Builder) (*wsp.Schema, *wsp.Solver, *wsp.Case) {
	defer builder.Close()
	schema := must(builder.Build())
	solver, order := must(schema.NewSolver()), must(schema.NewCase())
	t.Cleanup(func() { ok(errors.Join(schema.Close(), solver.Close(), order.Close())) })
	return schema, solver, order
}
