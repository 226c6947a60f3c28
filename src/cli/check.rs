//! `throng check`: reads files as the kiosk would, and reports their mistakes.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;

use super::print_message;
use crate::kiosk::ContentSource;
use throng_formats::figure::FigureSpec;
use throng_formats::library::Library;
use throng_formats::settings::{Mount, Settings};
use throng_formats::text::{FileError, SizeLimit, TextFile, WithWarnings};
use throng_formats::translations::Translations;
use throng_formats::{crowd_styles, motion_bank, scene};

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

fn check(path: &Path, library: &Library) -> Result<String, FileError> {
    let text = TextFile::read(path, SizeLimit::SETTINGS)?;
    let code = text.lines().filter_map(|(_, line)| line.split("//").next());
    let mut words =
        code.flat_map(|line| line.split(|letter: char| !letter.is_alphanumeric() && letter != '_'));
    // The name in front of the bracket may be left out, and then the first key tells.
    let kind = words.find_map(|word| match word {
        "Settings" | "scene" | "language" | "formations" | "stories" | "display" | "panel"
        | "cleanup" | "teach" | "scenes" | "modes" | "font" | "logo" | "pin" | "idle_seconds"
        | "motions" | "hours" => Some(FileKind::Settings),
        "MotionBank" | "clips" => Some(FileKind::MotionBank),
        "CrowdStyle" | "style" => Some(FileKind::CrowdStyle),
        "Words" | "phrases" => Some(FileKind::Translation),
        "Scene" | "size" | "crowds" => Some(FileKind::Scene),
        _ => None,
    });
    match kind.unwrap_or(FileKind::Scene) {
        FileKind::Scene => check_scene(&text),
        FileKind::MotionBank => {
            motion_bank::parse(&text).map(|clips| format!("a valid bank of {} clips", clips.len()))
        }
        FileKind::CrowdStyle => crowd_styles::parse(&text).map(|_| "a valid crowd style".into()),
        FileKind::Translation => Translations::parse(&text).map(|_| "a valid translation".into()),
        FileKind::Settings => {
            let settings = Settings::load(Some(path))?;
            let blame = |key: &'static str| {
                let line = text.lines().find(|(_, line)| {
                    line.split("//").next().is_some_and(|code| code.contains(key))
                });
                let text = &text;
                move |error| text.error(line.map_or(1, |line| line.0), error)
            };
            let scenes = settings.scenes.iter().map(|scene| ("scenes", scene));
            let stories = scenes.chain(settings.stories.iter().map(|story| ("stories", story)));
            for (key, name) in [("scene", &settings.scene)].into_iter().chain(stories) {
                library
                    .scene(name, &settings.folder)
                    .and_then(|scene| check_scene(&scene))
                    .map_err(blame(key))?;
            }
            Translations::load(library, &Settings { font: None, ..settings.clone() })
                .map_err(blame("language"))?;
            Translations::load(library, &settings).map_err(blame("font"))?;
            if let Some(logo) = &settings.logo {
                let loaded = FigureSpec::Logo(logo.clone()).load(&settings.folder);
                loaded.map_err(|cause| blame("logo")(FileError::whole_file("`logo`", cause)))?;
            }
            settings.load_motion_bank().map_err(blame("motions"))?;
            if settings.display.mount == Mount::Wall && settings.display.bottom_mm > MAX_BOTTOM_MM {
                print_message(
                    "warning",
                    blame("bottom_mm")(FileError::whole_file(
                        "the dock",
                        "its lists will be above the 1015 mm that everyone can reach; mount the panel lower",
                    )),
                );
            }
            ContentSource { library: library.clone(), ..ContentSource::default() }
                .load_with(settings, &Default::default())?;
            Ok("valid settings".into())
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

fn check_scene(text: &TextFile) -> Result<String, FileError> {
    let WithWarnings { value: world, warnings } = scene::read(text, 0)?;
    warnings.iter().for_each(|warning| print_message("warning", warning));
    let size = world.scene.size;
    Ok(format!("a valid scene of {} by {} m with {} agents", size.x, size.y, world.head_count()))
}
