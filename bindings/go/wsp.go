// Package wsp solves the Workflow Satisfiability Problem, and is a reference monitor for running
// workflows.
//
// A [Builder] or [Load] makes a [Schema]. A [Solver] answers questions about one schema, and about
// each [Case] of it. Tasks, users and constraints are numbered from 0. A service needs only a
// [Monitor], which does all that by names and is safe to share.
//
// The error says whether a call worked, and the [Verdict] what it found. A failed call leaves the
// verdict [Unknown], and so does a limit, which is not an error. Compare a verdict with the one you
// need, such as [Allow]: later releases may add constants.
//
// Builders, schemas, solvers and cases hold memory outside Go's heap, so close them. They may be
// closed in any order, at any time and more than once.
//
// The package links libwsp.a, which it finds through pkg-config. The build tag wsp_shared links
// libwsp.so instead.
package wsp

// #include <wsp.h>
import "C"

// A Task is a piece of work in a workflow, and the simplest [Step].
type Task uint32

// A User is somebody who may do tasks.
type User uint32

// A Constraint is the number of a constraint, counted in the order added.
type Constraint uint32

// A Plan has one user for each task, and [None] where there is nobody.
type Plan []User

// None stands in place of a task, user or constraint where there is none.
const None = C.WSP_NONE

// The most that a schema can hold.
const (
	MaxTasks       = C.WSP_MAX_TASKS
	MaxUsers       = C.WSP_MAX_USERS
	MaxConstraints = C.WSP_MAX_CONSTRAINTS
	MaxFlowDepth   = C.WSP_MAX_FLOW_DEPTH // steps one within another, with the task at the bottom
)

// NewPlan returns a plan in which no task is assigned.
func NewPlan(tasks int) Plan {
	plan := make(Plan, tasks)
	for task := range plan {
		plan[task] = None
	}
	return plan
}

// Version returns the library's version, such as "0.1.0".
func Version() string { return C.GoString(C.wsp_version()) }
