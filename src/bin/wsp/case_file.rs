//! Changes a saved case under a lock. The file is replaced whole, so a reader needs no lock, and
//! a crash leaves the old case or the new one.

use crate::arguments::is_standard_input;
use crate::output::Result;
use same_file::Handle;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;
use wsp::format::Source;
use wsp::{CaseLog, Monitor};

/// Has `work` change the case at `path`, and saves it if `work` says so. If it `may_be_new`, a
/// missing file is a new case, and should another process create it meanwhile, `work` runs again.
pub fn change<T>(
    monitor: &Monitor,
    path: &Path,
    may_be_new: bool,
    mut work: impl FnMut(&mut CaseLog) -> Result<(T, bool)>,
) -> Result<T> {
    if is_standard_input(path) {
        return Err("the case is to be changed, so it cannot come from standard input".into());
    }
    let name = path.display().to_string();
    loop {
        let file = CaseFile::open(path).map_err(|why| format!("{name}: cannot lock it: {why}"))?;
        let mut case = match &file.locked {
            Some(locked) => monitor.load_case(Source::from_reader(&name, locked.as_file())?)?,
            None if may_be_new => monitor.new_case()?,
            None => return Err(format!("{name}: there is no such file\n  hint: {CREATE}").into()),
        };
        let (answer, is_changed) = work(&mut case)?;
        match if is_changed { file.replace(case.save()?.as_bytes()) } else { Ok(()) } {
            Ok(()) => return Ok(answer),
            Err(why) if why.kind() == ErrorKind::AlreadyExists && file.locked.is_none() => {}
            Err(why) => return Err(format!("{name}: cannot write it: {why}").into()),
        }
    }
}

const CREATE: &str = "if the case starts here, add --create";

/// Any other file that is to be replaced as a case is, and its name.
pub struct Locked(CaseFile, String);

impl Locked {
    pub fn open(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let (path, locked) =
            lock(path).map_err(|why| format!("{name}: cannot open it to write: {why}"))?;
        Ok(Self(CaseFile { path, locked: Some(locked) }, name))
    }

    pub fn replace(&self, bytes: &[u8]) -> Result<()> {
        Ok(self.0.replace(bytes).map_err(|why| format!("{}: cannot write it: {why}", self.1))?)
    }
}

struct CaseFile {
    /// With links followed, so that a link stays one.
    path: PathBuf,
    /// None if there is no file yet.
    locked: Option<Handle>,
}

impl CaseFile {
    /// Waits for the lock.
    fn open(path: &Path) -> io::Result<Self> {
        // A link that leads nowhere is a lost case, not a new one.
        let this = match path.symlink_metadata() {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                Self { path: path.into(), locked: None }
            }
            _ => lock(path).map(|(path, locked)| Self { path, locked: Some(locked) })?,
        };
        // Whatever keeps a draft from going shows when a new one is made.
        let _ = this.remove_abandoned_draft();
        Ok(this)
    }

    /// Each case has one name for its draft, so the next change finds one that a killed process left.
    fn draft_path(&self) -> PathBuf {
        let name = self.path.file_name().unwrap_or_default().to_string_lossy();
        self.path.with_file_name(format!(".{name:.60}.wsp-draft"))
    }

    /// A process holds the lock on its draft until that has become the case.
    fn remove_abandoned_draft(&self) -> io::Result<()> {
        let path = self.draft_path();
        if !path.symlink_metadata()?.is_file() {
            return fs::remove_file(path);
        }
        let draft = Handle::from_path(&path)?;
        if Some(&draft) != self.locked.as_ref() {
            draft.as_file().lock()?;
        }
        if draft == Handle::from_path(&path)? { fs::remove_file(path) } else { Ok(()) }
    }

    fn create_draft(&self) -> io::Result<(Handle, TempPath)> {
        let path = self.draft_path();
        loop {
            let outcome = match File::create_new(&path) {
                Err(why) if why.kind() == ErrorKind::AlreadyExists => self.remove_abandoned_draft(),
                created => {
                    let draft = Handle::from_file(created?)?;
                    draft.as_file().lock()?;
                    // Until it was locked, another process could take it for abandoned.
                    match Handle::from_path(&path) {
                        Ok(found) if found == draft => {
                            return Ok((draft, TempPath::try_from_path(path)?));
                        }
                        other => other.map(drop),
                    }
                }
            };
            outcome
                .or_else(|why| if why.kind() == ErrorKind::NotFound { Ok(()) } else { Err(why) })?;
        }
    }

    fn replace(&self, bytes: &[u8]) -> io::Result<()> {
        // The name goes before the lock does.
        let (draft, name) = self.create_draft()?;
        if let Some(old) = &self.locked {
            keep_access(&old.as_file().metadata()?, draft.as_file())?;
        }
        draft.as_file().write_all(bytes)?;
        draft.as_file().sync_all()?;
        match self.locked {
            Some(_) => name.persist(&self.path)?,
            None => name.persist_noclobber(&self.path)?,
        }
        // The change stands by now, and not every file system can sync a folder.
        let folder = self.path.parent().filter(|it| it != &Path::new("")).unwrap_or(Path::new("."));
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

fn lock(path: &Path) -> io::Result<(PathBuf, Handle)> {
    let path = fs::canonicalize(path)?;
    if !path.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    loop {
        // To replace a file takes no right to write it, so that is checked here.
        let file = File::options().read(true).write(true).open(&path)?;
        file.lock()?;
        // Whoever held the lock may have put a new file in this one's place.
        let locked = Handle::from_file(file)?;
        if locked == Handle::from_path(&path)? {
            return Ok((path, locked));
        }
    }
}

fn keep_access(old: &Metadata, new: &File) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may keep another's ownership, and only a member the group.
        let group = Some(old.gid());
        let _ = fchown(new, Some(old.uid()), group).or_else(|_| fchown(new, None, group));
    }
    new.set_permissions(old.permissions())
}
