//! Chooses each person's motion style. A good style is unlike the neighbours', is used about as
//! much as it should be in the whole crowd, and is like the person's last one
//! (Gu and Deng 2011, section V).

use serde::Deserialize;

use super::animation::AnimationState;
use super::bank::{MAX_STYLES, MotionBank, MotionStyle};
use super::kind::MotionKind;
use crate::geometry::hash_bits;

/// The cost of having the same style as a neighbour one metre away. For comparison, the rest of the
/// local diversity term is about 1 at most.
const CLONE_COST: f32 = 2.5;
/// Scales the utilisation term so that it is 1 when a style is a sixth below its fair share.
const UTILISATION_SCALE: f32 = 6.0;
/// A bonus for keeping the current style, so that a steady crowd stops changing.
const NO_CHANGE_BONUS: f32 = 0.35;
/// In a crowd that marches, a marching style's fair share is this many times another style's.
const MARCHING_PRIORITY: f32 = 10.0;

/// A type of scene, which sets the weights of style selection (Gu and Deng 2011, table I).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename = "Preset")]
pub enum DiversityPreset {
    Flocking,
    #[default]
    UrbanStreet,
    PanicEvacuation,
    FightTraining,
    StreetEntertainment,
    MilitaryMarch,
}

/// The weights of the three terms of a style's score.
struct SelectionWeights {
    diversity: f32,
    utilisation: f32,
    consistency: f32,
}

impl DiversityPreset {
    fn weights(self) -> SelectionWeights {
        let weights = |diversity, utilisation, consistency| SelectionWeights {
            diversity,
            utilisation,
            consistency,
        };
        match self {
            Self::Flocking => weights(1.0, 1.0, 5.0),
            Self::UrbanStreet => weights(1.0, 1.0, 1.0),
            Self::PanicEvacuation => weights(5.0, 5.0, 1.0),
            Self::FightTraining => weights(10.0, 5.0, 1.0),
            Self::StreetEntertainment => weights(10.0, 5.0, 3.0),
            Self::MilitaryMarch => weights(1.0, 10.0, 5.0),
        }
    }
}

/// Makes some styles more or less common (Gu and Deng 2011, equation 6).
#[derive(Clone, Debug)]
pub struct StylePriority {
    /// It applies to every style whose clip has this in its name.
    pub name: String,
    /// How many times its fair share of people such a style should have.
    pub priority: f32,
}

impl StylePriority {
    pub fn applies_to(&self, style: &MotionStyle) -> bool {
        style.clip.kind.has_styles()
            && style.clip.name.to_lowercase().contains(&self.name.to_lowercase())
    }
}

/// People who want the same styles. Their use of each is counted apart from other people's.
#[derive(Clone)]
struct StyleGroup {
    /// The priority of each style, indexed by [`MotionStyle::index`].
    priorities: Vec<f32>,
    /// The number of people with each style, by kind.
    usage: [PerStyle; MotionKind::ALL.len()],
}

impl StyleGroup {
    /// The last entry of `list` that applies to a style counts.
    fn new(bank: &MotionBank, list: &[StylePriority]) -> Self {
        let priority = |style: &MotionStyle| {
            let given = list.iter().rfind(|entry| entry.applies_to(style));
            given.map_or(if style.is_march { MARCHING_PRIORITY } else { 1.0 }, |entry| {
                entry.priority
            })
        };
        Self { priorities: bank.all().map(priority).collect(), usage: Default::default() }
    }
}

/// A person who needs a style for their current kind of motion.
pub struct StyleQuery<'a, Neighbours> {
    pub person: usize,
    /// The chosen style is set here.
    pub animation: &'a mut AnimationState,
    /// Whether the person belongs to a crowd that marches.
    pub marches: bool,
    /// The index of the list of priorities that applies to them, if one does.
    pub priorities: Option<usize>,
    /// How noticeable a change would be. It is 1 for a person who is drawn large, with no finger
    /// near.
    pub attention: f32,
    /// An iterator over the people nearby, each with their distance in metres.
    pub neighbours: Neighbours,
}

impl<Neighbours> StyleQuery<'_, Neighbours> {
    /// An index into the selector's groups.
    fn group(&self) -> usize {
        2 * self.priorities.map_or(0, |list| list + 1) + usize::from(self.marches)
    }
}

/// One value for each style of a kind.
type PerStyle = [f32; MAX_STYLES];

/// How one style compares with each style of its kind.
struct StyleComparison {
    /// The distance in energy space, scaled so that the largest within the kind is 1.
    difference: PerStyle,
    /// 1 for the same style, falling quickly to 0 as the difference grows.
    similarity: PerStyle,
}

impl StyleComparison {
    fn of(style: &MotionStyle, bank: &MotionBank) -> Self {
        let styles = bank.styles(style.clip.kind);
        let max_variation =
            styles.iter().flat_map(|style| &style.variation).copied().fold(1e-3, f32::max);
        let mut comparison = Self { difference: [0.0; MAX_STYLES], similarity: [0.0; MAX_STYLES] };
        for (other, variation) in style.variation.iter().enumerate() {
            let difference = variation / max_variation;
            comparison.difference[other] = difference;
            comparison.similarity[other] =
                (-(difference * styles.len() as f32 * 2.0).powi(2)).exp();
        }
        comparison
    }
}

#[derive(Clone, Copy)]
struct ChosenStyle {
    kind: MotionKind,
    /// An index among the styles of that kind.
    style: u8,
    /// The group in whose usage it is counted.
    group: u32,
}

/// The styles of the neighbours who are performing one kind of motion.
struct NearbyStyles {
    /// For each style, the sum of the inverse distances to the neighbours who have it.
    closeness: PerStyle,
    /// The number of those neighbours, or 1 if there are none.
    count: f32,
    mean_distance: f32,
}

/// Chooses styles for a whole population, and keeps count of how much each is used.
pub struct StyleSelector {
    weights: SelectionWeights,
    /// Each person's latest choice.
    chosen: Vec<Option<ChosenStyle>>,
    /// For no list of priorities and then for each, those who do not march and those who do.
    groups: Vec<StyleGroup>,
    /// Indexed by [`MotionStyle::index`].
    comparisons: Vec<StyleComparison>,
}

impl StyleSelector {
    pub fn new(
        bank: &MotionBank,
        preset: DiversityPreset,
        priorities: &[Vec<StylePriority>],
        people: usize,
    ) -> Self {
        let lists = [&[][..]].into_iter().chain(priorities.iter().map(Vec::as_slice));
        Self {
            weights: preset.weights(),
            chosen: vec![None; people],
            groups: lists
                .flat_map(|list| std::iter::repeat_n(StyleGroup::new(bank, list), 2))
                .collect(),
            comparisons: bank.all().map(|style| StyleComparison::of(style, bank)).collect(),
        }
    }

    /// A selector that uses only these styles of walking, for people who do not march.
    pub(super) fn among_walks(bank: &MotionBank, pool: &[u8], people: usize) -> Self {
        let mut selector = Self::new(bank, DiversityPreset::UrbanStreet, &[], people);
        for (index, style) in (0..).zip(bank.styles(MotionKind::Walk)) {
            selector.groups[0].priorities[style.index] = f32::from(pool.contains(&index));
        }
        selector
    }

    /// Gives the person a fixed pseudo-random style for each kind. This is the baseline that
    /// selection is compared with.
    pub fn choose_at_random(&mut self, bank: &MotionBank, query: StyleQuery<'_, impl Sized>) {
        let kind = query.animation.current.kind;
        let available = count_available(bank.styles(kind), query.marches);
        self.release(query.person);
        let style = hash_bits(hash_bits(query.person as u32) ^ kind as u32) as usize % available;
        self.assign(query.person, query.group(), query.animation, style);
    }

    /// Gives the person the style with the best score. The usage counts are updated after every
    /// choice, or everyone would rush to the same under-used style.
    pub fn choose(
        &mut self,
        bank: &MotionBank,
        query: StyleQuery<'_, impl Iterator<Item = (usize, f32)>>,
    ) {
        let group = query.group();
        let StyleQuery { person, marches, attention, .. } = query;
        let kind = query.animation.current.kind;
        let styles = bank.styles(kind);
        let last = self.release(person).filter(|last| last.kind == kind);
        let last = last.map(|last| &styles[usize::from(last.style)]);

        let nearby = self.nearby_styles(kind, query.neighbours);
        let StyleGroup { priorities, usage } = &self.groups[group];
        let (usage, priority) =
            (&usage[kind as usize], |style: &MotionStyle| priorities[style.index]);
        let available = count_available(styles, marches);
        let fair_share = (usage.iter().sum::<f32>() + 1.0) / available as f32;
        let largest_change = last.map_or(1.0, |last| {
            last.successors
                .iter()
                .map(|&next| last.variation[usize::from(next)])
                .fold(1e-3, f32::max)
        });

        let over_neighbours = |row: &PerStyle| {
            row.iter().zip(&nearby.closeness).take(available).map(|(a, b)| a * b).sum::<f32>()
        };
        let score = |candidate: usize| {
            let style = &styles[candidate];
            let comparison = &self.comparisons[style.index];
            let diversity = over_neighbours(&comparison.difference) * nearby.mean_distance
                / nearby.count
                // People are meant to share a style that has priority.
                - if priority(style) > 1.0 {
                    0.0
                } else {
                    CLONE_COST * over_neighbours(&comparison.similarity)
                };
            let target = fair_share * priority(style);
            let utilisation = UTILISATION_SCALE * (target - usage[candidate])
                / fair_share.max(2.0 * UTILISATION_SCALE);
            let consistency = last.map_or(0.0, |last| {
                let is_unchanged = f32::from(last.index == style.index);
                attention * (1.0 - last.variation[candidate] / largest_change).max(0.0)
                    + NO_CHANGE_BONUS * is_unchanged
            });
            self.weights.diversity * diversity
                + self.weights.utilisation * utilisation
                + self.weights.consistency * consistency
        };
        let is_offered = |&candidate: &usize| {
            let is_near = |last: &MotionStyle| {
                priority(last) == 0.0 || last.successors.contains(&(candidate as u8))
            };
            let priority = priority(&styles[candidate]);
            priority > 1.0 || priority > 0.0 && last.is_none_or(is_near)
        };
        let best = (0..available)
            .filter(is_offered)
            .map(|candidate| (candidate, score(candidate)))
            .max_by(|(_, a), (_, b)| a.total_cmp(b));
        self.assign(person, group, query.animation, best.map_or(0, |(candidate, _)| candidate));
    }

    fn nearby_styles(
        &self,
        kind: MotionKind,
        neighbours: impl Iterator<Item = (usize, f32)>,
    ) -> NearbyStyles {
        let mut closeness = [0.0; MAX_STYLES];
        let mut count = 0.0_f32;
        let mut total_distance = 0.0;
        for (other, distance) in neighbours {
            if let Some(chosen) = self.chosen[other].filter(|chosen| chosen.kind == kind) {
                closeness[usize::from(chosen.style)] += distance.max(0.3).recip();
                count += 1.0;
                total_distance += distance;
            }
        }
        let count = count.max(1.0);
        NearbyStyles { closeness, count, mean_distance: total_distance / count }
    }

    /// Removes a person's latest choice from the usage counts, and returns it.
    fn release(&mut self, person: usize) -> Option<ChosenStyle> {
        let chosen = self.chosen[person].take()?;
        self.groups[chosen.group as usize].usage[chosen.kind as usize]
            [usize::from(chosen.style)] -= 1.0;
        Some(chosen)
    }

    fn assign(
        &mut self,
        person: usize,
        group: usize,
        animation: &mut AnimationState,
        style: usize,
    ) {
        let kind = animation.current.kind;
        self.groups[group].usage[kind as usize][style] += 1.0;
        self.chosen[person] = Some(ChosenStyle { kind, style: style as u8, group: group as u32 });
        animation.set_style(style as u8);
    }
}

/// The number of styles that a person may use. Marches come last, so these are the first ones.
fn count_available(styles: &[MotionStyle], marches: bool) -> usize {
    styles.iter().filter(|style| marches || !style.is_march).count()
}
