package wsp_test

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"wsp"
)

func together(goroutines int, work func(number int)) {
	var running sync.WaitGroup
	for number := range goroutines {
		running.Add(1)
		go func() {
			defer running.Done()
			work(number)
		}()
	}
	running.Wait()
}

// A gate is a callback that holds its first call until it is opened.
type gate struct {
	once            sync.Once
	reached, opened chan struct{}
	accept          bool
}

func newGate(accept bool) *gate {
	return &gate{reached: make(chan struct{}), opened: make(chan struct{}), accept: accept}
}

func (g *gate) judge([]byte) (bool, error) {
	g.once.Do(func() { close(g.reached) })
	<-g.opened
	return g.accept, nil
}

// during runs meanwhile while the call is inside the library, and returns the call's error.
func (g *gate) during(call func() error, meanwhile func()) error {
	ended := make(chan error)
	go func() { ended <- call() }()
	<-g.reached
	meanwhile()
	close(g.opened)
	return <-ended
}

func TestUseAfterClose(t *testing.T) {
	builder := purchase()
	schema, solver, order := start(t, builder)
	other := must(schema.NewCase())
	fails(t, builder.Authorize(pay, ann), wsp.ErrClosed)
	fails(t, errOf(builder.AddCallback(tasks{pay}, 0, reject)), wsp.ErrClosed)
	fails(t, errOf(builder.Build()), wsp.ErrClosed)

	ok(errors.Join(schema.Close(), other.Close()))
	fails(t, errOf(schema.NewSolver()), wsp.ErrClosed)
	fails(t, errOf(schema.TaskName(pay)), wsp.ErrClosed)
	fails(t, errOf(other.Facts()), wsp.ErrClosed)
	fails(t, errOf(solver.Claim(ctx, other, request, bob)), wsp.ErrClosed)
	fails(t, errOf(solver.Explain(ctx, other)), wsp.ErrClosed)
	equal(t, must(solver.Decide(ctx, order, request, bob)).Allowed(), true)

	ok(solver.Close())
	fails(t, errOf(solver.Solve(ctx)), wsp.ErrClosed)
	fails(t, errOf(solver.Statistics()), wsp.ErrClosed)
}

func TestCloseDuringACall(t *testing.T) {
	g := newGate(false)
	_, solver, _ := start(t, wide(0, g.judge))
	fails(t, g.during(func() error { return errOf(solver.Solve(ctx)) }, func() { solver.Close() }), wsp.ErrClosed)

	g = newGate(true)
	_, solver, order := start(t, wide(0, g.judge))
	fails(t, g.during(func() error { return errOf(solver.Decide(ctx, order, 0, 0)) }, func() { order.Close() }), wsp.ErrClosed)

	g = newGate(true)
	schema, _, _ := start(t, wide(0, g.judge))
	fails(t, g.during(func() error { return errOf(schema.Check(make(wsp.Plan, 24))) }, func() { schema.Close() }), wsp.ErrClosed)

	g = newGate(true)
	builder := open(2, 2)
	must(builder.AddCallback(tasks{0, 1}, 0, g.judge))
	fails(t, g.during(func() error { return errOf(builder.Build()) }, func() {
		fails(t, builder.Authorize(0, 0), wsp.ErrBusy)
		builder.Close()
	}), wsp.ErrClosed)
}

func TestAClaimThatRacesACloseTellsTheTruth(t *testing.T) {
	schema, _, _ := start(t, purchase())
	for range 300 {
		solver, order := must(schema.NewSolver()), must(schema.NewCase())
		together(3, func(number int) {
			if number > 0 {
				solver.Close()
				return
			}
			decision, err := solver.Claim(ctx, order, request, bob)
			equal(t, len(must(order.Facts())) == 1, decision.Allowed())
			equal(t, errors.Is(err, wsp.ErrClosed), !decision.Allowed())
		})
		order.Close()
	}
}

func TestAContextEndsOnlyItsOwnCall(t *testing.T) {
	g := newGate(false)
	_, solver, order := start(t, wide(0, g.judge))
	cancellable, cancel := context.WithCancel(ctx)
	fails(t, g.during(func() error { return errOf(solver.Solve(cancellable)) }, func() {
		waiting, stop := context.WithTimeout(ctx, time.Millisecond)
		defer stop()
		fails(t, errOf(solver.Solve(waiting)), context.DeadlineExceeded)
		cancel()
	}), context.Canceled)

	brief, stop := context.WithTimeout(ctx, 20*time.Millisecond)
	defer stop()
	fails(t, errOf(solver.Decide(brief, order, 0, 0)), context.DeadlineExceeded)

	ok(solver.SetWorkLimit(1000))
	equal(t, must(solver.Solve(ctx)).Reason, wsp.ReasonWorkLimit)
}

func TestALateCancelNeverReachesAnotherCall(t *testing.T) {
	_, solver, order := start(t, purchase())
	ended, cancel := context.WithCancel(ctx)
	cancel()
	fails(t, errOf(solver.Claim(ended, order, request, bob)), context.Canceled)
	equal(t, must(order.Facts()), []wsp.Fact{})

	together(4, func(int) {
		for range 300 {
			racing, cancel := context.WithCancel(ctx)
			go cancel()
			if solution, err := solver.Solve(racing); solution.Verdict != wsp.Satisfiable {
				fails(t, err, context.Canceled)
			}
			equal(t, must(solver.Solve(ctx)).Verdict, wsp.Satisfiable)
		}
	})
}

func TestConcurrentCases(t *testing.T) {
	builder := open(2, 8)
	must(builder.AddSeparation(tasks{0}, tasks{1}))
	schema, sharedSolver, _ := start(t, builder)
	orders := make([]*wsp.Case, 100)
	winners := make([]atomic.Int32, len(orders))
	for index := range orders {
		orders[index] = must(schema.NewCase())
		defer orders[index].Close()
	}
	together(8, func(number int) {
		solver := sharedSolver
		if number%2 == 0 {
			solver = must(schema.NewSolver())
			defer solver.Close()
		}
		for index, order := range orders {
			if must(solver.Claim(ctx, order, 0, wsp.User(number))).Allowed() {
				winners[index].Add(1)
			}
			equal(t, len(must(solver.WorkList(ctx, order, 1)).Items), 7)
		}
	})
	for index := range winners {
		equal(t, winners[index].Load(), 1)
	}
}
