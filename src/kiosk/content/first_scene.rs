//! Works out what to show first, from `--mode`, `--scene` and the settings.

use std::sync::Arc;

use anyhow::{Context, bail};
use throng_exhibit::modes::{attract, stories};
use throng_exhibit::{ModeId, SceneList, SceneRequest, SceneSource};
use throng_formats::text::FileError;

use super::Content;

impl Content {
    /// `is_scene_given` says whether the first scene was named on the command line.
    pub fn first_request(
        &self,
        mode: Option<ModeId>,
        is_scene_given: bool,
    ) -> anyhow::Result<SceneRequest> {
        let is_offered = |mode: ModeId| self.catalogue.modes.contains(&mode);
        let Some(mode) = mode else {
            let may_show = is_scene_given || is_offered(self.first.mode);
            return Ok(if may_show { self.first.clone() } else { attract::request() });
        };
        let name = &self.first.scene;
        let refusal = |cause: &str| {
            FileError::whole_file(
                self.scenes.get(&**name).map_or(&**name, |text| &text.name),
                cause,
            )
        };
        let is_story = self.first.mode == stories::MODE;
        let uses_first_scene = match mode.scenes {
            SceneSource::Listed(SceneList::FreePlay) if is_story => {
                bail!(refusal("it is a story; leave out --mode"))
            }
            SceneSource::Listed(SceneList::Stories) if is_scene_given && !is_story => {
                bail!(refusal("it has no `story` for --mode stories"))
            }
            SceneSource::Listed(SceneList::FreePlay) => true,
            SceneSource::Listed(SceneList::Stories) => is_story,
            SceneSource::Listed(SceneList::Challenges) => is_scene_given && !is_story,
            SceneSource::Fixed(_) | SceneSource::Draft => false,
        };
        // The command line can start a mode that the dock leaves out, but not if it collects data.
        let is_left_out = mode.collects.is_some() && mode.label.is_some() && !is_offered(mode);
        if is_left_out || !self.catalogue.consent.allows(mode.collects) {
            bail!("{} mode is switched off in the settings", mode.name);
        }
        if uses_first_scene {
            Ok(SceneRequest::new(mode, Arc::clone(name)))
        } else {
            self.catalogue.first_scene(mode).context("the settings list no scene for that mode")
        }
    }
}
