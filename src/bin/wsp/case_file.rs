//! Changes a saved case under a lock. The file is replaced whole, so a reader needs no lock, and
//! a crash leaves the old case or the new one.

use crate::output::Result;
use same_file::Handle;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use wsp::format::{Source, read_case, write_case};
use wsp::{Case, Schema};

/// A case as it was read, and the lock that keeps it so.
pub struct CaseFile {
    pub case: Case,
    name: String,
    /// With links followed, so that a link stays one.
    path: PathBuf,
    /// None if there is no file yet.
    locked: Option<Handle>,
}

impl CaseFile {
    /// Waits for the lock. If it `may_be_new`, a missing file is a new case.
    pub fn open(schema: &Schema, path: &Path, may_be_new: bool) -> Result<Self> {
        let name = path.display().to_string();
        // A link that leads nowhere is a lost case, not a new one.
        if path.symlink_metadata().is_err_and(|error| error.kind() == ErrorKind::NotFound) {
            return match may_be_new {
                true => {
                    Ok(Self { case: Case::new(schema)?, name, path: path.into(), locked: None })
                }
                false => Err(format!("{name}: there is no such file\n  hint: {CREATE}").into()),
            };
        }
        let (path, locked) = lock(path).map_err(|why| format!("{name}: cannot lock it: {why}"))?;
        let case = read_case(schema, Source::from_reader(&name, locked.as_file())?)?;
        Ok(Self { case, name, path, locked: Some(locked) })
    }

    /// Returns false, and changes nothing, if another process has created the file meanwhile.
    pub fn save(self) -> Result<bool> {
        match self.replace(&write_case(&self.case)?) {
            Ok(()) => Ok(true),
            Err(why) if why.kind() == ErrorKind::AlreadyExists && self.locked.is_none() => {
                Ok(false)
            }
            Err(why) => Err(format!("{}: cannot write it: {why}", self.name).into()),
        }
    }

    fn replace(&self, text: &str) -> io::Result<()> {
        let folder = self.path.parent().filter(|it| it != &Path::new("")).unwrap_or(Path::new("."));
        // Unlike tempfile's own, such a file gets the usual permissions.
        let mut draft = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        if let Some(old) = &self.locked {
            keep_access(&old.as_file().metadata()?, draft.as_file())?;
        }
        draft.write_all(text.as_bytes())?;
        draft.as_file().sync_all()?;
        match self.locked {
            Some(_) => draft.persist(&self.path)?,
            None => draft.persist_noclobber(&self.path)?,
        };
        // The claim stands by now, and not every file system can sync a folder.
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

const CREATE: &str = "if the case starts with this claim, add --create";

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
