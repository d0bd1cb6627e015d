package wsp

// #include <wsp.h>
import "C"

// AddSeparation requires that some task of first and some task of second have different users.
// Here and in every other constraint, no list of tasks may be empty.
func (b *Builder) AddSeparation(first, second []Task) (Constraint, error) {
	return add[Constraint](b, func(builder *C.wsp_builder, added *C.uint32_t, e errorOut) C.wsp_status {
		return C.wsp_builder_add_separation(builder, start(first), size(first), start(second), size(second), added, e)
	})
}

// AddBinding requires that some task of first and some task of second have the same user.
func (b *Builder) AddBinding(first, second []Task) (Constraint, error) {
	return add[Constraint](b, func(builder *C.wsp_builder, added *C.uint32_t, e errorOut) C.wsp_status {
		return C.wsp_builder_add_binding(builder, start(first), size(first), start(second), size(second), added, e)
	})
}

// AddTasksPerUser requires that whoever does a task of the scope does between least and most of
// them, where 1 <= least <= most.
func (b *Builder) AddTasksPerUser(least, most int, scope []Task) (Constraint, error) {
	return add[Constraint](b, func(builder *C.wsp_builder, added *C.uint32_t, e errorOut) C.wsp_status {
		return C.wsp_builder_add_tasks_per_user(builder, C.uint32_t(least), C.uint32_t(most),
			start(scope), size(scope), added, e)
	}, least, most)
}

// AddAtMost requires that at most this many distinct users do the tasks of the scope.
func (b *Builder) AddAtMost(users int, scope []Task) (Constraint, error) {
	return add[Constraint](b, func(builder *C.wsp_builder, added *C.uint32_t, e errorOut) C.wsp_status {
		return C.wsp_builder_add_at_most(builder, C.uint32_t(users), start(scope), size(scope), added, e)
	}, users)
}

// AddAtLeast requires that at least this many distinct users do the tasks of the scope.
func (b *Builder) AddAtLeast(users int, scope []Task) (Constraint, error) {
	return add[Constraint](b, func(builder *C.wsp_builder, added *C.uint32_t, e errorOut) C.wsp_status {
		return C.wsp_builder_add_at_least(builder, C.uint32_t(users), start(scope), size(scope), added, e)
	}, users)
}

// AddMaxWorkload requires that nobody does more than this many tasks.
func (b *Builder) AddMaxWorkload(tasks int) (Constraint, error) {
	return add[Constraint](b, func(builder *C.wsp_builder, added *C.uint32_t, e errorOut) C.wsp_status {
		return C.wsp_builder_add_max_workload(builder, C.uint32_t(tasks), added, e)
	}, tasks)
}

// AddSameClass requires that some task of first and some task of second have users of one class.
func (b *Builder) AddSameClass(equivalence Equivalence, first, second []Task) (Constraint, error) {
	return add[Constraint](b, func(builder *C.wsp_builder, added *C.uint32_t, e errorOut) C.wsp_status {
		return C.wsp_builder_add_same_class(builder, C.uint32_t(equivalence),
			start(first), size(first), start(second), size(second), added, e)
	})
}

// AddDifferentClass requires that some task of first and some task of second have users of two
// classes.
func (b *Builder) AddDifferentClass(equivalence Equivalence, first, second []Task) (Constraint, error) {
	return add[Constraint](b, func(builder *C.wsp_builder, added *C.uint32_t, e errorOut) C.wsp_status {
		return C.wsp_builder_add_different_class(builder, C.uint32_t(equivalence),
			start(first), size(first), start(second), size(second), added, e)
	})
}

// AddRelated requires that the relation relates the user of some task of first to the user of
// some task of second.
func (b *Builder) AddRelated(relation Relation, first, second []Task) (Constraint, error) {
	return add[Constraint](b, func(builder *C.wsp_builder, added *C.uint32_t, e errorOut) C.wsp_status {
		return C.wsp_builder_add_related(builder, C.uint32_t(relation),
			start(first), size(first), start(second), size(second), added, e)
	})
}

// AddTable requires that the users of the scope are one of the rows, each of which has a user for
// each task.
func (b *Builder) AddTable(scope []Task, rows [][]User) (Constraint, error) {
	var users []User
	for index, row := range rows {
		if len(row) != len(scope) {
			return None, invalid("row %d has %d users for %d tasks", index, len(row), len(scope))
		}
		users = append(users, row...)
	}
	return add[Constraint](b, func(builder *C.wsp_builder, added *C.uint32_t, e errorOut) C.wsp_status {
		return C.wsp_builder_add_table(builder, start(scope), size(scope), start(users), size(users), added, e)
	})
}

// AddOneTeam requires that all tasks of the scope go to members of one team.
func (b *Builder) AddOneTeam(scope []Task, teams [][]User) (Constraint, error) {
	var members []User
	var sizes []uint32
	for _, team := range teams {
		members = append(members, team...)
		sizes = append(sizes, uint32(len(team)))
	}
	return add[Constraint](b, func(builder *C.wsp_builder, added *C.uint32_t, e errorOut) C.wsp_status {
		return C.wsp_builder_add_one_team(builder, start(scope), size(scope),
			start(members), size(members), start(sizes), size(sizes), added, e)
	})
}

// AddSuperUser requires that more than limit distinct users do the tasks of the scope, or that
// only super users do.
func (b *Builder) AddSuperUser(limit int, scope []Task, superUsers []User) (Constraint, error) {
	return add[Constraint](b, func(builder *C.wsp_builder, added *C.uint32_t, e errorOut) C.wsp_status {
		return C.wsp_builder_add_super_user(builder, C.uint32_t(limit),
			start(scope), size(scope), start(superUsers), size(superUsers), added, e)
	}, limit)
}

// AddAssignmentDependent requires that if ifTask goes to one of ifUsers, then thenTask goes to one
// of thenUsers.
func (b *Builder) AddAssignmentDependent(ifTask Task, ifUsers []User, thenTask Task, thenUsers []User) (Constraint, error) {
	return add[Constraint](b, func(builder *C.wsp_builder, added *C.uint32_t, e errorOut) C.wsp_status {
		return C.wsp_builder_add_assignment_dependent(builder,
			C.uint32_t(ifTask), start(ifUsers), size(ifUsers),
			C.uint32_t(thenTask), start(thenUsers), size(thenUsers), added, e)
	})
}

// AddCapacity requires that the user does at most this many tasks.
func (b *Builder) AddCapacity(user User, tasks int) (Constraint, error) {
	return add[Constraint](b, func(builder *C.wsp_builder, added *C.uint32_t, e errorOut) C.wsp_status {
		return C.wsp_builder_add_capacity(builder, C.uint32_t(user), C.uint32_t(tasks), added, e)
	}, tasks)
}
