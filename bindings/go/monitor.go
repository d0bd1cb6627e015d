package wsp

// #include <wsp.h>
import "C"

import (
	"cmp"
	"context"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// A Monitor answers requests by names, from any number of goroutines. It keeps no cases: a request
// brings its [SavedCase], and a change returns a new one. Store that only if the stored case is
// still the one that was asked about, or two racing claims can both be allowed.
//
// A request runs under one policy from start to end. A name that the policy lacks is [ErrNotFound],
// or in a saved case [ErrMalformed].
type Monitor struct {
	options MonitorOptions
	// inForce is nil once it is closed. Each schema has a C monitor of its own, since a request has
	// to know whose callbacks it may run.
	inForce atomic.Pointer[handle[*C.wsp_monitor]]
	// slots holds a token for each running request, so that a burst waits here and not on a thread each.
	slots chan struct{}
	// loading keeps a slow load from overtaking a later one.
	loading sync.Mutex
}

var monitors = kind[*C.wsp_monitor]{
	name: "monitor",
	free: func(monitor *C.wsp_monitor) { C.wsp_monitor_free(monitor) },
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
	// As many slots as the library has.
	m := &Monitor{options: options, slots: make(chan struct{}, 4*runtime.GOMAXPROCS(0))}
	m.inForce.Store(monitors.own(nil, nil))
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
	return m.install(schema)
}

func (m *Monitor) install(schema *Schema) error {
	old := m.inForce.Load()
	if old != nil && old.schema == schema {
		// AskJSON may have put another policy in its place.
		return swap(old, schema)
	}
	next, err := m.prepare(schema)
	if err == nil && (old == nil || !m.inForce.CompareAndSwap(old, next)) {
		err = monitors.closedError()
	}
	if err != nil {
		next.close()
		schema.Close()
		return err
	}
	return old.close()
}

func (m *Monitor) prepare(schema *Schema) (next *handle[*C.wsp_monitor], err error) {
	warnings, err := schema.Warnings()
	if err != nil {
		return nil, err
	}
	if len(warnings) > 0 && m.options.Warn == nil {
		return nil, invalid("the policy has warnings: settle them, or accept them with MonitorOptions.Warn\n%s",
			strings.Join(warnings, "\n"))
	}
	for _, warning := range warnings {
		m.options.Warn(warning)
	}
	next, err = derive(&monitors, schema.handle, func(source *C.wsp_schema, made **C.wsp_monitor, e errorOut) C.wsp_status {
		return C.wsp_monitor_new(source, made, e)
	})
	if err != nil {
		return nil, err
	}
	next.schema = schema
	err = setOption(next, cmp.Or(m.options.TimeLimit, time.Second).Nanoseconds(),
		func(monitor *C.wsp_monitor, limit C.uint64_t, e errorOut) C.wsp_status {
			return C.wsp_monitor_set_option(monitor, C.WSP_OPTION_TIME_LIMIT_NS, limit, e)
		})
	// A swap makes a first solver, which shows that the schema can be used.
	return next, cmp.Or(err, swap(next, schema))
}

func swap(h *handle[*C.wsp_monitor], schema *Schema) error {
	return h.use(context.Background(), func(monitor *C.wsp_monitor) error {
		return schema.handle.call(func(source *C.wsp_schema, e errorOut) C.wsp_status {
			return C.wsp_monitor_swap(monitor, source, e)
		})
	})
}

// Close makes later calls fail with [ErrClosed]. Those that are running end as usual. The error is
// always nil.
func (m *Monitor) Close() error { return m.inForce.Swap(nil).close() }

// Use lends body the policy in force, one of its solvers and the loaded case, for whatever the
// other methods do not cover. Body must not keep them, close them, change the solver's settings or
// call the monitor. It refuses a case that has open claims, or no longer fits the flow.
func (m *Monitor) Use(ctx context.Context, saved SavedCase, body func(*Schema, *Solver, *Case) error) error {
	return m.serve(ctx, func(monitor *C.wsp_monitor, family *family) error {
		var lent struct {
			schema  *C.wsp_schema
			solver  *C.wsp_solver
			theCase *C.wsp_case
		}
		err := try(func(e errorOut) C.wsp_status {
			return C.wsp_monitor_lend(monitor, chars(string(saved)), C.size_t(len(saved)),
				&lent.schema, &lent.solver, &lent.theCase, e)
		})
		if err != nil {
			return err
		}
		schema, c := ownSchema(lent.schema, family), &Case{cases.own(lent.theCase, family)}
		solver := &Solver{handle: solvers.own(lent.solver, family), tasks: schema.NumTasks(), users: schema.NumUsers()}
		defer schema.Close()
		defer solver.Close()
		defer c.Close()
		return body(schema, solver, c)
	})
}

// serve runs body under the policy in force, to its end even if that is replaced meanwhile.
func (m *Monitor) serve(ctx context.Context, body func(*C.wsp_monitor, *family) error) error {
	select {
	case m.slots <- struct{}{}:
		defer func() { <-m.slots }()
	case <-ctx.Done():
		return ctx.Err()
	}
	h := m.inForce.Load()
	for h != nil && !h.enter() {
		h = m.inForce.Load()
	}
	if h == nil {
		return monitors.closedError()
	}
	defer h.leave()
	return h.run(func(monitor *C.wsp_monitor) error { return body(monitor, h.family) })
}
