package wsp

// #include <wsp.h>
import "C"

// A Verdict is what a call found. The zero value is Unknown.
type Verdict uint32

// The verdicts.
const (
	Unknown       Verdict = C.WSP_UNKNOWN       // a limit ended the call, or it failed
	Satisfiable   Verdict = C.WSP_SATISFIABLE   // a complete valid plan exists
	Unsatisfiable Verdict = C.WSP_UNSATISFIABLE // no complete valid plan exists
	Allow         Verdict = C.WSP_ALLOW         // the user may do the task
	Deny          Verdict = C.WSP_DENY          // the user may not do the task
	AllListed     Verdict = C.WSP_ALL_LISTED    // the list leaves nothing out
	MoreExist     Verdict = C.WSP_MORE_EXIST    // there are more plans than were asked for
	Resilient     Verdict = C.WSP_RESILIENT     // a valid plan exists whichever users are absent
	Blocked       Verdict = C.WSP_BLOCKED       // some absences leave no valid plan
)

// StableName returns the name that every language and the command's JSON give the verdict, such as
// "allow". It never changes.
func (v Verdict) StableName() string { return C.GoString(C.wsp_verdict_name(C.uint32_t(v))) }

func (v Verdict) String() string {
	return nameOf(v, "unknown", "satisfiable", "unsatisfiable", "allow", "deny", "all listed",
		"more exist", "resilient", "blocked")
}

// A Reason says why a verdict is [Unknown] or [Deny].
type Reason uint32

// The reasons. Where several apply, a denial gives the first in this order.
const (
	ReasonNone        Reason = C.WSP_REASON_NONE         // the verdict needs none, or the call failed
	ReasonTimeLimit   Reason = C.WSP_REASON_TIME_LIMIT   // the time limit passed
	ReasonWorkLimit   Reason = C.WSP_REASON_WORK_LIMIT   // the work limit was reached
	ReasonMemoryLimit Reason = C.WSP_REASON_MEMORY_LIMIT // the memory limit was reached

	ReasonNotAuthorized    Reason = C.WSP_REASON_NOT_AUTHORIZED    // by the schema
	ReasonExcluded         Reason = C.WSP_REASON_EXCLUDED          // from the task, in this case
	ReasonAbsent           Reason = C.WSP_REASON_ABSENT            // the user takes no more tasks
	ReasonSkipped          Reason = C.WSP_REASON_SKIPPED           // the case has skipped the task
	ReasonNotReady         Reason = C.WSP_REASON_NOT_READY         // the flow does not let the task come next
	ReasonDoneByAnother    Reason = C.WSP_REASON_DONE_BY_ANOTHER   // namely Decision.User
	ReasonBreaksConstraint Reason = C.WSP_REASON_BREAKS_CONSTRAINT // namely Decision.Constraint
	ReasonCannotComplete   Reason = C.WSP_REASON_CANNOT_COMPLETE   // the case could get stuck

	// Only a Monitor gives these. The first outranks all others.
	ReasonOffFlow          Reason = C.WSP_REASON_OFF_FLOW           // the history no longer fits the flow
	ReasonClaimedByAnother Reason = C.WSP_REASON_CLAIMED_BY_ANOTHER // who has an open claim on the task
)

// StableName returns a name such as "cannot_complete", as [Verdict.StableName] does.
func (r Reason) StableName() string { return C.GoString(C.wsp_reason_name(C.uint32_t(r))) }

func (r Reason) String() string {
	return nameOf(r, "none", "time limit", "work limit", "memory limit", "cancelled",
		"not authorized", "excluded", "absent", "skipped", "done by another", "breaks constraint",
		"cannot complete", "not ready", "off flow", "claimed by another")
}
