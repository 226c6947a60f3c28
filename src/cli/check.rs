//! `throng check`: reads files as the kiosk would, and reports their mistakes.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use throng_formats::library::Library;
use throng_formats::settings::{Mount, Settings};
use throng_formats::text::{FileError, SizeLimit, TextFile, WithWarnings};
use throng_formats::translations::Translations;
use throng_formats::{crowd_styles, motion_bank, scene};

use super::print_message;
use crate::kiosk::ContentSource;

/// If a wall's picture starts higher above the floor than this, the dock's lists are out of reach.
const MAX_BOTTOM_MM: f32 = 850.0;

#[derive(Args)]
pub struct Check {
    /// Settings, scenes, stories, translations, styles or motion banks
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Where the scene and the language that settings name are looked for
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
}

impl Check {
    pub fn run(self) -> anyhow::Result<()> {
        let library = Library::new(self.data);
        let mut faulty = 0;
        for path in &self.files {
            match check(path, &library) {
                Ok(summary) => writeln!(std::io::stdout(), "{}: {summary}", path.display())?,
                Err(error) => {
                    print_message("error", error);
                    faulty += 1;
                }
            }
        }
        anyhow::ensure!(faulty == 0, "{faulty} of {} files did not pass", self.files.len());
        Ok(())
    }
}

/// Checks one file of any kind, and returns a summary of it.
fn check(path: &Path, library: &Library) -> Result<String, FileError> {
    let text = TextFile::read(path, SizeLimit::SETTINGS)?;
    match FileKind::of(&text) {
        FileKind::Scene => check_scene(&text),
        FileKind::MotionBank => {
            motion_bank::parse(&text).map(|clips| format!("a valid bank of {} clips", clips.len()))
        }
        FileKind::CrowdStyle => crowd_styles::parse(&text).map(|_| "a valid crowd style".into()),
        FileKind::Translation => Translations::parse(&text).map(|_| "a valid translation".into()),
        FileKind::Settings => {
            check_settings(Settings::parse(&text, path.parent().unwrap_or(path))?, library)
        }
    }
}

enum FileKind {
    Settings,
    Scene,
    Translation,
    MotionBank,
    CrowdStyle,
}

impl FileKind {
    /// Tells the kind from the name in front of the first bracket or, if that is left out, from the
    /// first key. A file with neither is taken for a scene.
    fn of(text: &TextFile) -> Self {
        let code = text.lines().filter_map(|(_, line)| line.split("//").next());
        let mut words = code
            .flat_map(|line| line.split(|letter: char| !letter.is_alphanumeric() && letter != '_'));
        let kind = words.find_map(|word| match word {
            "Settings" | "scene" | "language" | "formations" | "stories" | "display" | "panel"
            | "cleanup" | "teach" | "study" | "scenes" | "modes" | "font" | "logo" | "pin"
            | "idle_seconds" | "motions" | "hours" => Some(Self::Settings),
            "MotionBank" | "clips" => Some(Self::MotionBank),
            "CrowdStyle" | "style" => Some(Self::CrowdStyle),
            "Words" | "phrases" => Some(Self::Translation),
            "Scene" | "size" | "crowds" => Some(Self::Scene),
            _ => None,
        });
        kind.unwrap_or(Self::Scene)
    }
}

/// Loads everything that the settings name, as the kiosk does.
fn check_settings(settings: Settings, library: &Library) -> Result<String, FileError> {
    let source = ContentSource { library: library.clone(), ..ContentSource::default() };
    let mut warn = |warning| print_message("warning", warning);
    let settings = source.load_and_warn(settings, &Default::default(), &mut warn)?.settings;
    if settings.display.mount == Mount::Wall && settings.display.bottom_mm > MAX_BOTTOM_MM {
        let cause =
            "its lists will be above the 1015 mm that everyone can reach; mount the panel lower";
        warn(settings.error_at("bottom_mm", FileError::whole_file("the dock", cause)));
    }
    Ok("valid settings".into())
}

fn check_scene(text: &TextFile) -> Result<String, FileError> {
    let WithWarnings { value: world, warnings } = scene::read(text, 0)?;
    for warning in warnings {
        print_message("warning", warning);
    }
    let size = world.scene.size;
    Ok(format!("a valid scene of {} by {} m with {} agents", size.x, size.y, world.head_count()))
}
