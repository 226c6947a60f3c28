//! Writes the numbered pictures of `--frames`.

use std::path::{Path, PathBuf};

use throng_formats::picture::Picture;
use throng_formats::text::FileError;

use crate::cli::print_message;

pub struct FrameWriter {
    folder: PathBuf,
    written: u64,
}

impl FrameWriter {
    /// Makes the folder if it is not there.
    pub fn create(folder: &Path) -> Result<Self, FileError> {
        std::fs::create_dir_all(folder)
            .map_err(|error| FileError::unwritable(folder.display(), error))?;
        Ok(Self { folder: folder.into(), written: 0 })
    }

    /// The files in a folder that a run could replace.
    pub fn paths_in(folder: &Path) -> Vec<PathBuf> {
        let is_frame = |path: &PathBuf| {
            let number = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".png"));
            number.is_some_and(|number| number.len() >= 6 && number.parse::<u64>().is_ok())
        };
        let entries = folder.read_dir().into_iter().flatten().flatten();
        entries.map(|entry| entry.path()).filter(is_frame).collect()
    }

    pub fn write(&mut self, picture: &Picture) -> anyhow::Result<()> {
        picture.save(&self.next_path())?;
        self.written += 1;
        Ok(())
    }

    /// The frames of an earlier, longer run are not deleted, but they would spoil a film.
    pub fn warn_of_leftovers(&self) {
        let path = self.next_path();
        if path.exists() {
            let cause = "this frame and any after it are left from an earlier run";
            print_message("warning", FileError::whole_file(path.display(), cause));
        }
    }

    fn next_path(&self) -> PathBuf {
        self.folder.join(format!("{:06}.png", self.written))
    }
}
