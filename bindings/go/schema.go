package wsp

// #include <wsp.h>
import "C"

import "context"

// A Schema holds tasks, users, authorizations and constraints. It never changes, and any number of
// goroutines may use it at once.
type Schema struct {
	handle                    *handle[*C.wsp_schema]
	tasks, users, constraints C.uint32_t
}

var schemas = kind[*C.wsp_schema]{
	name: "schema",
	free: func(schema *C.wsp_schema) { C.wsp_schema_free(schema) },
}

func newSchema(family *family, create func(**C.wsp_schema, errorOut) C.wsp_status) (*Schema, error) {
	var schema *C.wsp_schema
	if err := try(func(e errorOut) C.wsp_status { return create(&schema, e) }); err != nil {
		return nil, err
	}
	return ownSchema(schema, family.ifNeeded()), nil
}

func ownSchema(schema *C.wsp_schema, family *family) *Schema {
	s := &Schema{handle: schemas.own(schema, family)}
	// These cannot fail on a live schema.
	C.wsp_schema_count(schema, C.WSP_TASK, &s.tasks, nil)
	C.wsp_schema_count(schema, C.WSP_USER, &s.users, nil)
	C.wsp_schema_count(schema, C.WSP_CONSTRAINT, &s.constraints, nil)
	return s
}

// Close frees the schema. Its solvers and cases live on. The error is always nil.
func (s *Schema) Close() error { return s.handle.close() }

// NumTasks returns the number of tasks.
func (s *Schema) NumTasks() int { return int(s.tasks) }

// NumUsers returns the number of users.
func (s *Schema) NumUsers() int { return int(s.users) }

// NumConstraints returns the number of constraints.
func (s *Schema) NumConstraints() int { return int(s.constraints) }

// TaskName returns the name of a task.
func (s *Schema) TaskName(task Task) (string, error) { return s.name(C.WSP_TASK, uint32(task)) }

// UserName returns the name of a user.
func (s *Schema) UserName(user User) (string, error) { return s.name(C.WSP_USER, uint32(user)) }

// ConstraintName returns the name of a constraint, which is empty if it was given none.
func (s *Schema) ConstraintName(constraint Constraint) (string, error) {
	return s.name(C.WSP_CONSTRAINT, uint32(constraint))
}

func (s *Schema) name(entity C.uint32_t, number uint32) (string, error) {
	return s.text(func(schema *C.wsp_schema, text *C.char, capacity C.size_t, length *C.size_t, e errorOut) C.wsp_status {
		return C.wsp_schema_name(schema, entity, C.uint32_t(number), text, capacity, length, e)
	})
}

// Warnings returns the doubts about the policy and the staff list from which the schema was loaded,
// each with its place. Each may mean that somebody is authorized who should not be, so show them or
// refuse the schema.
func (s *Schema) Warnings() ([]string, error) {
	var count C.uint32_t
	err := s.handle.call(func(schema *C.wsp_schema, e errorOut) C.wsp_status {
		return C.wsp_schema_warning_count(schema, &count, e)
	})
	warnings := make([]string, count)
	for number := C.uint32_t(0); number < count && err == nil; number++ {
		warnings[number], err = s.text(func(schema *C.wsp_schema, text *C.char, capacity C.size_t, length *C.size_t, e errorOut) C.wsp_status {
			return C.wsp_schema_warning(schema, number, text, capacity, length, e)
		})
	}
	return orZero(warnings, err)
}

// DenialText says in a sentence why the user was denied the task. The wording is for people, and
// may change.
func (s *Schema) DenialText(task Task, user User, denial Decision) (string, error) {
	answer := C.wsp_answer{
		verdict:    C.uint32_t(denial.Verdict),
		reason:     C.uint32_t(denial.Reason),
		constraint: C.uint32_t(denial.Constraint),
		user:       C.uint32_t(denial.User),
	}
	return s.text(func(schema *C.wsp_schema, text *C.char, capacity C.size_t, length *C.size_t, e errorOut) C.wsp_status {
		return C.wsp_schema_denial_text(schema, C.uint32_t(task), C.uint32_t(user), &answer, text, capacity, length, e)
	})
}

func (s *Schema) text(read func(*C.wsp_schema, *C.char, C.size_t, *C.size_t, errorOut) C.wsp_status) (string, error) {
	var result string
	err := s.handle.use(context.Background(), func(schema *C.wsp_schema) (err error) {
		result, err = readText(func(text *C.char, capacity C.size_t, length *C.size_t, e errorOut) C.wsp_status {
			return read(schema, text, capacity, length, e)
		})
		return err
	})
	return orZero(result, err)
}

// FindTask returns the task of this name, or else [None] and [ErrNotFound].
func (s *Schema) FindTask(name string) (Task, error) { return find[Task](s, C.WSP_TASK, name) }

// FindUser returns the user of this name, or else [None] and an [ErrNotFound] that suggests the
// nearest. Names from a policy are compared as the policy compares them, here and for tasks and
// constraints. Names given to a [Builder] must be exact.
func (s *Schema) FindUser(name string) (User, error) { return find[User](s, C.WSP_USER, name) }

// FindConstraint returns the first constraint of this name, or else [None] and [ErrNotFound].
func (s *Schema) FindConstraint(name string) (Constraint, error) {
	return find[Constraint](s, C.WSP_CONSTRAINT, name)
}

func find[T ~uint32](s *Schema, entity C.uint32_t, name string) (T, error) {
	var number C.uint32_t
	err := s.handle.call(func(schema *C.wsp_schema, e errorOut) C.wsp_status {
		return C.wsp_schema_find(schema, entity, chars(name), C.size_t(len(name)), &number, e)
	})
	if err != nil {
		// Not 0, or a caller who ignored the error would take a stranger for the first user.
		return None, err
	}
	return T(number), nil
}

// A Check is what the checker found in a plan.
type Check struct {
	Authorized bool // every assigned task has a user who may do it
	Eligible   bool // no constraint is broken; one holds until its whole scope is assigned
	Complete   bool // every task is assigned
	Findings   []Finding
}

// Valid reports whether the plan is authorized and eligible. It may still be partial.
func (c Check) Valid() bool { return c.Authorized && c.Eligible }

// Check checks a whole or partial plan.
func (s *Schema) Check(plan Plan) (Check, error) {
	var flags C.uint32_t
	var report Report
	err := s.handle.use(context.Background(), func(schema *C.wsp_schema) error {
		return report.read(0, func(details **C.wsp_report, e errorOut) C.wsp_status {
			return C.wsp_schema_check(schema, start(plan), size(plan), &flags, details, e)
		})
	})
	return orZero(Check{
		Authorized: flags&C.WSP_PLAN_AUTHORIZED != 0,
		Eligible:   flags&C.WSP_PLAN_ELIGIBLE != 0,
		Complete:   flags&C.WSP_PLAN_COMPLETE != 0,
		Findings:   report.Findings,
	}, err)
}
