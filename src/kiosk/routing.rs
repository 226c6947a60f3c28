//! The messages that pass between the parts of the kiosk, and who gets each of a tick's outputs.
//!
//! No part calls another. Each returns [`KioskMessage`]s, which the simulation thread delivers over
//! channels and the headless kiosk delivers directly.

use std::sync::Arc;

use glam::Affine2;
use throng_exhibit::modes::study::StudyResults;
use throng_exhibit::modes::styles::StyleMix;
use throng_exhibit::{
    Donation, Event, Input, Outputs, Request, Response, SceneRequest, Submission,
};
use throng_formats::text::TextFile;
use throng_methods::touch::Touch;

use super::content::Content;
use crate::ui::{OperatorData, OperatorRequest};

/// A message, and the part that it is for.
pub enum KioskMessage {
    Exhibit(Input),
    Io(IoJob),
    Store(Box<Donation>),
    Frontend(FrontendMessage),
}

pub enum IoJob {
    LoadScene(SceneRequest),
    BlendStyles(StyleMix),
    /// Adds an event to the day's counts.
    Count(Event),
    EnrolParticipant,
    SaveStudy(Box<StudyResults>),
    Operator(OperatorRequest),
    /// The text of the scene that the operator is editing, for the next request to show it.
    SetDraft(TextFile),
}

pub enum FrontendMessage {
    /// See [`Event::OperatorKnock`].
    Knock(Affine2),
    /// A touch for the operator's panel.
    Touch(Touch),
    /// The venue's files have changed: the new content, or why the old content stays.
    Reload(Result<Arc<Content>, String>),
    OperatorData(Box<OperatorData>),
}

impl From<Response> for KioskMessage {
    fn from(response: Response) -> Self {
        Self::Exhibit(Input::Response(response))
    }
}

/// Empties a tick's outputs, and addresses each request and each event that has a listener.
pub fn route(outputs: &mut Outputs) -> impl Iterator<Item = KioskMessage> {
    let events = outputs.events.drain(..).filter_map(route_event);
    events.chain(outputs.requests.drain(..).map(route_request))
}

fn route_request(request: Request) -> KioskMessage {
    match request {
        Request::LoadScene(scene) => KioskMessage::Io(IoJob::LoadScene(scene)),
        Request::BlendStyles(mix) => KioskMessage::Io(IoJob::BlendStyles(mix)),
        Request::EnrolParticipant => KioskMessage::Io(IoJob::EnrolParticipant),
        Request::Save(Submission::Study(results)) => KioskMessage::Io(IoJob::SaveStudy(results)),
        Request::Save(Submission::Gesture(donation)) => KioskMessage::Store(donation),
    }
}

fn route_event(event: Event) -> Option<KioskMessage> {
    match event {
        Event::OperatorKnock { correction } => {
            Some(KioskMessage::Frontend(FrontendMessage::Knock(correction)))
        }
        Event::OperatorTouch(touch) => Some(KioskMessage::Frontend(FrontendMessage::Touch(touch))),
        Event::VisitEnded { .. } | Event::Donated | Event::GameWon { .. } => {
            Some(KioskMessage::Io(IoJob::Count(event)))
        }
        Event::Tap { .. } | Event::World(_) | Event::StarCollected { .. } => None,
    }
}
