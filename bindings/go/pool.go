package wsp

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"time"
)

// A pool lends out the solvers of the schema in force. A schema that has been replaced lives until
// the last request that began under it has ended.
type pool struct {
	timeLimit time.Duration
	// slots holds a token for each solver on loan, so that a burst of requests cannot make one each.
	slots chan struct{}

	mutex sync.Mutex
	// current is nil once the pool is closed.
	current *generation
}

type generation struct {
	schema *Schema
	idle   []*Solver
	loans  int
}

func newPool(timeLimit time.Duration) *pool {
	// More than the processors, so that a few long searches do not hold up the quick ones.
	slots := make(chan struct{}, 4*runtime.GOMAXPROCS(0))
	return &pool{timeLimit: timeLimit, slots: slots, current: new(generation)}
}

var errMonitorClosed = fmt.Errorf("%w monitor", ErrClosed)

func (p *pool) install(schema *Schema) error {
	// A first solver shows that the schema can be used, while the old one is still in force.
	solver, err := p.newSolver(schema)
	if err != nil {
		return err
	}
	return p.replace(&generation{schema: schema, idle: []*Solver{solver}})
}

// replace puts a generation in force, or with nil closes the pool.
func (p *pool) replace(next *generation) error {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	old := p.current
	if old == nil {
		return errMonitorClosed
	}
	p.current = next
	p.retire(old)
	return nil
}

// retire frees what is left of a generation, unless it is in force or in use.
func (p *pool) retire(g *generation) {
	if g == p.current || g.loans > 0 || g.schema == nil {
		return
	}
	for _, solver := range g.idle {
		solver.Close()
	}
	g.schema.Close()
}

func (p *pool) inForce(schema *Schema) bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.current != nil && p.current.schema == schema
}

func (p *pool) newSolver(schema *Schema) (*Solver, error) {
	solver, err := schema.NewSolver()
	if err == nil {
		err = solver.SetTimeLimit(p.timeLimit)
	}
	return orZero(solver, err)
}

func (p *pool) lend(ctx context.Context, body func(*Schema, *Solver) error) (err error) {
	select {
	case p.slots <- struct{}{}:
		defer func() { <-p.slots }()
	case <-ctx.Done():
		return ctx.Err()
	}
	g, solver := p.take()
	if g == nil {
		return errMonitorClosed
	}
	defer func() { p.giveBack(g, solver, err) }()
	if solver == nil {
		if solver, err = p.newSolver(g.schema); err != nil {
			return err
		}
	}
	return body(g.schema, solver)
}

// take returns no solver if none is idle.
func (p *pool) take() (g *generation, solver *Solver) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if g = p.current; g == nil {
		return nil, nil
	}
	g.loans++
	// The last one used remembers most.
	if last := len(g.idle) - 1; last >= 0 {
		solver, g.idle = g.idle[last], g.idle[:last]
	}
	return g, solver
}

func (p *pool) giveBack(g *generation, solver *Solver, outcome error) {
	// Such a solver would fail every later request too.
	if solver != nil && (errors.Is(outcome, ErrInternal) || errors.Is(outcome, ErrClosed)) {
		solver.Close()
		solver = nil
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if solver != nil {
		g.idle = append(g.idle, solver)
	}
	g.loans--
	p.retire(g)
}
