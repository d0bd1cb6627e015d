package wsp

// #include <wsp.h>
import "C"

import (
	"context"
	"errors"
	"slices"
	"unsafe"
)

// An Audit is all that is wrong with a schema.
type Audit struct {
	Verdict  Verdict        // AllListed, or Unknown if a limit ended the call
	Reason   Reason         // that limit
	Findings []AuditFinding // the gravest first
}

// An AuditFinding is one thing that an audit has found, or could not rule out. Its sentence, reasons
// and repairs are for people, and their wording may change.
type AuditFinding struct {
	Severity Severity
	// Limit is ReasonNone, or the limit that left it undecided whether there is such a finding.
	Limit Reason
	// Code names its kind, such as "never_served", and never changes. The manual says what the lists
	// below mean for each.
	Code     string
	Sentence string
	Reasons  []string
	Repairs  []string // each would repair it

	Tasks       []Task
	Users       []User
	Starters    []User // for "critical_for_starter", those whose cases are blocked
	Constraints []Constraint
	Ways        [][]Task // the ways through the flow that fail
}

// A Severity says how much a finding matters. A graver one is greater.
type Severity uint32

// The severities.
const (
	SeverityNote    Severity = C.WSP_SEVERITY_NOTE    // something is needless, or in doubt
	SeverityWarning Severity = C.WSP_SEVERITY_WARNING // it works only while everybody is there
	SeverityError   Severity = C.WSP_SEVERITY_ERROR   // it does not work, or breaks the policy's own rule
)

func (s Severity) String() string { return nameOf(s, "none", "note", "warning", "error") }

// MarkStarting says that a case may start with the task, so that an audit can ask who is served. It
// changes no other answer, and a flow overrules it.
func (b *Builder) MarkStarting(task Task) error {
	return b.handle.call(func(builder *C.wsp_builder, e errorOut) C.wsp_status {
		return C.wsp_builder_mark_starting(builder, C.uint32_t(task), e)
	})
}

// Audit finds all that is wrong with the schema. If a limit ends the call, the audit has what was
// found until then, and an undecided finding for each check that is left.
func (s *Solver) Audit(ctx context.Context) (Audit, error) {
	var findings []AuditFinding
	answer, err := s.ask(ctx, nil, func(q *question) error {
		var audit *C.wsp_audit
		err := try(func(e errorOut) C.wsp_status { return C.wsp_solver_audit(q.solver, &q.answer, &audit, e) })
		defer C.wsp_audit_free(audit)
		var count C.size_t
		first := C.wsp_audit_findings(audit, &count)
		for index, summary := range unsafe.Slice(first, count) {
			reader := findingReader{audit: audit, index: C.size_t(index)}
			findings = append(findings, reader.read(summary))
			err = errors.Join(err, reader.err)
		}
		return err
	})
	return orZero(Audit{answer.Verdict, answer.Reason, findings}, err)
}

// A findingReader copies the parts of one finding, and stops at its first error.
type findingReader struct {
	audit *C.wsp_audit
	index C.size_t
	err   error
}

func (r *findingReader) read(summary C.wsp_audit_finding) AuditFinding {
	finding := AuditFinding{
		Severity:    Severity(summary.severity),
		Limit:       Reason(summary.limit),
		Code:        r.texts(C.WSP_AUDIT_CODE, 1)[0],
		Sentence:    r.texts(C.WSP_AUDIT_SENTENCE, 1)[0],
		Reasons:     r.texts(C.WSP_AUDIT_REASON, summary.reasons),
		Repairs:     r.texts(C.WSP_AUDIT_REPAIR, summary.repairs),
		Tasks:       readNumbers[Task](r, C.WSP_AUDIT_TASKS),
		Users:       readNumbers[User](r, C.WSP_AUDIT_USERS),
		Starters:    readNumbers[User](r, C.WSP_AUDIT_STARTERS),
		Constraints: readNumbers[Constraint](r, C.WSP_AUDIT_CONSTRAINTS),
	}
	for rest := readNumbers[Task](r, C.WSP_AUDIT_WAYS); len(rest) > 0; {
		end := slices.Index(rest, None)
		finding.Ways, rest = append(finding.Ways, rest[:end:end]), rest[end+1:]
	}
	return finding
}

func (r *findingReader) texts(part, count C.uint32_t) []string {
	lines := make([]string, count)
	for line := C.uint32_t(0); line < count && r.err == nil; line++ {
		lines[line], r.err = readText(func(text *C.char, capacity C.size_t, length *C.size_t, e errorOut) C.wsp_status {
			return C.wsp_audit_text(r.audit, r.index, part, line, text, capacity, length, e)
		})
	}
	return lines
}

func readNumbers[T ~uint32](r *findingReader, part C.uint32_t) (numbers []T) {
	if r.err == nil {
		numbers, r.err = readAll(0, func(first *T, capacity C.size_t, count *C.size_t, e errorOut) C.wsp_status {
			return C.wsp_audit_numbers(r.audit, r.index, part, (*C.uint32_t)(unsafe.Pointer(first)), capacity, count, e)
		})
	}
	return numbers
}
