//! The messages that pass between the parts of the kiosk, and who gets each of a tick's outputs.
//!
//! No part calls another. Each returns [`KioskMessage`]s, which the simulation thread delivers over
//! channels and the headless kiosk delivers directly.

use std::sync::Arc;

use glam::Affine2;
use throng_exhibit::modes::styles::StyleMix;
use throng_exhibit::{Event, Input, Outputs, Request, Response, SceneRequest, Submission};
use throng_formats::text::TextFile;
use throng_methods::touch::Touch;

use super::content::Content;
use crate::ui::{OperatorData, OperatorRequest};

/// A message, and the part that it is for.
pub enum KioskMessage {
    Exhibit(Input),
    Io(IoJob),
    Store(StoreJob),
    Frontend(FrontendMessage),
}

pub enum IoJob {
    LoadScene(SceneRequest),
    BlendStyles(StyleMix),
    /// Adds an event to the day's counts.
    Count(Event),
    Operator(OperatorRequest),
    /// The text of the scene that the operator is editing, for the next request to show it.
    SetDraft(TextFile),
}

pub enum StoreJob {
    Save(Submission),
    /// See [`Request::Retract`].
    Retract(String),
}

pub enum FrontendMessage {
    /// See [`Event::OperatorKnock`].
    Knock(Affine2),
    /// A touch for the operator's panel.
    Touch(Touch),
    /// The venue's files have changed. If they have a fault, the content is a stand-in for them.
    Reload {
        content: Arc<Content>,
        fault: Option<String>,
    },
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
        Request::Save(submission) => KioskMessage::Store(StoreJob::Save(submission)),
        Request::Retract(id) => KioskMessage::Store(StoreJob::Retract(id)),
    }
}

fn route_event(event: Event) -> Option<KioskMessage> {
    match event {
        Event::OperatorKnock { correction } => {
            Some(KioskMessage::Frontend(FrontendMessage::Knock(correction)))
        }
        Event::OperatorTouch(touch) => Some(KioskMessage::Frontend(FrontendMessage::Touch(touch))),
        Event::VisitEnded { .. }
        | Event::Donated
        | Event::StudyFinished { .. }
        | Event::GameWon { .. } => Some(KioskMessage::Io(IoJob::Count(event))),
        Event::Tap { .. } | Event::World(_) | Event::StarCollected { .. } => None,
    }
}
