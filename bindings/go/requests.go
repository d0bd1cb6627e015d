package wsp

// #include <wsp.h>
import "C"

import "context"

// A Ruling is a [Decision] by names. The zero value does not allow the request.
type Ruling struct {
	Verdict    Verdict // Allow, Deny or Unknown
	Reason     Reason  // why it is Deny or Unknown
	Constraint string  // the name of the constraint behind a denial, if it has one
	// Text says why it is not Allow. The wording of all sentences is for people, and may change.
	Text string
	// Causes and Repairs come from WhyNot, if the case could not be completed.
	Causes, Repairs []string
	// Case is the case after the request. Only an allowed Claim or Assign changes it.
	Case SavedCase
}

// Allowed reports whether the verdict is [Allow]. Grant a request on nothing else.
func (r Ruling) Allowed() bool { return r.Verdict == Allow }

// Decide says whether the user may do the task now, as [Solver.Decide] does.
func (m *Monitor) Decide(ctx context.Context, saved SavedCase, task, user string) (Ruling, error) {
	return m.rule(ctx, C.WSP_ASK_DECIDE, saved, task, user)
}

// Claim decides, and if it allows the request, the ruling's case has the task as done.
func (m *Monitor) Claim(ctx context.Context, saved SavedCase, task, user string) (Ruling, error) {
	return m.rule(ctx, C.WSP_ASK_CLAIM, saved, task, user)
}

// Assign decides, and if it allows the request, the ruling's case has an open claim. That counts in
// every later request, until the user does the task or gives it up, or the case moves on.
func (m *Monitor) Assign(ctx context.Context, saved SavedCase, task, user string) (Ruling, error) {
	return m.rule(ctx, C.WSP_ASK_ASSIGN, saved, task, user)
}

// Unassign gives up an open claim.
func (m *Monitor) Unassign(ctx context.Context, saved SavedCase, task, user string) (SavedCase, error) {
	return m.change(ctx, C.WSP_ASK_UNASSIGN, 0, saved, task, user)
}

// WhyNot decides, and gives the causes and repairs that [Solver.WhyNot] finds.
func (m *Monitor) WhyNot(ctx context.Context, saved SavedCase, task, user string) (Ruling, error) {
	return m.rule(ctx, C.WSP_ASK_WHY_NOT, saved, task, user)
}

// MayEnd says whether the flow lets the case end here.
func (m *Monitor) MayEnd(ctx context.Context, saved SavedCase) (bool, error) {
	ruling, err := m.rule(ctx, C.WSP_ASK_MAY_END, saved, "", "")
	return ruling.Allowed(), err
}

func (m *Monitor) rule(ctx context.Context, request C.uint32_t, saved SavedCase, task, user string) (ruling Ruling, err error) {
	err = m.ask(ctx, request, C.WSP_FLAG_TEXT, saved, task, user, func(r *reply) {
		ruling = Ruling{Verdict: Verdict(r.answer.verdict), Reason: Reason(r.answer.reason), Case: saved}
		if !ruling.Allowed() {
			ruling.Constraint, ruling.Text = r.text(C.WSP_PART_RULE), r.text(C.WSP_PART_TEXT)
			ruling.Causes, ruling.Repairs = r.append(nil, C.WSP_PART_CAUSES), r.append(nil, C.WSP_PART_REPAIRS)
		} else if changed := r.text(C.WSP_PART_DOCUMENT); changed != "" {
			ruling.Case = SavedCase(changed)
		}
	})
	return ruling, err
}

// Names are a [List] by names.
type Names struct {
	Verdict Verdict // AllListed, or Unknown if a limit cut the list short
	Reason  Reason  // the limit behind Unknown, or ReasonOffFlow
	Items   []string
}

// WorkList lists the users who may do the task now.
func (m *Monitor) WorkList(ctx context.Context, saved SavedCase, task string) (Names, error) {
	return m.list(ctx, C.WSP_ASK_WORK_LIST, saved, task, "")
}

// TaskList lists the tasks that the user may do now.
func (m *Monitor) TaskList(ctx context.Context, saved SavedCase, user string) (Names, error) {
	return m.list(ctx, C.WSP_ASK_TASK_LIST, saved, "", user)
}

// NextTasks lists the tasks that may come next, whoever does them.
func (m *Monitor) NextTasks(ctx context.Context, saved SavedCase) (Names, error) {
	return m.list(ctx, C.WSP_ASK_NEXT, saved, "", "")
}

func (m *Monitor) list(ctx context.Context, request C.uint32_t, saved SavedCase, task, user string) (names Names, err error) {
	err = m.ask(ctx, request, 0, saved, task, user, func(r *reply) {
		names = Names{Verdict(r.answer.verdict), Reason(r.answer.reason), r.append([]string{}, C.WSP_PART_NAMES)}
		// Callers take a reason for a sign of trouble, and these are none.
		if names.Reason == ReasonSkipped || names.Reason == ReasonNotReady {
			names.Reason = ReasonNone
		}
	})
	return names, err
}

// factRequests gives 0, which the library refuses, for a kind that does not exist.
var factRequests = map[FactKind]C.uint32_t{
	FactDone:     C.WSP_ASK_RECORD,
	FactSkipped:  C.WSP_ASK_SKIP,
	FactExcluded: C.WSP_ASK_EXCLUDE,
	FactAbsent:   C.WSP_ASK_ABSENT,
	FactReleased: C.WSP_ASK_RELEASE_IN_PLACE,
}

// Apply adds a fact without judging it, as [Case.Apply] does. A name that its kind does not use is
// empty.
func (m *Monitor) Apply(ctx context.Context, saved SavedCase, kind FactKind, task, user string) (SavedCase, error) {
	return m.change(ctx, factRequests[kind], 0, saved, task, user)
}

// Retract takes a fact back, as [Case.Retract] does.
func (m *Monitor) Retract(ctx context.Context, saved SavedCase, kind FactKind, task, user string) (SavedCase, error) {
	return m.change(ctx, factRequests[kind], C.WSP_FLAG_UNDO, saved, task, user)
}

func (m *Monitor) change(ctx context.Context, request, flags C.uint32_t, saved SavedCase, task, user string) (changed SavedCase, err error) {
	err = m.ask(ctx, request, flags, saved, task, user, func(r *reply) { changed = SavedCase(r.text(C.WSP_PART_DOCUMENT)) })
	return changed, err
}

// AskJSON answers any request of "wsp ask", and so gives evidence and takes times and notes. A fault
// in the request is an answer with "error", and a search that the context ends one with "limit".
//
// A request can be to swap the policy for any file, whatever its warnings, so do not pass on one
// from a stranger.
func (m *Monitor) AskJSON(ctx context.Context, request string) (answer string, err error) {
	err = m.withReply(ctx, func(monitor *C.wsp_monitor, r *reply, e errorOut) C.wsp_status {
		return C.wsp_monitor_ask_json(monitor, nil, chars(request), C.size_t(len(request)), r.pointer, e)
	}, func(r *reply) { answer = r.text(C.WSP_PART_DOCUMENT) })
	return answer, err
}

func (m *Monitor) ask(ctx context.Context, request, flags C.uint32_t, saved SavedCase, task, user string, read func(*reply)) error {
	return m.withReply(ctx, func(monitor *C.wsp_monitor, r *reply, e errorOut) C.wsp_status {
		return C.wsp_monitor_ask_saved(monitor, request, flags, chars(string(saved)), C.size_t(len(saved)),
			chars(task), C.size_t(len(task)), chars(user), C.size_t(len(user)), &r.answer, r.pointer, e)
	}, read)
}
