package wsp

// #include <wsp.h>
import "C"

import (
	"context"
	"unsafe"
)

// A Case is one running instance of a schema: who did what, which tasks are skipped, and who is
// excluded or absent. It works with any solver of its schema. Calls from several goroutines take
// turns.
type Case struct{ handle *handle[*C.wsp_case] }

var cases = kind[*C.wsp_case]{
	name:       "case",
	takesTurns: true,
	free:       func(theCase *C.wsp_case) { C.wsp_case_free(theCase) },
}

// A Fact is one piece of a case's state. A field that its kind does not use is [None].
type Fact struct {
	Kind FactKind
	Task Task
	User User
}

// A FactKind says what a fact states.
type FactKind uint32

// The kinds of fact.
const (
	FactDone     FactKind = C.WSP_FACT_DONE
	FactSkipped  FactKind = C.WSP_FACT_SKIPPED
	FactExcluded FactKind = C.WSP_FACT_EXCLUDED
	FactAbsent   FactKind = C.WSP_FACT_ABSENT
	FactReleased FactKind = C.WSP_FACT_RELEASED
)

func (k FactKind) String() string {
	return nameOf(k, "none", "done", "skipped", "excluded", "absent", "released")
}

// Done states that the user did the task.
func Done(task Task, user User) Fact { return Fact{FactDone, task, user} }

// Skipped states that the task lies on a branch that the case did not take.
func Skipped(task Task) Fact { return Fact{FactSkipped, task, None} }

// Excluded states that the user may not take the task in this case.
func Excluded(task Task, user User) Fact { return Fact{FactExcluded, task, user} }

// Absent states that the user takes no more tasks. What the user has done still counts.
func Absent(user User) Fact { return Fact{FactAbsent, None, user} }

// Released states that, in a case with a flow, the task was released after later steps had built
// on it. It has to be done afresh before anything else.
func Released(task Task) Fact { return Fact{FactReleased, task, None} }

// NewCase starts a case in which nothing has happened.
func (s *Schema) NewCase() (*Case, error) {
	return newCase(s.handle, func(schema *C.wsp_schema, made **C.wsp_case, e errorOut) C.wsp_status {
		return C.wsp_case_new(schema, made, e)
	})
}

// Replay makes a case from its [Case.Facts], which it applies in order.
func (s *Schema) Replay(facts []Fact) (*Case, error) {
	stated := make([]C.wsp_fact, len(facts))
	for index, fact := range facts {
		stated[index] = C.wsp_fact{C.uint32_t(fact.Kind), C.uint32_t(fact.Task), C.uint32_t(fact.User)}
	}
	return newCase(s.handle, func(schema *C.wsp_schema, made **C.wsp_case, e errorOut) C.wsp_status {
		return C.wsp_case_replay(schema, unsafe.SliceData(stated), size(stated), made, e)
	})
}

// Copy makes a case with the same facts. Changing either leaves the other alone.
func (c *Case) Copy() (*Case, error) {
	return newCase(c.handle, func(theCase *C.wsp_case, made **C.wsp_case, e errorOut) C.wsp_status {
		return C.wsp_case_copy(theCase, made, e)
	})
}

// A SavedCase is a case as JSON text. It has names for numbers, so it loads into any schema that has
// those names, in this or any later release. The empty text is no case: a lost history must not
// pass for a new one.
type SavedCase string

// EmptyCase is a case in which nothing has happened.
const EmptyCase SavedCase = `{"version": 1, "facts": []}` + "\n"

// LoadCase makes a case from the text of [Case.Save]. It does not judge the history, but a name that
// the schema lacks is [ErrMalformed].
func (s *Schema) LoadCase(saved SavedCase) (*Case, error) {
	return newCase(s.handle, func(schema *C.wsp_schema, made **C.wsp_case, e errorOut) C.wsp_status {
		return C.wsp_case_load(schema, chars(string(saved)), C.size_t(len(saved)), made, e)
	})
}

// Save returns the case as text.
func (c *Case) Save() (SavedCase, error) {
	var saved string
	err := c.handle.use(context.Background(), func(theCase *C.wsp_case) (err error) {
		saved, err = asText(readAll(usualCaseBytes, func(text *C.char, capacity C.size_t, length *C.size_t, e errorOut) C.wsp_status {
			return C.wsp_case_save(theCase, text, capacity, length, e)
		}))
		return err
	})
	return orZero(SavedCase(saved), err)
}

// usualCaseBytes is room for about thirty facts.
const usualCaseBytes = 2047

func newCase[P any](from *handle[P], create func(P, **C.wsp_case, errorOut) C.wsp_status) (*Case, error) {
	made, err := derive(&cases, from, create)
	return orZero(&Case{made}, err)
}

// Close frees the case. The error is always nil.
func (c *Case) Close() error { return c.handle.close() }

// Apply adds a fact. It does not judge: any history loads, even one that is no longer authorized
// or leaves the case stuck. To check first, use [Solver.Claim].
//
// It fails if a task would be both done and skipped, or done by two users. Stating a fact again
// changes nothing. With a flow, done tasks come in order, and to state one again is rework: it
// fails if the task cannot come next, or if a skip would leave no way to the end.
func (c *Case) Apply(fact Fact) error {
	return c.handle.call(func(theCase *C.wsp_case, e errorOut) C.wsp_status {
		return C.wsp_case_apply(theCase, C.uint32_t(fact.Kind), C.uint32_t(fact.Task), C.uint32_t(fact.User), e)
	})
}

// Retract takes a fact back, if it holds.
func (c *Case) Retract(fact Fact) error {
	return c.handle.call(func(theCase *C.wsp_case, e errorOut) C.wsp_status {
		return C.wsp_case_retract(theCase, C.uint32_t(fact.Kind), C.uint32_t(fact.Task), C.uint32_t(fact.User), e)
	})
}

// Release makes the task open again, whoever did it.
func (c *Case) Release(task Task) error { return c.Retract(Done(task, C.WSP_ANY_USER)) }

// ClearExclusions ends every exclusion from the task.
func (c *Case) ClearExclusions(task Task) error { return c.Retract(Excluded(task, C.WSP_ANY_USER)) }

// Next returns the tasks that may come next, and whether the case may end here. Without a flow,
// those are the tasks that are neither done nor skipped, and it may end when there is none.
func (c *Case) Next() (tasks []Task, mayEnd bool, err error) {
	tasks = make([]Task, MaxTasks)
	var count C.size_t
	var ends C.uint32_t
	err = c.handle.call(func(theCase *C.wsp_case, e errorOut) C.wsp_status {
		return C.wsp_case_next(theCase, start(tasks), size(tasks), &count, &ends, e)
	})
	if err != nil {
		return nil, false, err
	}
	return tasks[:count], ends != 0, nil
}

// Facts returns the whole state. [Schema.Replay] makes a case of it, also on a later
// schema that numbers tasks and users alike.
func (c *Case) Facts() ([]Fact, error) {
	var stated []C.wsp_fact
	err := c.handle.use(context.Background(), func(theCase *C.wsp_case) (err error) {
		stated, err = readAll(MaxTasks, func(first *C.wsp_fact, capacity C.size_t, count *C.size_t, e errorOut) C.wsp_status {
			return C.wsp_case_facts(theCase, first, capacity, count, e)
		})
		return err
	})
	facts := make([]Fact, len(stated))
	for index, fact := range stated {
		facts[index] = Fact{FactKind(fact.kind), Task(fact.task), User(fact.user)}
	}
	return orZero(facts, err)
}
