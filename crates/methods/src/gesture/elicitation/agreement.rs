//! How much people agree: the agreement rate of Vatavu and Wobbrock (2015), and Fleiss' kappa, which
//! allows for the agreement that would come by chance.
//!
//! Intervals come from a jackknife over people, as Tsandilas (2018) recommends. He shows that the
//! significance tests which were published with the agreement rate find differences far too often.

use std::collections::BTreeMap;

/// With fewer people than this, a referent has no interval, and is left out.
const MIN_PEOPLE: u32 = 3;

/// What one person did for one referent. There must be at most one for each such pair.
#[derive(Clone, Copy)]
pub struct Proposal {
    pub person: usize,
    pub referent: usize,
    /// `None` if it is like nobody else's.
    pub sign: Option<usize>,
}

/// A value, and its 95% confidence interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

/// The share of all pairs of people who proposed the same sign for a referent. With several
/// referents it is their mean. Returns `None` if none has proposals from three people.
pub fn agreement_rate(proposals: &[Proposal]) -> Option<Estimate> {
    let (mut estimate, people) = jackknife(proposals, Tallies::agreement_rate, 0.0)?;
    // If everybody agrees, or nobody does, leaving one out changes nothing, and the jackknife would
    // claim certainty. The bound is then the rate that gives such a result one time in forty.
    let rarely = |trials: usize| 0.025_f64.powf(1.0 / trials as f64);
    if estimate.value == 1.0 {
        estimate.low = rarely(people - 1).powi(2);
    } else if estimate.value == 0.0 {
        estimate.high = 1.0 - rarely(people - 1);
    }
    Some(estimate)
}

/// The agreement beyond what people's general liking for some signs would give, as a share of the
/// most that there could be. Returns `None` unless there are two referents, and more than one sign.
pub fn fleiss_kappa(proposals: &[Proposal]) -> Option<Estimate> {
    let (estimate, _) = jackknife(proposals, Tallies::kappa, -1.0)?;
    Some(estimate).filter(|estimate| estimate.value.is_finite() && estimate.low <= estimate.high)
}

/// How many people proposed each sign for one referent.
#[derive(Default)]
struct Tally {
    people: u32,
    signs: BTreeMap<usize, u32>,
}

impl Tally {
    fn agreement_rate(&self) -> f64 {
        self.signs.values().copied().map(pairs).sum::<f64>() / pairs(self.people)
    }
}

fn pairs(people: u32) -> f64 {
    f64::from(people) * (f64::from(people) - 1.0) / 2.0
}

/// By referent.
#[derive(Default)]
struct Tallies(BTreeMap<usize, Tally>);

impl Tallies {
    /// `change` is 1 to add the proposal, or -1 to take it away.
    fn count(&mut self, proposal: &Proposal, change: i32) {
        let tally = self.0.entry(proposal.referent).or_default();
        let of_sign = proposal.sign.map(|sign| tally.signs.entry(sign).or_default());
        for count in of_sign.into_iter().chain([&mut tally.people]) {
            *count = count.saturating_add_signed(change);
        }
    }

    fn agreement_rate(&self) -> f64 {
        // Adding zero turns the negative zero of an empty sum into a plain one.
        self.0.values().map(Tally::agreement_rate).sum::<f64>() / self.0.len() as f64 + 0.0
    }

    /// The variance that the agreement rate would have if each pair agreed or not independently. The
    /// true one is never less, but the jackknife finds none where people split evenly between signs.
    fn least_variance(&self) -> f64 {
        let of_referent = |tally: &Tally| {
            let rate = tally.agreement_rate();
            rate * (1.0 - rate) / pairs(tally.people)
        };
        self.0.values().map(of_referent).sum::<f64>() / (self.0.len() as f64).powi(2)
    }

    fn kappa(&self) -> f64 {
        if self.0.len() < 2 {
            return f64::NAN;
        }
        let (mut shares, mut chance) = (BTreeMap::<usize, f64>::new(), 0.0);
        for tally in self.0.values() {
            let share_of_one = 1.0 / f64::from(tally.people) / self.0.len() as f64;
            for (&sign, &count) in &tally.signs {
                *shares.entry(sign).or_default() += f64::from(count) * share_of_one;
            }
            let alone = tally.people - tally.signs.values().sum::<u32>();
            chance += f64::from(alone) * share_of_one.powi(2);
        }
        chance += shares.values().map(|share| share * share).sum::<f64>();
        if chance > 1.0 - 1e-9 {
            f64::NAN
        } else {
            (self.agreement_rate() - chance) / (1.0 - chance)
        }
    }
}

/// Computes a statistic without each person in turn, and takes the interval from the spread. It is
/// kept between `least` and 1. Also returns the number of people.
fn jackknife(
    proposals: &[Proposal],
    statistic: fn(&Tallies) -> f64,
    least: f64,
) -> Option<(Estimate, usize)> {
    let mut tallies = Tallies::default();
    proposals.iter().for_each(|proposal| tallies.count(proposal, 1));
    tallies.0.retain(|_, tally| tally.people >= MIN_PEOPLE);
    let mut by_person = BTreeMap::<usize, Vec<&Proposal>>::new();
    for proposal in proposals.iter().filter(|proposal| tallies.0.contains_key(&proposal.referent)) {
        by_person.entry(proposal.person).or_default().push(proposal);
    }
    if by_person.len() < MIN_PEOPLE as usize {
        return None;
    }
    let (value, least_variance) = (statistic(&tallies), tallies.least_variance());
    let without = |own: &Vec<&Proposal>| {
        own.iter().for_each(|proposal| tallies.count(proposal, -1));
        let value = statistic(&tallies);
        own.iter().for_each(|proposal| tallies.count(proposal, 1));
        value
    };
    let values: Vec<f64> = by_person.values().map(without).collect();
    let people = values.len() as f64;
    let mean = values.iter().sum::<f64>() / people;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    let variance = squares * (people - 1.0) / people;
    // Unlike `max`, this passes on a variance that is not a number.
    let variance = if variance < least_variance { least_variance } else { variance };
    let margin = students_t(people - 1.0) * variance.sqrt();
    let [low, high] = [value - margin, value + margin].map(|bound| bound.clamp(least, 1.0));
    Some((Estimate { value, low, high }, values.len()))
}

/// The 97.5th percentile of Student's t, for two or more degrees of freedom, by the series of
/// Abramowitz and Stegun (26.7.5). It is within 1% at two, and far closer beyond.
fn students_t(freedom: f64) -> f64 {
    let terms = [1.959_964, 2.372_272, 2.822_499, 2.555_850, 1.589_534];
    terms.iter().rev().fold(0.0, |sum, term| sum / freedom + term)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    /// For each referent, how many people proposed each sign.
    fn study<const SIGNS: usize>(counts: &[[usize; SIGNS]]) -> Vec<Proposal> {
        let of_referent = |(referent, counts): (usize, &[usize; SIGNS])| {
            let signs = (0..SIGNS).flat_map(|sign| vec![Some(sign); counts[sign]]);
            signs
                .enumerate()
                .map(|(person, sign)| Proposal { person, referent, sign })
                .collect::<Vec<_>>()
        };
        counts.iter().enumerate().flat_map(of_referent).collect()
    }

    fn rounded(estimate: Option<Estimate>) -> f64 {
        (estimate.unwrap().value * 1000.0).round() / 1000.0
    }

    #[test]
    fn the_rate_matches_the_example_of_vatavu_and_wobbrock() {
        // Twenty people make two proposals, 15 of one and 5 of the other.
        assert_eq!(rounded(agreement_rate(&study(&[[15, 5]]))), 0.605);
    }

    #[test]
    fn the_rate_and_kappa_match_the_textbook_example_of_fourteen_raters() {
        let counts = [
            [0, 0, 0, 0, 14],
            [0, 2, 6, 4, 2],
            [0, 0, 3, 5, 6],
            [0, 3, 9, 2, 0],
            [2, 2, 8, 1, 1],
            [7, 7, 0, 0, 0],
            [3, 2, 6, 3, 0],
            [2, 5, 3, 2, 2],
            [6, 5, 2, 1, 0],
            [0, 2, 2, 3, 7],
        ];
        assert_eq!(
            counts.map(|row| rounded(agreement_rate(&study(&[row])))),
            [1.0, 0.253, 0.308, 0.44, 0.33, 0.462, 0.242, 0.176, 0.286, 0.286]
        );
        assert_eq!(rounded(agreement_rate(&study(&counts))), 0.378);
        assert_eq!(rounded(fleiss_kappa(&study(&counts))), 0.21);
    }

    #[test]
    fn a_proposal_without_a_sign_counts_as_a_sign_of_its_own() {
        let numbered = study(&[[4, 2, 1, 1, 0], [1, 5, 0, 0, 1]]);
        let alone = |proposal: &Proposal| Proposal {
            sign: proposal.sign.filter(|&sign| sign < 2),
            ..*proposal
        };
        let unnumbered: Vec<_> = numbered.iter().map(alone).collect();
        for statistic in [agreement_rate, fleiss_kappa] {
            let [one, other] = [&numbered, &unnumbered].map(|study| statistic(study).unwrap());
            assert!((one.value - other.value).abs() + (one.high - other.high).abs() < 1e-12);
        }
    }

    #[test]
    fn the_interval_covers_the_true_rate_about_nineteen_times_in_twenty() {
        let mut random = rand_pcg::Pcg32::seed_from_u64(1);
        // The true rate is the sum of the squares of these shares.
        for (tenths, people) in
            [([0, 0, 0, 0, 0, 0, 1, 1, 2, 3], 30), ([0, 0, 0, 0, 0, 0, 0, 0, 0, 1], 60)]
        {
            let share = |sign| tenths.iter().filter(|&&own| own == sign).count() as f64 / 10.0;
            let truth: f64 = (0..4).map(|sign| share(sign).powi(2)).sum();
            let covers = |_: &u32| {
                let draw = |person| Proposal {
                    person,
                    referent: 0,
                    sign: Some(tenths[random.random_range(0..10)]),
                };
                let estimate = agreement_rate(&(0..people).map(draw).collect::<Vec<_>>()).unwrap();
                (estimate.low..=estimate.high).contains(&truth)
            };
            let covered = (0..1000).filter(covers).count();
            assert!((910..=980).contains(&covered), "{covered} of 1000 for {truth}");
        }
    }

    #[test]
    fn few_people_never_give_certainty() {
        assert!(
            agreement_rate(&study(&[[2]])).is_none() && fleiss_kappa(&study(&[[5], [5]])).is_none()
        );
        assert!(agreement_rate(&study(&[[4]])).unwrap().low < 0.2);
        assert!(agreement_rate(&study(&[[1; 4]])).unwrap().high > 0.5);
        assert!(agreement_rate(&study(&[[2, 2]])).unwrap().high > 0.8);
    }

    #[test]
    fn the_percentiles_of_t_match_the_tables() {
        for (freedom, tabled) in [(2.0, 4.303), (4.0, 2.776), (19.0, 2.093), (120.0, 1.98)] {
            assert!((students_t(freedom) / tabled - 1.0).abs() < 0.01);
        }
    }
}
