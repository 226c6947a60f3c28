//! The report's analysis, on real people and on generated ones whose choices are known.

use std::collections::BTreeMap;

use rand::RngExt;
use throng::input::{ReplayOptions, gestures_by_gap};
use throng::report::{Collection, Elicitation, LearningCurve};
use throng::store::{
    ClassDefinition, ClassList, NoticeKey, Origin, Record, RecordFilter, SiteSetup, Store,
    StoreDirectory, TrainingSet, Visit, today,
};
use throng_formats::settings::Settings;
use throng_methods::gesture::BuiltInClass;
use throng_methods::gesture::elicitation::{Proposal, agreement_rate};

use crate::learning::donation;
use crate::real_symbols::{sorted_entries, stem};
use crate::support::generated_hands::make;
use crate::support::{Workdir, random, real_data, starters};

fn open(dir: &Workdir) -> Store {
    StoreDirectory::new(&dir.path("throng")).open_or_create().unwrap()
}

/// Stores the first gesture of each file of a set of real hands. `label_of` is given the number of
/// the person and the symbol that they drew. Returns false if the set is absent.
fn store_hands(
    store: &mut Store,
    set: &str,
    panel: &str,
    label_of: impl Fn(usize, &str) -> Option<String>,
) -> bool {
    let Some(hands) = real_data("hands") else { return false };
    let (mut settings, generated) = (Settings::default(), starters().recogniser);
    settings.panel.size_mm = panel.parse().ok();
    for (person, folder) in sorted_entries(&hands.join(set)).iter().enumerate() {
        let mut records = Vec::new();
        for file in sorted_entries(folder) {
            let Some(label) = label_of(person, &stem(&file)) else { continue };
            // It fails only if the class is there already.
            let _ = store.add_class(&label, &ClassDefinition::Like(BuiltInClass::Twist));
            let (mut gestures, panel) =
                gestures_by_gap(&file, ReplayOptions::default(), &settings, 2.0).unwrap();
            let setup = SiteSetup { site: set.into(), panel, is_table: false };
            let record =
                Record::new(gestures.remove(0).strokes, &label, &Visit::begin().unwrap(), &setup)
                    .unwrap();
            let record = Record { participant: Some(stem(folder)), ..record };
            records.push(
                record.screened(ClassList::of(Some(store)).unwrap().find(&label), &generated),
            );
        }
        store.insert_records(records.iter()).unwrap();
    }
    true
}

fn proposals(store: &Store, origin: Origin) -> Vec<Proposal> {
    let collection = Collection::read(Some(store), &RecordFilter::default()).unwrap();
    Elicitation::of(&collection, origin).unwrap().proposals
}

/// The share of pairs for one referent that have the same sign, and the same for different referents.
fn shares_alike(proposals: &[Proposal]) -> [f64; 2] {
    let mut counts = [[0.0; 2]; 2];
    for (index, one) in proposals.iter().enumerate() {
        for other in &proposals[..index] {
            counts[usize::from(one.referent != other.referent)]
                [usize::from(one.sign.is_some() && one.sign == other.sign)] += 1.0;
        }
    }
    counts.map(|[unlike, alike]| alike / (unlike + alike))
}

#[test]
fn signs_are_the_symbols_that_real_people_were_asked_to_draw() {
    for (set, panel, least) in
        [("sighted", "135x216", 0.9), ("low-vision", "135x216", 0.55), ("mmg", "80x60", 0.85)]
    {
        let dir = Workdir::new();
        let mut store = open(&dir);
        if !store_hands(&mut store, set, panel, |_, symbol| Some(symbol.into())) {
            return;
        }
        let proposals = proposals(&store, Origin::Imported);
        let [same, different] = shares_alike(&proposals);
        println!(
            "{set}: {same:.3} of pairs of one symbol are one sign, and {different:.4} of other pairs"
        );
        assert!(same > least && different < 0.02, "{set}");
    }
}

#[test]
fn a_known_split_of_real_people_gives_the_known_rate() {
    let dir = Workdir::new();
    let mut store = open(&dir);
    let label_of = |person: usize, symbol: &str| {
        (symbol == if person < 9 { "letter-m" } else { "circle" }).then(|| "motion".into())
    };
    if store_hands(&mut store, "sighted", "135x216", label_of) {
        // Nine people and four: 36 + 6 of the 78 pairs agree.
        let rate = agreement_rate(&proposals(&store, Origin::Imported)).unwrap();
        assert!((rate.value - 42.0 / 78.0).abs() < 1e-9, "{rate:?}");
    }
}

#[test]
fn the_learning_curve_rises_with_real_donors_and_not_with_random_labels() {
    let curve = |is_shuffled: bool| {
        let dir = Workdir::new();
        let mut store = open(&dir);
        let label_of = |person: usize, symbol: &str| {
            let lot = crc32fast::hash(format!("{person}{symbol}").as_bytes()) / 7 % 16;
            Some(if is_shuffled { format!("lot-{lot}") } else { symbol.into() })
        };
        store_hands(&mut store, "low-vision", "135x216", label_of).then(|| {
            let collection = Collection::read(Some(&store), &RecordFilter::default()).unwrap();
            let mut training_set = TrainingSet::new(starters().recogniser);
            let curve = LearningCurve::measure(&collection, Origin::Imported, &mut training_set)
                .unwrap()
                .unwrap();
            curve.0.iter().map(|point| (point.donors, point.accuracy)).collect::<BTreeMap<_, _>>()
        })
    };
    let Some((real, shuffled)) = curve(false).zip(curve(true)) else { return };
    println!("{real:?}, and with random labels {shuffled:?}");
    assert!(real[&0] == 0.0 && real[&1] > 0.3 && real[&10] > real[&1] && real[&10] > 0.6);
    assert!(shuffled.values().all(|&accuracy| accuracy < 0.2));
}

/// Generated visitors, who each answer three motions. At the site `north`, half of them answer a
/// twist with a spread. Everyone else makes the gesture of the motion.
fn store_generated_visitors(store: &mut Store, visitors: u64) {
    let random = &mut random(0);
    for batch in (0..visitors).step_by(1000) {
        let mut records = Vec::new();
        for visitor in batch..visitors.min(batch + 1000) {
            let (visit, site) = (Visit::begin().unwrap(), ["north", "south"][visitor as usize % 2]);
            let days_ago = jiff::Span::new().days(random.random_range(0..200));
            let age = ["Under 13", "13 to 17", "18 or over"][random.random_range(0..3)];
            let language = ["en", "de"][random.random_range(0..2)].to_owned();
            for (turn, class) in (0..).zip([
                BuiltInClass::Twist,
                BuiltInClass::Translate,
                BuiltInClass::ALL[visitor as usize / 4 % 10],
            ]) {
                let made = if class == BuiltInClass::Twist && visitor % 4 == 0 {
                    "expand"
                } else {
                    class.label()
                };
                let mut record =
                    donation(&make(made, 3 * visitor + turn, None).touches, class, &visit);
                record.date = today() - days_ago;
                record.setup =
                    SiteSetup { site: site.into(), is_table: visitor % 3 == 0, ..record.setup };
                record.notice =
                    Some(NoticeKey { version: "generated".into(), language: language.clone() });
                record.answers.insert("age".into(), age.into());
                records.push(record);
            }
        }
        store.insert_records(records.iter()).unwrap();
    }
}

#[test]
fn groups_that_differ_are_told_apart_also_beyond_the_gestures_that_are_clustered() {
    let dir = Workdir::new();
    let mut store = open(&dir);
    store_generated_visitors(&mut store, crate::support::sample(200, 800));
    let rate = |site: &str| {
        let filter = RecordFilter { sites: vec![site.into()], ..RecordFilter::default() };
        let collection = Collection::read(Some(&store), &filter).unwrap();
        let study = Elicitation::of(&collection, Origin::Donated).unwrap();
        agreement_rate(
            &study.of_referent(study.labels.iter().position(|label| *label == "twist").unwrap()),
        )
        .unwrap()
    };
    let (north, south) = (rate("north"), rate("south"));
    let all = proposals(&store, Origin::Donated);
    let [same, different] = shares_alike(&all);
    println!("{north:?}, {south:?}; {same:.3} and {different:.3} of {} proposals", all.len());
    assert!((0.4..0.55).contains(&north.value) && south.value > 0.85 && north.high < south.low);
    assert!(same > 0.6 && different < 0.1);
    let page = dir.succeeds("gestures report --label twist");
    for heading in [
        "By site",
        "By mount",
        "By language",
        "By answer to “age”",
        "Map of the gestures",
        "Learning curve",
    ] {
        assert!(page.contains(heading), "{heading}");
    }
}

#[test]
#[ignore = "writes a store of 100,000 generated gestures to look at, into target/tmp"]
fn large_collection() {
    let folder = format!("{}/large-collection", env!("CARGO_TARGET_TMPDIR"));
    let _ = std::fs::remove_dir_all(&folder);
    store_generated_visitors(
        &mut StoreDirectory::new(folder.as_ref()).open_or_create().unwrap(),
        33_334,
    );
}
