// Solvers and cases, by numbers. Include <wsp.hpp>.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef WSP_SOLVER_HPP
#define WSP_SOLVER_HPP

#include "schema.hpp"

namespace wsp {

// The result of an analysis.
struct [[nodiscard]] Report : Answer {
    std::vector<Finding> findings;
    std::vector<Plan> plans;
};

// One finding of an audit; wsp_audit_numbers and wsp_audit_text describe the parts.
struct AuditFinding {
    std::uint32_t severity; // a WSP_SEVERITY constant
    std::uint32_t limit;    // WSP_REASON_NONE, or the limit that left it undecided
    std::string code;
    std::string sentence;
    std::vector<std::string> reasons;
    std::vector<std::string> repairs;
    std::vector<Task> tasks;
    std::vector<User> users;
    std::vector<User> starters;
    std::vector<ConstraintId> constraints;
    std::vector<std::vector<Task>> ways;
};

// Its verdict is WSP_ALL_LISTED, or WSP_UNKNOWN if a limit ended the call.
struct [[nodiscard]] Audit : Answer {
    std::vector<AuditFinding> findings;
};

namespace detail {

inline AuditFinding audit_finding(const wsp_audit *audit, std::size_t place,
                                  const wsp_audit_finding &raw) {
    const auto texts = [&](std::uint32_t part, std::uint32_t count) {
        std::vector<std::string> all(count);
        for (std::uint32_t line = 0; line < count; ++line) {
            all[line] = filled<std::string>(wsp_audit_text, audit, place, part, line);
        }
        return all;
    };
    const auto numbers = [&](std::uint32_t part) {
        return filled<std::vector<std::uint32_t>>(wsp_audit_numbers, audit, place, part);
    };
    std::vector<std::vector<Task>> ways(1);
    for (const Task task : numbers(WSP_AUDIT_WAYS)) {
        if (task == WSP_NONE) {
            ways.emplace_back();
        } else {
            ways.back().push_back(task);
        }
    }
    ways.pop_back();
    return {raw.severity,
            raw.limit,
            texts(WSP_AUDIT_CODE, 1)[0],
            texts(WSP_AUDIT_SENTENCE, 1)[0],
            texts(WSP_AUDIT_REASON, raw.reasons),
            texts(WSP_AUDIT_REPAIR, raw.repairs),
            numbers(WSP_AUDIT_TASKS),
            numbers(WSP_AUDIT_USERS),
            numbers(WSP_AUDIT_STARTERS),
            numbers(WSP_AUDIT_CONSTRAINTS),
            std::move(ways)};
}

} // namespace detail

// Its methods state facts without judging them; Solver::claim checks first.
class Case : public detail::Handle<wsp_case, wsp_case_free> {
public:
    explicit Case(const Schema &schema, const std::vector<Fact> &facts = {})
        : Handle(nullptr, wsp_case_replay, schema.get(), facts.data(), facts.size()) {}

    // The text has names for numbers, so it loads into any schema that has those names.
    [[nodiscard]] std::string save() const {
        return detail::filled<std::string>(wsp_case_save, get());
    }
    static Case load(const Schema &schema, std::string_view text) {
        return {nullptr, wsp_case_load, schema.get(), text.data(), text.size()};
    }
    [[nodiscard]] Case copy() const { return {nullptr, wsp_case_copy, get()}; }

    void apply(Fact fact) { call(wsp_case_apply, fact.kind, fact.task, fact.user); }
    void retract(Fact fact) { call(wsp_case_retract, fact.kind, fact.task, fact.user); }
    [[nodiscard]] std::vector<Fact> facts() const {
        return detail::filled<std::vector<Fact>>(wsp_case_facts, get());
    }

    [[nodiscard]] std::vector<Task> next_tasks() const {
        std::vector<Task> tasks(WSP_MAX_TASKS);
        std::size_t count = 0;
        call(wsp_case_next, tasks.data(), tasks.size(), &count, nullptr);
        tasks.resize(count);
        return tasks;
    }
    [[nodiscard]] bool may_end() const {
        Task tasks[WSP_MAX_TASKS];
        std::size_t count = 0;
        return ask<std::uint32_t>(wsp_case_next, &tasks[0], std::size(tasks), &count) != 0;
    }

    void record(Task task, User user) { apply({WSP_FACT_DONE, task, user}); }
    void release(Task task) { retract({WSP_FACT_DONE, task, WSP_ANY_USER}); }
    void skip(Task task) { apply({WSP_FACT_SKIPPED, task, WSP_NONE}); }
    void unskip(Task task) { retract({WSP_FACT_SKIPPED, task, WSP_NONE}); }
    void exclude(Task task, User user) { apply({WSP_FACT_EXCLUDED, task, user}); }
    void readmit(Task task, User user) { retract({WSP_FACT_EXCLUDED, task, user}); }
    void clear_exclusions(Task task) { readmit(task, WSP_ANY_USER); }
    void mark_absent(User user) { apply({WSP_FACT_ABSENT, WSP_NONE, user}); }
    void mark_present(User user) { retract({WSP_FACT_ABSENT, WSP_NONE, user}); }

private:
    template <class Function, class... Arguments>
    Case(std::nullptr_t, Function make, Arguments... arguments)
        : Handle(nullptr, make, arguments...) {}
};

// Plans and lists go to a vector of the caller's, so that reusing it saves the allocation.
class Solver : public detail::Handle<wsp_solver, wsp_solver_free> {
public:
    explicit Solver(const Schema &schema)
        : Handle(schema.thrown(), wsp_solver_new, schema.get()), tasks_(schema.count(WSP_TASK)) {}

    void set_option(std::uint32_t option, std::uint64_t value) {
        call(wsp_solver_set_option, option, value);
    }
    // Takes a duration of any unit. One too long to count in nanoseconds means no limit.
    void set_time_limit(std::chrono::duration<double, std::nano> limit) {
        set_option(WSP_OPTION_TIME_LIMIT_NS, detail::time_limit(limit));
    }
    [[nodiscard]] std::uint64_t statistic(std::uint32_t statistic) const {
        return ask<std::uint64_t>(wsp_solver_statistic, statistic);
    }
    // Any thread may call these two at any time.
    void cancel() noexcept { wsp_solver_cancel(get()); }
    void resume() noexcept { wsp_solver_resume(get()); }

    Answer solve(Plan &plan, Numbers pins = {}) {
        return find_plan(plan, wsp_solver_solve, pins.data(), pins.size());
    }
    Answer solve_case(Case &the_case, Plan &plan) {
        return find_plan(plan, wsp_solver_solve_case, the_case.get());
    }

    Answer decide(Case &the_case, Task task, User user) {
        return ask<Answer>(wsp_solver_decide, the_case.get(), task, user);
    }
    Answer claim(Case &the_case, Task task, User user) {
        return ask<Answer>(wsp_solver_claim, the_case.get(), task, user);
    }
    Answer work_list(Case &the_case, Task task, std::vector<User> &users) {
        return list(users, wsp_solver_work_list, the_case, task);
    }
    Answer task_list(Case &the_case, User user, std::vector<Task> &tasks) {
        return list(tasks, wsp_solver_task_list, the_case, user);
    }
    // The decision, and if the case could not be completed, the causes and repairs.
    Report why_not(Case &the_case, Task task, User user) {
        return analyse(wsp_solver_why_not, &the_case, task, user);
    }

    // Without a case, an analysis asks about the schema itself.
    Report explain(const Case *the_case = nullptr) { return analyse(wsp_solver_explain, the_case); }
    Report critical_users(const Case *the_case = nullptr) {
        return analyse(wsp_solver_critical_users, the_case);
    }
    Report resiliency(std::uint32_t absences, const Case *the_case = nullptr) {
        return analyse(wsp_solver_resiliency, the_case, absences);
    }
    Report enumerate(std::size_t most, const Case *the_case = nullptr) {
        return analyse(wsp_solver_enumerate, the_case, most);
    }
    Audit audit() {
        Audit audit{};
        const detail::Owned<wsp_audit, wsp_audit_free> raw(
            ask<wsp_audit *>(wsp_solver_audit, &audit));
        std::size_t count = 0;
        const wsp_audit_finding *findings = wsp_audit_findings(raw.get(), &count);
        for (std::size_t place = 0; place < count; ++place) {
            audit.findings.push_back(detail::audit_finding(raw.get(), place, findings[place]));
        }
        return audit;
    }

private:
    template <class Function, class... Arguments>
    Answer find_plan(Plan &plan, Function function, Arguments... arguments) {
        // The pins may lie in `plan`, so it must not move before the call.
        User found[WSP_MAX_TASKS];
        Answer answer{};
        call(function, arguments..., &answer, &found[0], std::size(found));
        plan.assign(found, found + tasks_);
        return answer;
    }

    template <class Function>
    Answer list(std::vector<std::uint32_t> &items, Function function, Case &the_case,
                std::uint32_t subject) {
        Answer answer{};
        detail::fill(items, thrown(), function, get(), the_case.get(), subject, &answer);
        return answer;
    }

    template <class Function, class... Arguments>
    Report analyse(Function function, const Case *the_case, Arguments... arguments) {
        if (the_case != nullptr && the_case->get() == nullptr) {
            throw Error(WSP_ERROR_INVALID_ARGUMENT, "the case has been moved from");
        }
        Report report{};
        const detail::Owned<wsp_report, wsp_report_free> raw(ask<wsp_report *>(
            function, the_case != nullptr ? the_case->get() : nullptr, arguments..., &report));
        report.findings = detail::findings(raw.get());
        std::size_t count = 0;
        const User *plan = wsp_report_plans(raw.get(), &count);
        for (; count > 0; --count, plan += tasks_) {
            report.plans.emplace_back(plan, plan + tasks_);
        }
        return report;
    }

    std::uint32_t tasks_;
};

} // namespace wsp

#endif // WSP_SOLVER_HPP
