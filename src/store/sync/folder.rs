//! Lists, reads, writes and removes the files of a shared folder. Any other file in it is left alone.

use std::collections::HashSet;
use std::fs::{self, File, Permissions};
use std::io::{self, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use walkdir::WalkDir;

use super::contents::Contents;
use super::file_name::FileName;
use crate::store::error::{StoreError, StoreErrorKind};

const DATA_FOLDER: &str = "throng-data";
const WITHDRAWAL_FOLDER: &str = "throng-withdrawals";
const CLASS_FOLDER: &str = "throng-classes";
const DAMAGED_ENDING: &str = ".damaged";
const PARTIAL_ENDING: &str = ".partial";
/// A partial file that is older than this was left by a sync that was interrupted.
const PARTIAL_LIFETIME: Duration = Duration::from_secs(3600);
/// Several times the largest gesture.
const MAX_FILE_BYTES: u64 = 16 << 20;

pub struct SyncFolder {
    root: PathBuf,
    /// The root's permissions. All that is made in it gets the same, so that whoever may use the
    /// folder may use its files, and nobody else.
    mode: u32,
}

pub struct SharedFile {
    path: PathBuf,
    pub name: FileName,
    /// False if it is partial, damaged or a stray copy, all of which have more to their names.
    pub is_sound: bool,
}

/// Another kiosk can remove any file at any moment, and that is no fault.
fn unless_gone<T>(outcome: io::Result<T>, path: &Path) -> Result<Option<T>, StoreError> {
    match outcome {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        outcome => outcome.map(Some).map_err(|error| StoreErrorKind::from(error).at(path)),
    }
}

impl SharedFile {
    /// Returns `None` if it has gone.
    pub fn read(&self) -> Result<Option<Contents>, StoreError> {
        let mut bytes = Vec::new();
        let read = File::open(&self.path)
            .and_then(|file| file.take(MAX_FILE_BYTES).read_to_end(&mut bytes));
        if unless_gone(read, &self.path)?.is_none() {
            return Ok(None);
        }
        match Contents::decode(&bytes) {
            Ok(contents) if contents.file_name() == self.name => Ok(Some(contents)),
            Ok(_) => Err(StoreErrorKind::Damaged("its name is not its own".into()).at(&self.path)),
            Err(kind) => Err(kind.at(&self.path)),
        }
    }

    pub fn remove(&self) -> Result<(), StoreError> {
        unless_gone(fs::remove_file(&self.path), &self.path).map(drop)
    }

    pub fn mark_as_damaged(&self) -> Result<(), StoreError> {
        let marked = self.path.with_file_name(format!("{}{DAMAGED_ENDING}", self.name));
        unless_gone(fs::rename(&self.path, marked), &self.path).map(drop)
    }
}

impl SyncFolder {
    /// The folder is created if it is missing, but not the folder that it is in, which may be a disk
    /// that is not mounted.
    pub fn open(root: &Path) -> Result<Self, StoreError> {
        let failed = |cause: &dyn std::fmt::Display| {
            StoreErrorKind::Other(format!("cannot use it as a shared folder: {cause}")).at(root)
        };
        match fs::create_dir(root) {
            Err(error) if !root.is_dir() => return Err(failed(&error)),
            _ => {}
        }
        let mode = fs::metadata(root).map_err(|error| failed(&error))?.permissions().mode();
        // Without the sticky bit, since a kiosk must be able to erase what another has written.
        Ok(Self { root: root.into(), mode: mode & 0o2777 })
    }

    /// Those of gestures and study results.
    pub fn data_files(&self) -> Result<Vec<SharedFile>, StoreError> {
        self.files_in(DATA_FOLDER)
    }

    pub fn withdrawal_files(&self) -> Result<Vec<SharedFile>, StoreError> {
        self.files_in(WITHDRAWAL_FOLDER)
    }

    pub fn class_files(&self) -> Result<Vec<SharedFile>, StoreError> {
        self.files_in(CLASS_FOLDER)
    }

    fn files_in(&self, folder: &str) -> Result<Vec<SharedFile>, StoreError> {
        let (folder, mut files) = (self.root.join(folder), Vec::new());
        for entry in WalkDir::new(&folder).sort_by_file_name() {
            let Some(entry) = unless_gone(entry.map_err(io::Error::from), &folder)? else {
                continue;
            };
            let text = entry.file_name().to_string_lossy();
            if let Some(name) = FileName::find_in(&text).filter(|_| entry.file_type().is_file()) {
                let is_sound = text == name.to_string();
                files.push(SharedFile { path: entry.into_path(), name, is_sound });
            }
        }
        Ok(files)
    }

    /// The file gets its name only once it is whole. It is on the disk after [`Self::flush`].
    pub fn write(&self, contents: &Contents) -> Result<(), StoreError> {
        let name = contents.file_name();
        let kind = self.root.join(match contents {
            Contents::Gesture(_) | Contents::StudyResult(_) => DATA_FOLDER,
            Contents::Class { .. } => CLASS_FOLDER,
            Contents::Withdrawal(_) => WITHDRAWAL_FOLDER,
        });
        // The file system of a USB stick can hold only some thousands of such names in one folder.
        let folder = kind.join(format!("{:02x}", name.keys[0] >> 56));
        let path = folder.join(name.to_string());
        // Some file systems have no permissions, so a failure to set them is ignored.
        let write = || -> io::Result<()> {
            for folder in [&kind, &folder] {
                match fs::create_dir(folder) {
                    Ok(()) => drop(fs::set_permissions(folder, Permissions::from_mode(self.mode))),
                    Err(_) if folder.is_dir() => {}
                    Err(error) => return Err(error),
                }
            }
            let mut file = tempfile::Builder::new()
                .prefix(&format!("{name}."))
                .suffix(PARTIAL_ENDING)
                .tempfile_in(&folder)?;
            let _ = file.as_file().set_permissions(Permissions::from_mode(self.mode & 0o666));
            file.write_all(contents.encode()?.as_bytes())?;
            match file.persist(&path) {
                // Another kiosk has erased it as withdrawn.
                Err(failure) if failure.error.kind() == io::ErrorKind::NotFound => Ok(()),
                outcome => Ok(outcome.map(drop)?),
            }
        };
        write().map_err(|error| {
            StoreErrorKind::Other(format!("cannot write here: {error}")).at(&folder)
        })
    }

    /// Returns once all that was written or removed is on the disk, so that a stick can be pulled out.
    pub fn flush(&self) -> Result<(), StoreError> {
        let flushed = File::open(&self.root).and_then(|root| Ok(rustix::fs::syncfs(root)?));
        flushed.map_err(|error| StoreErrorKind::from(error).at(&self.root))
    }

    /// Removes damaged files and old partial ones, if a sound file has taken their place.
    pub fn remove_leftovers(&self) -> Result<(), StoreError> {
        for folder in [DATA_FOLDER, WITHDRAWAL_FOLDER, CLASS_FOLDER] {
            let (sound, others): (Vec<_>, Vec<_>) =
                self.files_in(folder)?.into_iter().partition(|file| file.is_sound);
            let sound: HashSet<FileName> = sound.into_iter().map(|file| file.name).collect();
            for file in others.iter().filter(|file| sound.contains(&file.name)) {
                let name = file.path.to_string_lossy();
                let age = || fs::metadata(&file.path).ok()?.modified().ok()?.elapsed().ok();
                if name.ends_with(DAMAGED_ENDING)
                    || name.ends_with(PARTIAL_ENDING) && age() > Some(PARTIAL_LIFETIME)
                {
                    file.remove()?;
                }
            }
        }
        Ok(())
    }
}
