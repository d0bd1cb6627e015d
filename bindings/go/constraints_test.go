package wsp_test

import (
	"slices"
	"testing"

	"wsp"
)

func distinct(plan ...wsp.User) int {
	slices.Sort(plan)
	return len(slices.Compact(plan))
}

// Each kind must allow exactly the plans of 3 tasks and 4 users that its definition does.
func TestEveryConstraintKind(t *testing.T) {
	type builder = *wsp.Builder
	type user = wsp.User
	all, first, rest := tasks{0, 1, 2}, tasks{0}, tasks{1, 2}
	site := func(b builder) wsp.Equivalence {
		must(b.AddEquivalence("", []uint32{0, 0, 0, 0}))
		return must(b.AddEquivalence("site", []uint32{7, 7, 9, 9}))
	}
	managers := users{1, 2, 3, wsp.None}
	kinds := map[string]struct {
		add   func(builder) (wsp.Constraint, error)
		holds func(x, y, z user) bool
	}{
		"separation": {
			func(b builder) (wsp.Constraint, error) { return b.AddSeparation(first, rest) },
			func(x, y, z user) bool { return x != y || x != z }},
		"binding": {
			func(b builder) (wsp.Constraint, error) { return b.AddBinding(first, rest) },
			func(x, y, z user) bool { return x == y || x == z }},
		"tasks per user": {
			func(b builder) (wsp.Constraint, error) { return b.AddTasksPerUser(2, 3, all) },
			func(x, y, z user) bool { return distinct(x, y, z) == 1 }},
		"at most": {
			func(b builder) (wsp.Constraint, error) { return b.AddAtMost(2, all) },
			func(x, y, z user) bool { return distinct(x, y, z) <= 2 }},
		"at least": {
			func(b builder) (wsp.Constraint, error) { return b.AddAtLeast(2, all) },
			func(x, y, z user) bool { return distinct(x, y, z) >= 2 }},
		"max workload": {
			func(b builder) (wsp.Constraint, error) { return b.AddMaxWorkload(1) },
			func(x, y, z user) bool { return distinct(x, y, z) == 3 }},
		"same class": {
			func(b builder) (wsp.Constraint, error) { return b.AddSameClass(site(b), first, rest) },
			func(x, y, z user) bool { return x/2 == y/2 || x/2 == z/2 }},
		"different class": {
			func(b builder) (wsp.Constraint, error) { return b.AddDifferentClass(site(b), first, rest) },
			func(x, y, z user) bool { return x/2 != y/2 || x/2 != z/2 }},
		"related by pairs": {
			func(b builder) (wsp.Constraint, error) {
				return b.AddRelated(must(b.AddRelation("", [][2]user{{0, 3}, {2, 1}})), first, tasks{1})
			},
			func(x, y, _ user) bool { return x == 0 && y == 3 || x == 2 && y == 1 }},
		"direct manager": {
			func(b builder) (wsp.Constraint, error) {
				return b.AddRelated(must(b.AddDirectManagerRelation("line", managers)), first, rest)
			},
			func(x, y, z user) bool { return y == x+1 || z == x+1 }},
		"any superior": {
			func(b builder) (wsp.Constraint, error) {
				return b.AddRelated(must(b.AddAnySuperiorRelation("line", managers)), first, rest)
			},
			func(x, y, z user) bool { return y > x || z > x }},
		"table": {
			func(b builder) (wsp.Constraint, error) { return b.AddTable(tasks{2, 0}, []users{{0, 1}, {3, 3}}) },
			func(x, _, z user) bool { return z == 0 && x == 1 || z == 3 && x == 3 }},
		"one team": {
			func(b builder) (wsp.Constraint, error) { return b.AddOneTeam(rest, []users{{0}, {1, 2, 3}}) },
			func(_, y, z user) bool { return (y == 0) == (z == 0) }},
		"super user": {
			func(b builder) (wsp.Constraint, error) { return b.AddSuperUser(1, rest, users{3}) },
			func(_, y, z user) bool { return y != z || y == 3 }},
		"assignment dependent": {
			func(b builder) (wsp.Constraint, error) { return b.AddAssignmentDependent(0, users{1}, 2, users{2, 3}) },
			func(x, _, z user) bool { return x != 1 || z >= 2 }},
		"capacity": {
			func(b builder) (wsp.Constraint, error) { return b.AddCapacity(3, 2) },
			func(x, y, z user) bool { return x+y+z < 9 }},
		"callback": {
			func(b builder) (wsp.Constraint, error) {
				return b.AddCallback(tasks{2, 0, 1}, 0, func(pattern []byte) (bool, error) {
					return slices.Equal(pattern, []byte{1, 1, 2}), nil
				})
			},
			func(x, y, z user) bool { return z == x && x != y }},
	}
	for name, kind := range kinds {
		t.Run(name, func(t *testing.T) {
			b := open(3, 4)
			must(b.AddAtMost(3, all))
			equal(t, must(kind.add(b)), 1)
			schema, solver, _ := start(t, b)
			var want []wsp.Plan
			for number := range user(64) {
				plan := wsp.Plan{number / 16, number / 4 % 4, number % 4}
				holds := kind.holds(plan[0], plan[1], plan[2])
				equal(t, must(schema.Check(plan)).Valid(), holds)
				if holds {
					want = append(want, plan)
				}
			}
			got := must(solver.Enumerate(ctx, nil, 64)).Plans
			slices.SortFunc(got, slices.Compare)
			equal(t, got, want)
		})
	}
}

func TestBadInputChangesNothing(t *testing.T) {
	b := purchase()
	accept := func([]byte) (bool, error) { return true, nil }
	fails(t, errOf(wsp.NewBuilder(-1, 1)), wsp.ErrInvalidArgument)
	fails(t, errOf(wsp.NewBuilder(wsp.MaxTasks+1, 1)), wsp.ErrTooLarge)
	fails(t, b.Authorize(request, cat, 3), wsp.ErrOutOfRange)
	fails(t, b.SetUserName(ann, "\xff"), wsp.ErrInvalidArgument)
	fails(t, errOf(b.AddSeparation(nil, tasks{pay})), wsp.ErrInvalidArgument)
	fails(t, errOf(b.AddAtMost(-1, tasks{pay})), wsp.ErrInvalidArgument)
	fails(t, errOf(b.AddCapacity(ann, -1)), wsp.ErrInvalidArgument)
	fails(t, errOf(b.AddTable(tasks{request, pay}, []users{{ann}, {ann, bob, cat}})), wsp.ErrInvalidArgument)
	fails(t, errOf(b.AddCallback(tasks{pay}, 0, nil)), wsp.ErrInvalidArgument)
	fails(t, errOf(b.AddCallback(tasks{pay}, 64, accept)), wsp.ErrInvalidArgument)

	schema, solver, _ := start(t, b)
	equal(t, schema.NumConstraints(), 2)
	equal(t, must(solver.Enumerate(ctx, nil, 9)).Plans, []wsp.Plan{{bob, ann, cat}})
}
