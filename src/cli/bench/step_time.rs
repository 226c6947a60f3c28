//! The result of a benchmark that is made of several timed steps.

/// How long one step took.
pub struct StepTime {
    pub step: &'static str,
    pub seconds: f64,
}
