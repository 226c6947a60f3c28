//! One collected gesture. `docs/data-dictionary.md` explains each value.

use std::collections::BTreeMap;
use std::io;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use throng_methods::gesture::{
    Class, GestureDescriptor, HandMeasurements, Prompt, Recogniser, ScreeningFlag, Stroke,
    Viewpoint, screen,
};
use throng_methods::touch::PanelSize;

use super::amendment::Review;
use super::notice::NoticeKey;
use super::withdrawal_code::WithdrawalCode;

/// How a gesture came into the store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Origin {
    /// From a recording, by `throng gestures import`.
    Imported,
    /// From a visitor in Teach mode.
    Donated,
}

/// One person's stay at the kiosk, or one imported file. Both fields are random, and say nothing
/// about the person.
#[derive(Clone, Debug, PartialEq)]
pub struct Visit {
    /// Groups the visit's gestures in exports.
    pub id: String,
    /// The withdrawal code that the visitor is given. It is never exported.
    pub code: String,
}

impl Visit {
    /// A new visit, with a fresh id and code.
    pub fn begin() -> io::Result<Self> {
        Ok(Self {
            id: random_id()?,
            code: WithdrawalCode::from_random_bytes(random_bytes()?).to_string(),
        })
    }
}

/// The site and the panel at which a gesture was made.
#[derive(Clone, Debug, PartialEq)]
pub struct SiteSetup {
    pub site: String,
    pub panel: PanelSize,
    pub is_table: bool,
}

impl SiteSetup {
    /// The word for how the panel is mounted, as it is stored and exported.
    pub fn mount(&self) -> &'static str {
        if self.is_table { "table" } else { "wall" }
    }
}

/// One collected gesture.
#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    /// Random, and the same in every store that the gesture is merged into.
    pub id: String,
    pub visit: Visit,
    pub origin: Origin,
    /// The class of the motion that was shown, or the label that it was imported with.
    /// The operator may have corrected it.
    pub label: String,
    /// The label that it had at first, if that is not its label now.
    pub original_label: Option<String>,
    /// How often its label has been corrected. In a merge the later correction wins.
    pub label_revision: u32,
    /// Why screening held it back from being learnt, if it did.
    pub flag: Option<ScreeningFlag>,
    pub review: Option<Review>,
    /// How often it has been reviewed.
    pub review_revision: u32,
    /// The day on which it was stored.
    pub date: Date,
    /// The day on which it is erased. Imported gestures never expire.
    pub expires: Option<Date>,
    pub setup: SiteSetup,
    pub fingers: u32,
    /// The motion that the donor was shown.
    pub prompt: Option<Prompt>,
    /// The notice that the donor saw.
    pub notice: Option<NoticeKey>,
    /// The donor's answers to the venue's questions, by the questions' names.
    pub answers: BTreeMap<String, String>,
    /// The name that the import gave to the person who made it.
    pub participant: Option<String>,
    /// The [`RecordingKey`](super::RecordingKey) of the file that it was imported from.
    pub recording: Option<String>,
    pub strokes: Vec<Stroke>,
}

impl Record {
    /// An unscreened record, dated today. It starts as an import; for a donation the caller sets
    /// the origin, expiry, prompt and notice.
    pub fn new(
        strokes: Vec<Stroke>,
        label: &str,
        visit: &Visit,
        setup: &SiteSetup,
    ) -> io::Result<Self> {
        Ok(Self {
            id: random_id()?,
            visit: visit.clone(),
            origin: Origin::Imported,
            label: label.into(),
            original_label: None,
            label_revision: 0,
            flag: None,
            review: None,
            review_revision: 0,
            date: today(),
            expires: None,
            setup: setup.clone(),
            fingers: 0,
            prompt: None,
            notice: None,
            answers: BTreeMap::new(),
            participant: None,
            recording: None,
            strokes,
        })
    }

    /// Counts its fingers, and screens it against the `generated` examples. `class` is that of its
    /// label, if there is one.
    pub fn screened(self, class: Option<&Class>, generated: &Recogniser) -> Self {
        let Some(descriptor) = self.descriptor() else {
            return Self { flag: Some(ScreeningFlag::Hold), ..self };
        };
        let flag = screen(generated, class, &descriptor, self.origin == Origin::Imported);
        Self { flag, fingers: descriptor.fingers as u32, ..self }
    }

    /// Returns `None` if its strokes cannot be measured.
    pub fn descriptor(&self) -> Option<GestureDescriptor> {
        Some(GestureDescriptor::new(&HandMeasurements::of(&self.strokes)?, self.viewpoint()))
    }

    /// Where its maker stood.
    pub fn viewpoint(&self) -> Viewpoint {
        match self.prompt.as_ref().and_then(|prompt| prompt.edge) {
            Some(edge) => Viewpoint::at_edge(edge),
            None => Viewpoint::guess(&self.strokes, self.setup.panel, self.setup.is_table),
        }
    }

    /// Whether screening has flagged it and the operator has not reviewed it yet.
    pub fn is_waiting(&self) -> bool {
        self.flag.is_some() && self.review.is_none()
    }

    pub(super) fn is_expired(&self, today: Date) -> bool {
        self.expires.is_some_and(|expires| expires <= today)
    }
}

/// Today's date in the machine's time zone.
pub fn today() -> Date {
    jiff::ZonedDateTime::now().date()
}

fn random_bytes<const BYTES: usize>() -> io::Result<[u8; BYTES]> {
    let mut bytes = [0; BYTES];
    getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
    Ok(bytes)
}

/// Sixteen random hexadecimal digits. The hyphen in the middle keeps a spreadsheet from taking them
/// for a number.
fn random_id() -> io::Result<String> {
    let bits = u64::from_le_bytes(random_bytes()?);
    Ok(format!("{:08x}-{:08x}", bits >> 32, bits as u32))
}
