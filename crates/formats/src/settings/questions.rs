//! Reads the questions that a venue asks its donors.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use serde::de::Error;
use serde::{Deserialize, Deserializer};
use throng_exhibit::Question;

const MAX_QUESTIONS: usize = 3;
/// More would not fit beside each other, with the button that skips the question.
const ANSWER_COUNTS: RangeInclusive<usize> = 2..=7;
const MAX_NAME_CHARS: usize = 32;
const MAX_TEXT_CHARS: usize = 100;
const MAX_ANSWER_CHARS: usize = 24;

#[derive(Deserialize)]
#[serde(rename = "Question", deny_unknown_fields)]
struct WrittenQuestion {
    name: String,
    text: String,
    answers: Vec<String>,
    #[serde(default)]
    each_gesture: bool,
}

/// It is checked as it is read, so that an error points at its own line.
#[derive(Deserialize)]
#[serde(try_from = "WrittenQuestion")]
struct CheckedQuestion(Question);

impl TryFrom<WrittenQuestion> for CheckedQuestion {
    type Error = String;

    fn try_from(written: WrittenQuestion) -> Result<Self, String> {
        let WrittenQuestion { name, text, answers, each_gesture } = written;
        let check = |what: &str, text: &str, most: usize| {
            let fits = !text.trim().is_empty() && text.chars().count() <= most;
            (fits && !text.contains(char::is_control))
                .then_some(())
                .ok_or(format!("{what} must be one line of 1 to {most} characters"))
        };
        check("a question's `name`", &name, MAX_NAME_CHARS)?;
        check("a question's `text`", &text, MAX_TEXT_CHARS)?;
        answers.iter().try_for_each(|answer| check("an answer", answer, MAX_ANSWER_CHARS))?;
        if !ANSWER_COUNTS.contains(&answers.len()) || !are_distinct(answers.iter()) {
            let (least, most) = ANSWER_COUNTS.into_inner();
            return Err(format!("a question must have {least} to {most} different `answers`"));
        }
        let answers = answers.into_iter().map(Into::into).collect();
        Ok(Self(Question { name, text: text.into(), answers, is_for_each_gesture: each_gesture }))
    }
}

fn are_distinct<'a>(texts: impl ExactSizeIterator<Item = &'a String>) -> bool {
    texts.len() == texts.collect::<BTreeSet<_>>().len()
}

pub(super) fn read<'de, D: Deserializer<'de>>(source: D) -> Result<Vec<Question>, D::Error> {
    let checked = Vec::<CheckedQuestion>::deserialize(source)?;
    let questions: Vec<Question> = checked.into_iter().map(|question| question.0).collect();
    if questions.len() > MAX_QUESTIONS {
        return Err(D::Error::custom(format!("there may be at most {MAX_QUESTIONS} `questions`")));
    }
    if !are_distinct(questions.iter().map(|question| &question.name)) {
        return Err(D::Error::custom("two `questions` have the same `name`"));
    }
    Ok(questions)
}
