//! What a monitor can be asked.

/// Request: may `user` do `task` now? Answers WSP_ALLOW, WSP_DENY or WSP_UNKNOWN, with the reason.
pub const WSP_ASK_DECIDE: u32 = 1;
/// Request: decides, and logs the turn if and only if it is allowed.
pub const WSP_ASK_CLAIM: u32 = 2;
/// Request: decides, and if it is allowed logs an open claim. That counts in every later request,
/// until the user does the task or gives it up, or the case moves on.
pub const WSP_ASK_ASSIGN: u32 = 3;
/// Request: decides, and if the case could not be completed gives the causes and the repairs.
pub const WSP_ASK_WHY_NOT: u32 = 4;
/// Request: the users who may do `task` now. Answers WSP_ALL_LISTED, or WSP_UNKNOWN if a limit cut
/// the list short. A list that is empty whoever the users are also has a reason for denial.
pub const WSP_ASK_WORK_LIST: u32 = 5;
/// Request: the tasks that `user` may do now, as WSP_ASK_WORK_LIST lists users.
pub const WSP_ASK_TASK_LIST: u32 = 6;
/// Request: the tasks that may come next, whoever does them, as WSP_ASK_WORK_LIST lists users.
pub const WSP_ASK_NEXT: u32 = 7;
/// Request: does the flow let the case end here? Answers WSP_ALLOW or WSP_DENY.
pub const WSP_ASK_MAY_END: u32 = 8;
/// Request: `user` gives up their open claim on `task`. This and those below are not judged, and
/// leave the answer WSP_UNKNOWN.
pub const WSP_ASK_UNASSIGN: u32 = 9;
/// Request: logs that `user` did `task`, permitted or not.
pub const WSP_ASK_RECORD: u32 = 10;
/// Request: logs that `task` will not come.
pub const WSP_ASK_SKIP: u32 = 11;
/// Request: keeps `user` from `task` in this case.
pub const WSP_ASK_EXCLUDE: u32 = 12;
/// Request: keeps `user` from every task in this case.
pub const WSP_ASK_ABSENT: u32 = 13;
/// Request: forgets who did `task`. If nothing has built on it, the case steps back.
pub const WSP_ASK_RELEASE: u32 = 14;
/// Request: forgets who did `task`, as WSP_FACT_RELEASED does. The case never steps back.
pub const WSP_ASK_RELEASE_IN_PLACE: u32 = 15;

/// Flag for WSP_ASK_RECORD and those after it: take back what the request would add.
pub const WSP_FLAG_UNDO: u32 = 1;
/// Flag for a decision: unless it is an allow, put it in words.
pub const WSP_FLAG_TEXT: u32 = 2;
/// Flag for a decision: if it is an allow, give what it rests on.
pub const WSP_FLAG_EVIDENCE: u32 = 4;
