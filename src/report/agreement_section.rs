//! The part of the page that says what people did for each motion, and how much they agreed.

use maud::{Markup, html};
use throng_methods::gesture::elicitation::{agreement_rate, fleiss_kappa};

use super::charts::{estimate_bar, percentage};
use super::elicitation::{Elicitation, commonest_signs};

/// How many of a motion's commonest signs are drawn.
const SHOWN_SIGNS: usize = 4;
/// How many further examples are drawn beside the most typical one.
const FURTHER_EXAMPLES: usize = 3;

pub fn section(study: &Elicitation<'_>) -> Markup {
    let sampled = study.proposals.len() < study.available;
    html! {
        h3 { "What people did for each motion" }
        p.note {
            "Each person's first gesture for a motion counts. Gestures that are alike are grouped into a sign, by the recogniser's own measures. "
            "The agreement rate is the share of pairs of people who made the same sign (Vatavu and Wobbrock 2015), with its 95% interval. "
            "A stroke starts at its dot."
            @if sampled { " " (study.proposals.len()) " of the " (study.available) " such gestures were taken, at random." }
        }
        div.summary {
            p { "Mean agreement rate" (estimate_bar(agreement_rate(&study.proposals))) }
            @if let Some(kappa) = fleiss_kappa(&study.proposals) {
                p { "Beyond chance (Fleiss' κ)" (estimate_bar(Some(kappa))) }
            }
        }
        table.referents {
            tr { th { "Motion" } th { "Agreement rate" } th { "The commonest signs: the most typical gesture, three others, and the share of people" } }
            @for referent in 0..study.labels.len() { (referent_row(study, referent)) }
        }
    }
}

fn referent_row(study: &Elicitation<'_>, referent: usize) -> Markup {
    let proposals = study.of_referent(referent);
    let mut signs = commonest_signs(&proposals);
    signs.truncate(SHOWN_SIGNS);
    let others = proposals.len() - signs.iter().map(|&(_, count)| count).sum::<usize>();
    html! { tr {
        th { b { (study.labels[referent]) } br; span.note { (proposals.len()) @if proposals.len() == 1 { " person" } @else { " people" } } }
        td { (estimate_bar(agreement_rate(&proposals))) }
        td { div.signs {
            @for (sign, count) in signs {
                @let mut examples = study.examples(sign, referent);
                figure.sign title={ (count) " of " (proposals.len()) } {
                    @if let Some(typical) = examples.next() { (typical.picture("typical")) }
                    div { @for example in examples.take(FURTHER_EXAMPLES) { (example.picture("further")) } }
                    figcaption {
                        i style={ "width:" (100 * count / proposals.len()) "%" } {}
                        b { (percentage(count, proposals.len())) } span.note { "sign " (sign + 1) }
                    }
                }
            }
            @if others > 0 { p.note { (percentage(others, proposals.len())) br; "other" } }
        } }
    } }
}
