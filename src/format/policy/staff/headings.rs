//! What the headings mean that directories and HR systems give their columns.

use crate::format::spelling::folded;

/// "Reports To" and "reports_to" are one heading.
pub(super) fn heading_key(heading: &str) -> String {
    folded(heading).replace([' ', '_', '-', '.', '(', ')', '#'], "")
}

/// The letters and digits of a heading, without what exports put around it: `profile.login`,
/// `Email Address [Required]`, `User name [userPrincipalName] Required`, `Active?`.
pub(super) fn plain_key(heading: &str) -> String {
    let heading = folded(heading).replace('#', "number").replace("'s", "").replace("’s", "");
    let prefixes = ["profile.", "user.", "employee."];
    let mut core = prefixes.iter().find_map(|it| heading.strip_prefix(it)).unwrap_or(&heading);
    if let Some((before, within)) = core.split_once('[') {
        let within = within.split(']').next().unwrap_or_default();
        let is_remark = within.contains(' ') || matches!(within, "required" | "optional");
        core = match before {
            // Entra's "Block sign in (Yes/No) [accountEnabled]" means what it says first.
            _ if before.starts_with("block sign") => "blocksignin",
            _ if is_remark && !before.is_empty() => before,
            _ => within,
        };
    }
    core.chars().filter(|character| character.is_alphanumeric()).collect()
}

/// How a column tells people apart.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Identifier {
    /// A number or a key that is one person's alone.
    Key,
    /// A login, which two domains may each give out.
    Account,
    /// An address, which may be that of a team.
    Mail,
    /// "ID", which may number the rows.
    Id,
    /// "User" or "User name", which may hold logins or people's names.
    Handle,
    /// A name, which people may share.
    Name,
    FirstName,
    LastName,
}

/// In order of preference as the column of users: those likeliest to be unique come first.
#[rustfmt::skip]
pub(super) const IDENTIFIERS: &[(Identifier, &[&str])] = &[
    (Identifier::Handle, &["user", "username"]),
    (Identifier::Account, &[
        "userid", "login", "userprincipalname", "samaccountname", "upn", "oktausername", "loginname",
        "loginid", "logonname", "userlogonname", "accountname", "uid", "benutzername",
    ]),
    (Identifier::Mail, &["primaryemail"]),
    (Identifier::Id, &["id"]),
    (Identifier::Key, &[
        "employeeid", "employeenumber", "employeeno", "employeecode", "empid", "empno", "workerid",
        "personid", "personidexternal", "personnumber", "personnelnumber", "personnelno", "staffid",
        "staffnumber", "staffno", "associateid", "eeid", "personalnummer", "mitarbeiterid", "matricule",
        "empnumber", "workernumber", "personnelid", "personalnr", "payrollid", "payrollnumber",
    ]),
    (Identifier::Mail, &[
        "email", "emailaddress", "mail", "workemail", "emailwork", "workemailaddress", "businessemail",
        "primaryemailaddress", "primaryworkemail", "emailprimarywork", "primarysmtpaddress", "emailadresse",
        "emailid", "useremail", "employeeemail", "companyemail", "officeemail",
    ]),
    (Identifier::Name, &["name"]),
    (Identifier::Key, &[
        "distinguishedname", "dn", "objectid", "objectguid", "entryuuid", "objectsid", "sid",
        "oktaid", "oktauserid", "wid", "workdayid", "uidnumber",
    ]),
    (Identifier::Account, &["onpremisessamaccountname", "badgenumber", "badgeid"]),
    (Identifier::Id, &["guid", "uuid", "uniqueid", "externalid"]),
    (Identifier::Name, &[
        "displayname", "fullname", "userfullname", "cn", "worker", "workername", "employee",
        "employeename", "legalname", "preferredname", "lastnamefirstname", "firstnamelastname",
    ]),
    (Identifier::FirstName, &["firstname", "givenname", "legalfirstname", "firstnamelegal", "vorname"]),
    (Identifier::LastName, &["lastname", "surname", "sn", "familyname", "legallastname", "lastnamelegal", "nachname"]),
];

/// Version 1 takes the first of these that there is, whatever else there may be.
#[rustfmt::skip]
pub(super) const FIRST_USER_HEADINGS: &[&str] = &[
    "user", "username", "userid", "login", "userprincipalname", "samaccountname", "id", "employeeid",
    "email", "emailaddress", "name",
];
pub(super) const FIRST_MANAGER_HEADINGS: &[&str] =
    &["manager", "managerid", "reportsto", "supervisor"];

/// The kind of an identifying column, and its rank as the column of users.
pub(super) fn identifier(key: &str) -> Option<(Identifier, usize)> {
    let all = IDENTIFIERS.iter().flat_map(|&(kind, keys)| keys.iter().map(move |key| (kind, *key)));
    all.zip(0..).find(|((_, known), _)| *known == key).map(|((kind, _), rank)| (kind, rank))
}

#[rustfmt::skip]
const MANAGER_STEMS: [&str; 10] = [
    "manager", "linemanager", "directmanager", "workermanager", "supervisor", "directsupervisor",
    "reportsto", "reportingto", "vorgesetzter", "führungskraft",
];

/// The start of a heading of managers, such as "supervisor".
pub(super) fn manager_stem(key: &str) -> Option<&'static str> {
    MANAGER_STEMS.into_iter().find(|stem| key.starts_with(stem))
}

/// Whom a heading is about, and how it names them: "Manager 2 ID" and "Manager ID 2" both have the
/// ID of "manager2".
pub(super) fn split_person(key: &str) -> (String, Identifier) {
    const LONGEST_IDENTIFIER: usize = 32;
    let (words, number) = key.split_at(unnumbered(key).len());
    let split = |(at, _)| Some((&words[..at], naming(&words[at..])?));
    let mut near_end =
        words.char_indices().skip(1).filter(|it| words.len() - it.0 <= LONGEST_IDENTIFIER);
    let (person, kind) = near_end.find_map(split).unwrap_or((words, Identifier::Name));
    (format!("{person}{number}"), kind)
}

fn unnumbered(key: &str) -> &str {
    key.trim_end_matches(|it: char| it.is_ascii_digit())
}

fn naming(key: &str) -> Option<Identifier> {
    match key {
        "" => Some(Identifier::Name),
        "eid" | "number" => Some(Identifier::Key),
        _ => identifier(key).map(|(kind, _)| kind),
    }
}

/// Whether a heading may be that of a further manager, as "Matrix manager" and "Manager 2 ID" are.
#[rustfmt::skip]
pub(super) fn may_be_further_manager(key: &str) -> bool {
    const ENDINGS: [&str; 12] = [
        "", "s", "second", "secondary", "dotted", "dottedline", "matrix", "functional", "additional",
        "other", "deputy", "acting",
    ];
    let person = split_person(key).0;
    let has = |stem| unnumbered(&person).rsplit_once(stem).is_some_and(|(_, rest)| ENDINGS.contains(&rest));
    !MANAGER_STEMS.contains(&&*person) && MANAGER_STEMS.into_iter().chain(["mgr"]).any(has)
}

/// For a column of managers, what its heading says of how it names them.
pub(super) fn manager(key: &str) -> Option<Identifier> {
    naming(&key[manager_stem(key)?.len()..])
        .filter(|kind| !matches!(kind, Identifier::FirstName | Identifier::LastName))
}

/// How a column says whether an account is in use.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Status {
    /// By a word, or by yes if it is.
    Plain,
    /// By yes if it is not.
    Negated,
    /// By the bits of Active Directory's `userAccountControl`.
    Bits,
}

#[rustfmt::skip]
pub(super) fn status(key: &str) -> Option<Status> {
    let owners = [
        "account", "oktauser", "useraccount", "user", "employee", "employment", "emp", "worker", "login",
        "signin",
    ];
    let stem = key.strip_prefix("is").unwrap_or(key);
    let stem = owners.iter().find_map(|owner| stem.strip_prefix(owner)).unwrap_or(stem);
    match ["yn", "yesno", "flag"].iter().find_map(|it| stem.strip_suffix(it)).unwrap_or(stem) {
        "control" if key.ends_with("accountcontrol") => Some(Status::Bits),
        "enabled" | "active" | "status" | "activestatus" | "accountstatus" | "currentlyactive"
        | "positionstatus" | "aktiv" | "actif" | "statut" => Some(Status::Plain),
        "disabled" | "inactive" | "suspended" | "archived" | "deactivated" | "deleted" | "terminated"
        | "blocked" | "blockcredential" | "blocksignin" | "onleave" | "locked" | "lockedout"
        | "nsaccountlock" | "deaktiviert" | "gesperrt" => Some(Status::Negated),
        _ => None,
    }
}

/// Whether a column has the code or the text of a status, as "Status code" and "HR status" do.
pub(super) fn is_status_code(key: &str) -> bool {
    let endings = ["code", "cd", "id", "key", "description", "desc", "text", "name"];
    let stem = endings.iter().find_map(|it| key.strip_suffix(it)).unwrap_or(key);
    let owners = ["hr", "empl", "payroll", "assignment"];
    status(key).is_none()
        && stem
            .strip_suffix("status")
            .is_some_and(|it| owners.contains(&it) || status(stem).is_some())
}

/// Whether a heading asks if the account itself is switched on or off, and not a lock or a leave.
pub(super) fn is_switch(key: &str) -> bool {
    let words = ["abled", "activ", "aktiv", "actif"];
    words.iter().any(|word| key.contains(word)) && !key.contains("status")
}

/// Whether a column may have a status, though it may as well have a province or a visa's.
pub(super) fn may_be_status(key: &str) -> bool {
    status(key).is_none() && (key.contains("status") || key.ends_with("state"))
}

/// Whether a column has the date on which an account, a contract or a role ends.
#[rustfmt::skip]
pub(super) fn is_end(key: &str) -> bool {
    const ENDINGS: [&str; 16] = [
        "enddate", "validto", "validuntil", "validthrough", "effectiveto", "expires", "expiry",
        "expirydate", "expiration", "expirationdate", "terminationdate", "leavedate", "leavedatetime",
        "leavingdate", "exitdate", "deleteddatetime",
    ];
    let is_other = ["password", "probation", "trial", "visa", "passport"].iter().any(|it| key.contains(it));
    !is_other && ENDINGS.iter().any(|ending| key.ends_with(ending))
        || matches!(
            key,
            "end" | "ends" | "until" | "todate" | "dateto" | "termdate" | "contractend" | "contractends"
                | "endemploymentdate" | "lastdayofwork" | "lastworkingday" | "lastdayworked"
                | "softdeletiontimestamp"
                | "austrittsdatum" | "vertragsende"
        )
}

/// Whether a column says what kind of entry a row is.
pub(super) fn is_entry_type(key: &str) -> bool {
    matches!(key, "objecttype" | "objectclass" | "odatatype" | "membertype")
}

/// Whether a column has one name a cell, in which a comma is just a comma.
pub(super) fn is_title(key: &str) -> bool {
    let endings = ["position", "jobprofile", "jobname", "designation", "department", "division"];
    key.contains("title") && !key.contains("entitle") || endings.iter().any(|it| key.ends_with(it))
}

/// Whether a column's heading says that it has several roles a cell.
pub(super) fn is_list(key: &str) -> bool {
    ["roles", "groups", "memberof", "memberships", "entitlements"].iter().any(|it| key.contains(it))
}
