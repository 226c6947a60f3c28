//! The list of withdrawals: a plain file with a key on each line. It outlives any damage to the
//! store, and any older store that is put in its place.

use std::collections::BTreeSet;
use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::PathBuf;

use super::directory::StoreDirectory;
use super::error::{StoreError, StoreErrorKind};
use super::withdrawal::parse_key;

impl StoreDirectory {
    pub fn withdrawal_list_path(&self) -> PathBuf {
        self.folder().join("withdrawn.txt")
    }

    /// The keys in the list, which is empty if it is missing. A list that cannot be read is an
    /// error, since withdrawn gestures could come back without it.
    pub fn read_withdrawal_list(&self) -> Result<BTreeSet<String>, StoreError> {
        let path = self.withdrawal_list_path();
        let failed = |cause: &dyn std::fmt::Display| {
            StoreErrorKind::Other(format!("cannot read the list of withdrawals: {cause}")).at(&path)
        };
        let bytes = match fs::read(&path) {
            Ok(bytes) => bytes,
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            Err(error) => return Err(failed(&error)),
        };
        // Keys are ASCII. Dropping all else reads a list that an editor has saved in any encoding,
        // or that a power cut has left zeros in.
        let bytes = bytes.into_iter().filter(|&byte| byte != 0 && byte.is_ascii());
        let text: String = bytes.map(char::from).collect();
        let lines = text.split(['\r', '\n']).map(str::trim).filter(|line| !line.is_empty());
        Ok(lines.map(|line| parse_key(line).unwrap_or_else(|| line.into())).collect())
    }

    /// Appends those of `keys` that the list lacks. They are on the disk when this returns, and the
    /// next sweep will carry them out, whatever happens to the store before then.
    pub fn extend_withdrawal_list<'a>(
        &self,
        keys: impl IntoIterator<Item = &'a String>,
    ) -> Result<(), StoreError> {
        let listed = self.read_withdrawal_list()?;
        let is_new = |key: &&String| !listed.contains(*key) && !key.contains(char::is_whitespace);
        // The line end comes first, so that a key never joins a line that was left unfinished.
        let lines: String = keys.into_iter().filter(is_new).flat_map(|key| ["\n", key]).collect();
        if lines.is_empty() {
            return Ok(());
        }
        let path = self.withdrawal_list_path();
        let append = || {
            if let Err(error) = self.create_file(&path)
                && error.kind() != io::ErrorKind::AlreadyExists
            {
                return Err(error);
            }
            let mut file = OpenOptions::new().append(true).open(&path)?;
            file.write_all(lines.as_bytes())?;
            file.sync_all()?;
            fs::File::open(self.folder())?.sync_all()
        };
        append().map_err(|error| StoreErrorKind::from(error).at(&path))
    }
}
