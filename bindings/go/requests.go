package wsp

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
	// Case is the case after the request. Only an allowed Claim changes it.
	Case SavedCase
}

// Allowed reports whether the verdict is [Allow]. Grant a request on nothing else.
func (r Ruling) Allowed() bool { return r.Verdict == Allow }

// Decide says whether the user may do the task now, as [Solver.Decide] does.
func (m *Monitor) Decide(ctx context.Context, saved SavedCase, task, user string) (Ruling, error) {
	return m.rule(ctx, saved, task, user, func(s *Solver, c *Case, task Task, user User, _ *Ruling) (Decision, error) {
		return s.Decide(ctx, c, task, user)
	})
}

// Claim decides, and if it allows the request, the ruling's case has the task as done.
func (m *Monitor) Claim(ctx context.Context, saved SavedCase, task, user string) (Ruling, error) {
	return m.rule(ctx, saved, task, user, func(s *Solver, c *Case, task Task, user User, r *Ruling) (Decision, error) {
		decision, err := s.Claim(ctx, c, task, user)
		if decision.Allowed() {
			r.Case, err = c.Save()
		}
		return decision, err
	})
}

// WhyNot decides, and gives the causes and repairs that [Solver.WhyNot] finds.
func (m *Monitor) WhyNot(ctx context.Context, saved SavedCase, task, user string) (Ruling, error) {
	return m.rule(ctx, saved, task, user, func(s *Solver, c *Case, task Task, user User, r *Ruling) (Decision, error) {
		decision, findings, err := s.WhyNot(ctx, c, task, user)
		for _, finding := range findings {
			switch finding.Kind {
			case FindingRepairDrop, FindingRepairAuthorize, FindingRepairRetract:
				r.Repairs = append(r.Repairs, finding.Text)
			case FindingWayTask: // Its way's sentence has it.
			default:
				r.Causes = append(r.Causes, finding.Text)
			}
		}
		return decision, err
	})
}

func (m *Monitor) rule(ctx context.Context, saved SavedCase, taskName, userName string,
	ask func(*Solver, *Case, Task, User, *Ruling) (Decision, error)) (Ruling, error) {
	r := Ruling{Case: saved}
	err := m.Use(ctx, saved, func(schema *Schema, solver *Solver, c *Case) error {
		task, err := schema.FindTask(taskName)
		if err != nil {
			return err
		}
		user, err := schema.FindUser(userName)
		if err != nil {
			return err
		}
		decision, err := ask(solver, c, task, user, &r)
		r.Verdict, r.Reason = decision.Verdict, decision.Reason
		switch {
		case err != nil:
		case decision.Verdict == Unknown:
			r.Text = "there is no answer: " + decision.Reason.String()
		case decision.Verdict == Deny:
			r.Text, err = schema.DenialText(task, user, decision)
			if err == nil && decision.Constraint != None {
				r.Constraint, err = schema.ConstraintName(decision.Constraint)
			}
		}
		return err
	})
	return orZero(r, err)
}

// Names are a [List] by names.
type Names struct {
	Verdict Verdict // AllListed, or Unknown if a limit cut the list short
	Reason  Reason  // the limit behind Unknown
	Items   []string
}

// WorkList lists the users who may do the task now.
func (m *Monitor) WorkList(ctx context.Context, saved SavedCase, task string) (Names, error) {
	return listNames(ctx, m, saved, task, (*Schema).FindTask, (*Solver).WorkList, (*Schema).UserName)
}

// TaskList lists the tasks that the user may do now.
func (m *Monitor) TaskList(ctx context.Context, saved SavedCase, user string) (Names, error) {
	return listNames(ctx, m, saved, user, (*Schema).FindUser, (*Solver).TaskList, (*Schema).TaskName)
}

func listNames[Subject, Item User | Task](ctx context.Context, m *Monitor, saved SavedCase, subject string,
	find func(*Schema, string) (Subject, error),
	ask func(*Solver, context.Context, *Case, Subject) (List[Item], error),
	nameOf func(*Schema, Item) (string, error)) (names Names, err error) {
	err = m.Use(ctx, saved, func(schema *Schema, solver *Solver, c *Case) error {
		number, err := find(schema, subject)
		if err != nil {
			return err
		}
		list, err := ask(solver, ctx, c, number)
		names = Names{list.Verdict, list.Reason, make([]string, len(list.Items))}
		for index := 0; index < len(list.Items) && err == nil; index++ {
			names.Items[index], err = nameOf(schema, list.Items[index])
		}
		return err
	})
	return orZero(names, err)
}

// Apply adds a fact without judging it, as [Case.Apply] does. A name that its kind does not use is
// empty.
func (m *Monitor) Apply(ctx context.Context, saved SavedCase, kind FactKind, task, user string) (SavedCase, error) {
	return m.change(ctx, saved, kind, task, user, (*Case).Apply)
}

// Retract takes a fact back, as [Case.Retract] does.
func (m *Monitor) Retract(ctx context.Context, saved SavedCase, kind FactKind, task, user string) (SavedCase, error) {
	return m.change(ctx, saved, kind, task, user, (*Case).Retract)
}

func (m *Monitor) change(ctx context.Context, saved SavedCase, kind FactKind, task, user string,
	change func(*Case, Fact) error) (changed SavedCase, err error) {
	err = m.Use(ctx, saved, func(schema *Schema, _ *Solver, c *Case) (err error) {
		fact := Fact{kind, None, None}
		if task != "" || kind != FactAbsent {
			fact.Task, err = schema.FindTask(task)
		}
		if err == nil && (user != "" || kind != FactSkipped && kind != FactReleased) {
			fact.User, err = schema.FindUser(user)
		}
		if err == nil {
			err = change(c, fact)
		}
		if err == nil {
			changed, err = c.Save()
		}
		return err
	})
	return orZero(changed, err)
}
