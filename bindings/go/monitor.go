package wsp

import (
	"context"
	"strings"
	"sync"
	"time"
)

// A Monitor answers requests by names, from any number of goroutines. It keeps no cases: a request
// brings its [SavedCase], and a change returns a new one. Store that only if the stored case is
// still the one that was asked about, or two racing claims can both be allowed.
//
// A request runs under one policy from start to end. A name that the policy lacks is [ErrNotFound],
// or in a saved case [ErrMalformed].
type Monitor struct {
	pool *pool
	warn func(string)
	// loading keeps a slow load from overtaking a later one.
	loading sync.Mutex
}

// MonitorOptions are the settings of a [Monitor].
type MonitorOptions struct {
	// TimeLimit is the longest that one request may search. Zero means one second.
	TimeLimit time.Duration
	// Warn gets each of a policy's [Schema.Warnings]. If it is nil, a policy with any is refused.
	Warn func(warning string)
}

// OpenMonitor makes a monitor for the policy at the path, which it reads as [Open] does.
func OpenMonitor(path string, options MonitorOptions) (*Monitor, error) {
	schema, err := Open(path)
	if err != nil {
		return nil, err
	}
	return NewMonitor(schema, options)
}

// NewMonitor makes a monitor for the schema, which it takes over as [Monitor.Swap] does.
func NewMonitor(schema *Schema, options MonitorOptions) (*Monitor, error) {
	if options.TimeLimit == 0 {
		options.TimeLimit = time.Second
	}
	m := &Monitor{pool: newPool(options.TimeLimit), warn: options.Warn}
	return orZero(m, m.Swap(schema))
}

// Load puts the policy at the path in force for the requests that begin after it. If it fails, the
// old policy stays in force.
func (m *Monitor) Load(path string) error {
	m.loading.Lock()
	defer m.loading.Unlock()
	schema, err := Open(path)
	if err != nil {
		return err
	}
	return m.install(schema)
}

// Swap is like [Monitor.Load], for a schema that was built in any other way. The monitor closes the
// schema once it has no use for it, which is at once if Swap fails.
func (m *Monitor) Swap(schema *Schema) error {
	if schema == nil {
		return invalid("the schema is nil")
	}
	m.loading.Lock()
	defer m.loading.Unlock()
	if m.pool.inForce(schema) {
		return nil
	}
	return m.install(schema)
}

func (m *Monitor) install(schema *Schema) (err error) {
	defer func() {
		if err != nil {
			schema.Close()
		}
	}()
	warnings, err := schema.Warnings()
	if err != nil {
		return err
	}
	if len(warnings) > 0 && m.warn == nil {
		return invalid("the policy has warnings: settle them, or accept them with MonitorOptions.Warn\n%s",
			strings.Join(warnings, "\n"))
	}
	for _, warning := range warnings {
		m.warn(warning)
	}
	return m.pool.install(schema)
}

// Close makes later calls fail with [ErrClosed]. Those that are running end as usual. The error is
// always nil.
func (m *Monitor) Close() error {
	_ = m.pool.replace(nil)
	return nil
}

// Use lends body the policy in force, one of its solvers and the loaded case, for whatever the
// other methods do not cover. Body must not keep them, close them, change the solver's settings or
// call the monitor.
func (m *Monitor) Use(ctx context.Context, saved SavedCase, body func(*Schema, *Solver, *Case) error) error {
	return m.pool.lend(ctx, func(schema *Schema, solver *Solver) error {
		c, err := schema.LoadCase(saved)
		if err != nil {
			return err
		}
		defer c.Close()
		return body(schema, solver, c)
	})
}
