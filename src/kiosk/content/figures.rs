//! Loads the figures that crowds can form: those of the Form button, and the attract loop's.

use std::sync::Arc;

use glam::Vec2;
use throng_exhibit::{MenuFigure, TextKey, Thumbnail};
use throng_formats::figure::FigureSpec;
use throng_formats::settings::Settings;
use throng_formats::text::FileError;
use throng_formats::translations::Translations;
use throng_methods::formation::Figure;
use throng_methods::geometry::Rect;

pub fn for_menu(
    settings: &Settings,
    translations: &Translations,
) -> Result<Vec<MenuFigure>, FileError> {
    let figures = settings.load_formations(translations.font.as_deref())?;
    let menu_figure = |(spec, figure): (&FigureSpec, Figure)| MenuFigure {
        thumbnail: Arc::new(thumbnail(&spec.label(), &figure)),
        figure,
    };
    Ok(settings.formations.iter().zip(figures).map(menu_figure).collect())
}

/// The translation's slogans, with the venue's logo after each.
pub fn for_attract_loop(
    settings: &Settings,
    translations: &Translations,
    logo: Option<Figure>,
) -> Result<Vec<Figure>, FileError> {
    let load = |name: FigureSpec| {
        name.load_with_font(&settings.folder, translations.font.as_deref())
            .map_err(|cause| FileError::whole_file("the attract loop", cause))
    };
    let mut figures = Vec::new();
    for word in translations.get(TextKey::Slogans).split('|').filter(|word| !word.trim().is_empty())
    {
        figures.push(load(FigureSpec::Word(word.into()))?);
        figures.extend(logo.clone());
    }
    Ok(if figures.is_empty() { logo.into_iter().collect() } else { figures })
}

/// The figure as a small crowd would form it. A longer word needs more people to be legible.
fn thumbnail(name: &str, figure: &Figure) -> Thumbnail {
    let people = if name.len() < 4 { 70 } else { 100 };
    let slots = figure.lay_out(people, 1.0, 1.0, Vec2::X, Vec2::splat(1e3)).slots;
    let extent = Rect::bounding(slots.iter().copied());
    let scale = (Vec2::new(2.8, 1.9) / (extent.size() + 1.0)).min_element();
    let dots = slots.iter().map(|slot| ((slot - extent.centre()) * scale).extend(0.56 * scale));
    Thumbnail { name: name.into(), dots: dots.collect() }
}
