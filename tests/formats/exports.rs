//! Lists as directories and HR systems write them, under the manual's recipes.

use crate::{authorized, load_with_staff, managers};

/// The recipe under a heading of the manual reads `export` as Ann, who reports to Bob, and Cy,
/// whose account is disabled. All are clerks, and Bob is an auditor too where a list can say so.
fn check(heading: &str, export: impl AsRef<[u8]>, [ann, bob, cy]: [&str; 3], clerks: &[&str]) {
    let manual = std::fs::read_to_string("docs/exports.md").unwrap();
    let section = manual.split_once(&format!("## {heading}")).unwrap().1;
    let recipe = section.split("```toml").nth(1).unwrap().split("```").next().unwrap();
    let policy = |rule: &str| {
        format!(
            "version = 2\nattributes = ['department']\nroles = ['Clerk', 'Auditor']\n\
             tasks = {{ t = {{ grant.roles = ['Clerk'], deny.roles = ['Auditor'] }}, u = {{}} }}\n\
             constraints = [{{ kind = 'direct-manager', subordinate = 't', superior = 'u' }}{rule}]\n\
             {recipe}"
        )
    };
    let rule = ", { kind = 'different-attribute', attribute = 'department', tasks = ['t', 'u'] }";
    #[cfg(feature = "bpmn")]
    check_starter(export.as_ref(), clerks[0]);
    let schema = load_with_staff(policy(rule), export).unwrap();
    assert_eq!(schema.warnings(), []);
    assert_eq!(authorized(&schema, "t"), clerks.join(" "));
    assert_eq!(managers(&schema), format!("{ann}>{bob} {cy}>{bob}"));
}

/// The starter policy for a model loads with the export, and grants a task for clerks to `clerk`.
#[cfg(feature = "bpmn")]
fn check_starter(export: &[u8], clerk: &str) {
    use wsp::format::{Importer, Loader, Source};
    let model = || {
        let model = "<definitions xmlns='http://www.omg.org/spec/BPMN/20100524/MODEL' \
            xmlns:e='http://activiti.org/bpmn'><process id='p'>\
            <userTask id='t' e:candidateGroups='Clerk'/></process></definitions>";
        Source::from_bytes("model.bpmn", model.as_bytes())
    };
    let staff = || Source::from_bytes("staff.csv", export);
    let import = Importer::new(model()).staff(staff()).import().unwrap();
    assert_eq!(import.staff_problem, None);
    let policy = Source::from_bytes("policy.toml", import.policy.as_bytes());
    let schema = Loader::new(policy).process(model()).staff(staff()).load().unwrap();
    assert_eq!(schema.warnings(), import.warnings);
    assert_eq!(authorized(&schema, "t").split(' ').next(), Some(clerk));
}

#[test]
fn get_ad_user() {
    let export = r#"#TYPE Selected.Microsoft.ActiveDirectory.Management.ADUser
"SamAccountName","DistinguishedName","Name","UserPrincipalName","EmployeeID","Enabled","Department","Manager","MemberOf"
"ann","CN=Berg\, Ann,OU=Staff,DC=x,DC=test","Berg, Ann","ann@x.test",,"True","Sales","CN=Diaz\, Bob,OU=Staff,DC=x,DC=test","CN=Clerk,OU=Groups,DC=x,DC=test"
"bob","CN=Diaz\, Bob,OU=Staff,DC=x,DC=test","Diaz, Bob","bob@x.test","7","True","Audit",,"CN=Clerk,OU=Groups,DC=x,DC=test;CN=Auditor,OU=Groups,DC=x,DC=test"
"cy","CN=Cy Oh,OU=Left,DC=x,DC=test","Cy Oh","cy@x.test",,"False",,"CN=Diaz\, Bob,OU=Staff,DC=x,DC=test","CN=Clerk,OU=Groups,DC=x,DC=test"
"krbtgt","CN=krbtgt,CN=Users,DC=x,DC=test","krbtgt",,,"False",,,""
"#;
    check("Active Directory", export, ["ann", "bob", "cy"], &["ann"]);
}

#[test]
fn csvde() {
    let hex = |text: &str| {
        format!("X'{}'", String::from_iter(text.bytes().map(|it| format!("{it:02x}"))))
    };
    let (bob, login) = (hex("CN=Díaz\\, Bob,DC=x"), hex("bøb"));
    let export = format!(
        r#"DN,objectClass,memberOf,department,objectGUID,userAccountControl,accountExpires,sAMAccountName,manager
"CN=Berg\\, Ann,DC=x",user,"CN=Clerk,DC=x",Sales,X'ff01',66048,9223372036854775807,ann,{bob}
"CN=Díaz\\, Bob,DC=x",user,"CN=Clerk,DC=x;CN=Auditor,DC=x",Audit,X'ff02',512,0,{login},
"CN=Cy Oh,DC=x",user,"CN=Clerk,DC=x",Sales,X'ff03',514,132000000000000000,cy,{bob}
"#
    );
    check("Active Directory", export, ["ann", "bøb", "cy"], &["ann"]);
}

const MAILS: [&str; 3] = ["ann@x.test", "bob@x.test", "cy@x.test"];

#[test]
fn entra() {
    let export = "\u{feff}Id,UserPrincipalName,DisplayName,JobTitle,Department,AccountEnabled,Manager\n\
        a1,ann@x.test,Ann Berg,Clerk,Sales,True,a2\n\
        a2,bob@x.test,Bob Diaz,Auditor,Audit,True,\n\
        a3,cy@x.test,Cy Oh,Clerk,Sales,False,a2\n\
        a4,gus_y.test#EXT#@x.test,Ann Berg,\"Clerk to the board, acting\",,True,\n";
    check("Entra ID", export, MAILS, &MAILS[..1]);
}

#[test]
fn okta() {
    let export = "id,status,profile.login,profile.email,profile.firstName,profile.lastName,\
        profile.employeeNumber,profile.title,profile.department,profile.manager,profile.managerId\n\
        00u1,PASSWORD_EXPIRED,ann@x.test,ann@x.test,Ann,Berg,1,Clerk,Sales,Bob Diaz,2\n\
        00u2,ACTIVE,bob@x.test,bob@x.test,Bob,Diaz,2,Auditor,Audit,,\n\
        00u3,DEPROVISIONED,cy@x.test,cy@x.test,Cy,Oh,3,Clerk,Sales,Bob Diaz,00u2\n\
        00u4,STAGED,bob2@x.test,bob2@x.test,Bob,Diaz,4,Clerk,,,\n";
    check("Okta", export, MAILS, &MAILS[..1]);
}

#[test]
fn google_workspace() {
    let export = "First Name [Required],Last Name [Required],Email Address [Required],\
        Password [Required],Status [READ ONLY],Recovery Email,Employee ID,Employee Title,\
        Manager Email,Department,New Status [UPLOAD ONLY]\n\
        Ann,Berg,ann@x.test,****,Active,it@x.test,1,Clerk,Bob@X.test,Sales,\n\
        Bob,Diaz,bob@x.test,****,Active,it@x.test,N/A,Auditor,,Audit,\n\
        Cy,Oh,cy@x.test,****,Suspended,,N/A,Clerk,bob@x.test,Sales,\n";
    check("Google Workspace", export, MAILS, &MAILS[..1]);
}

#[test]
fn hr_systems() {
    let workday = "Worker,All\nEffective as of,2026-01-01\n\
        Employee ID,Worker,Job Title,Department,Worker's Manager,Active Status\n\
        1,Ann Berg,Clerk,Sales,Bob Diaz (On Leave) (2),Yes\n2,Bob Diaz,Auditor,Audit,Bob Diaz (2),Yes\n\
        3,Cy Oh,Clerk,Sales,Bob Diaz (2),No\n";
    let bamboo = "Employee #,\"Last name, First name\",Status,Employment Status,Job Title,Department,\
        Reporting to,Termination Date\n\
        1,\"Berg, Ann\",Active,Full-Time,Clerk,Sales,\"Diaz, Bob\",0000-00-00\n\
        2,\"Diaz, Bob\",Active,,Auditor,Audit,,\n\
        3,\"Oh, Cy\",Inactive,Terminated,Clerk,Sales,\"Diaz, Bob\",2021-06-30\n";
    let personio = "First name;Last name;ID;Status;Job title;Department;Supervisor\n\
        Ann;Berg;1;Active;Clerk;Sales;Bob Diaz\nBob;Diaz;2;Active;Auditor;Audit;\n\
        Cy;Oh;3;Onboarding;Clerk;Sales;Bob Diaz\n";
    for export in [workday, bamboo, personio] {
        check("HR systems", export, ["1", "2", "3"], &["1"]);
    }
    let success_factors = "STATUS,USERID,USERNAME,MANAGER,HR,DEPARTMENT,JOB_TITLE\n\
        STATUS,USERID,Username,Manager,Human Resource,Department,Job Title\n\
        active,1,ann,2,NO_HR,Sales,Clerk\nactive,2,bob,NO_MANAGER,NO_HR,Audit,Auditor\n\
        inactive,3,cy,2,NO_HR,Sales,Clerk\n";
    check("HR systems", success_factors, ["ann", "bob", "cy"], &["ann"]);
}
