// The monitor and its cases, by names. Include <wsp.hpp>.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef WSP_MONITOR_HPP
#define WSP_MONITOR_HPP

#include "schema.hpp"

namespace wsp {

// A saved case in which nothing has happened.
inline constexpr std::string_view empty_case = "{\"version\": 1, \"facts\": []}\n";

// A decision. Its sentences are for people, and may change.
struct [[nodiscard]] Ruling : Answer {
    std::string rule; // the name of the rule that the request would break
    std::string text; // why it is no allow
    // From why_not, if the case could not be completed.
    std::vector<std::string> causes;
    std::vector<std::string> repairs;
};

// Users or tasks. Its verdict is WSP_ALL_LISTED, or WSP_UNKNOWN if a limit cut the list short.
struct [[nodiscard]] Names : Answer {
    std::vector<std::string> items;
};

namespace detail {

class Reply : public Handle<wsp_reply, wsp_reply_free> {
public:
    Reply() : Handle(nullptr, wsp_reply_new) {}

    [[nodiscard]] std::vector<std::string> texts(std::uint32_t part) const {
        std::vector<std::string> all;
        for (const wsp_text &text : view(part)) {
            all.emplace_back(text.start, text.length);
        }
        return all;
    }
    // For a part that has one text at most.
    [[nodiscard]] std::string text(std::uint32_t part) const {
        const View<wsp_text> all = view(part);
        return all.size() == 0 ? std::string() : std::string(all[0].start, all[0].length);
    }

private:
    [[nodiscard]] View<wsp_text> view(std::uint32_t part) const noexcept {
        std::size_t count = 0;
        const wsp_text *first = wsp_reply_part(get(), part, &count);
        return {first, count};
    }
};

} // namespace detail

// A case in memory, from Monitor::new_case or load_case. It takes one call at a time.
class CaseLog : public detail::Handle<wsp_case_log, wsp_case_log_free> {
public:
    [[nodiscard]] std::string save() const {
        const detail::Reply reply;
        call(wsp_case_log_save, reply.get());
        return reply.text(WSP_PART_DOCUMENT);
    }

private:
    friend class Monitor;
    template <class Function, class... Arguments>
    CaseLog(std::nullptr_t, Function make, Arguments... arguments)
        : Handle(nullptr, make, arguments...) {}
};

// Answers requests by names, from any number of threads, under a policy that can be swapped.
//
// `the_case` is a CaseLog, or saved text. A request that may change it takes the text as a
// std::string, and rewrites that. Store the new text only if the stored case is still the one that
// was asked about, or two racing claims can both be allowed.
class Monitor : public detail::Handle<wsp_monitor, wsp_monitor_free> {
public:
    using Name = std::string_view;

    // Neither this nor swap_policy looks at the schema's warnings: show them, or refuse it.
    explicit Monitor(const Schema &schema)
        : Handle(std::make_shared<detail::Thrown>(), wsp_monitor_new, schema.get()) {
        thrown()->follow(schema.thrown());
    }
    // Requests that are running end under the old schema.
    void swap_policy(const Schema &schema) {
        call(wsp_monitor_swap, schema.get());
        thrown()->follow(schema.thrown());
    }

    void set_option(std::uint32_t option, std::uint64_t value) {
        call(wsp_monitor_set_option, option, value);
    }
    // It covers one whole request, and is a second by default.
    void set_time_limit(std::chrono::duration<double, std::nano> limit) {
        set_option(WSP_OPTION_TIME_LIMIT_NS, detail::time_limit(limit));
    }

    [[nodiscard]] CaseLog new_case() const { return {nullptr, wsp_case_log_new, get()}; }
    [[nodiscard]] CaseLog load_case(std::string_view saved) const {
        return {nullptr, wsp_case_log_load, get(), saved.data(), saved.size()};
    }

    // The case of a question.
    class Asked {
    public:
        Asked(CaseLog &log) : log_(&log) {}
        template <class Text, class = decltype(std::string_view(std::declval<const Text &>()))>
        Asked(const Text &saved) : saved_(saved) {}

    protected:
        friend class Monitor;
        CaseLog *log_ = nullptr;
        std::string_view saved_;
        std::string *rewritten_ = nullptr;
    };
    // The case of a request that may change it.
    class Changed : public Asked {
    public:
        Changed(CaseLog &log) : Asked(log) {}
        Changed(std::string &saved) : Asked(saved) { rewritten_ = &saved; }
    };

    Ruling decide(Asked the_case, Name task, Name user) const {
        return rule(WSP_ASK_DECIDE, the_case, task, user);
    }
    Ruling why_not(Asked the_case, Name task, Name user) const {
        return rule(WSP_ASK_WHY_NOT, the_case, task, user);
    }
    Ruling claim(Changed the_case, Name task, Name user) const {
        return rule(WSP_ASK_CLAIM, the_case, task, user);
    }
    // An open claim counts until the user does the task or gives it up, or the case moves on.
    Ruling assign(Changed the_case, Name task, Name user) const {
        return rule(WSP_ASK_ASSIGN, the_case, task, user);
    }
    void unassign(Changed the_case, Name task, Name user) const {
        apply(the_case, WSP_ASK_UNASSIGN, task, user);
    }

    Names work_list(Asked the_case, Name task) const {
        return list(WSP_ASK_WORK_LIST, the_case, task, {});
    }
    Names task_list(Asked the_case, Name user) const {
        return list(WSP_ASK_TASK_LIST, the_case, {}, user);
    }
    Names next_tasks(Asked the_case) const { return list(WSP_ASK_NEXT, the_case, {}, {}); }
    [[nodiscard]] bool may_end(Asked the_case) const {
        return rule(WSP_ASK_MAY_END, the_case, {}, {}).allowed();
    }

    // These do not judge. `request` is WSP_ASK_RECORD or one after it, and a name that it does not
    // take is empty.
    void apply(Changed the_case, std::uint32_t request, Name task, Name user = {}) const {
        change(request, 0, the_case, task, user);
    }
    void retract(Changed the_case, std::uint32_t request, Name task, Name user = {}) const {
        change(request, WSP_FLAG_UNDO, the_case, task, user);
    }

    // Answers any request of `wsp ask`; a fault in it is an answer with "error". A request can be
    // to swap the policy for any file, so do not pass on one from a stranger.
    std::string ask_json(std::string_view request) { return json(nullptr, request); }
    std::string ask_json(CaseLog &log, std::string_view request) {
        if (log.get() == nullptr) {
            throw Error(WSP_ERROR_INVALID_ARGUMENT, "the case has been moved from");
        }
        return json(log.get(), request);
    }

private:
    Answer send(std::uint32_t request, std::uint32_t flags, const Asked &the_case, Name task,
                Name user, const detail::Reply &reply) const {
        Answer answer{};
        if (the_case.log_ != nullptr) {
            call(wsp_monitor_ask, request, flags, the_case.log_->get(), task.data(), task.size(),
                 user.data(), user.size(), &answer, reply.get());
            return answer;
        }
        call(wsp_monitor_ask_saved, request, flags, the_case.saved_.data(), the_case.saved_.size(),
             task.data(), task.size(), user.data(), user.size(), &answer, reply.get());
        if (std::string changed = reply.text(WSP_PART_DOCUMENT); !changed.empty()) {
            *the_case.rewritten_ = std::move(changed);
        }
        return answer;
    }

    Ruling rule(std::uint32_t request, const Asked &the_case, Name task, Name user) const {
        const detail::Reply reply;
        const Answer answer = send(request, WSP_FLAG_TEXT, the_case, task, user, reply);
        return {answer, reply.text(WSP_PART_RULE), reply.text(WSP_PART_TEXT),
                reply.texts(WSP_PART_CAUSES), reply.texts(WSP_PART_REPAIRS)};
    }

    Names list(std::uint32_t request, const Asked &the_case, Name task, Name user) const {
        const detail::Reply reply;
        return {send(request, 0, the_case, task, user, reply), reply.texts(WSP_PART_NAMES)};
    }

    void change(std::uint32_t request, std::uint32_t flags, const Changed &the_case, Name task,
                Name user) const {
        // Its answer would be lost, and a denial pass for an allow.
        if (request < WSP_ASK_UNASSIGN) {
            throw Error(WSP_ERROR_INVALID_ARGUMENT, "this request has an answer: call its method");
        }
        static_cast<void>(send(request, flags, the_case, task, user, {}));
    }

    std::string json(wsp_case_log *log, std::string_view request) {
        const detail::Reply reply;
        call(wsp_monitor_ask_json, log, request.data(), request.size(), reply.get());
        return reply.text(WSP_PART_DOCUMENT);
    }
};

} // namespace wsp

#endif // WSP_MONITOR_HPP
