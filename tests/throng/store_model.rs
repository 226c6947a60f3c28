//! Three kiosks and a shared folder, under random commands, damage and kills, against a plain model.
//!
//! `THRONG_KILLS=10000 cargo test --test throng store_model -- --nocapture` makes a long run of it.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Stdio;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use glam::Vec2;
use rand::RngExt;
use rand::seq::IteratorRandom;
use rand_pcg::Pcg32;
use throng::kiosk::{StoreJob, StoreWorker};
use throng::store::{Record, StoreDirectory};
use throng_exhibit::{Donation, Response, Submission, Terms};
use throng_methods::gesture::{BuiltInClass, Prompt, split_into_gestures};
use throng_methods::touch::{PanelSize, Phase, Touch};

use crate::store::all_bytes;
use crate::store_promises::{has_trace_of, records};
use crate::support::{Running, Workdir, log_of, random, sample};

const PLACES: [&str; 4] = ["a", "b", "c", "pool"];
const POOL: usize = 3;
const STEPS: u32 = 60;

/// A gesture is known by a number, which its first point spells.
type Gestures = BTreeSet<u32>;

#[derive(Clone, Default)]
struct Place {
    holds: Gestures,
    withdrawn: Gestures,
    backed_up: Gestures,
}

#[derive(Clone, Default)]
struct Model([Place; 4]);

#[derive(Debug)]
enum Change {
    Add(Gestures),
    Withdraw(Gestures),
    BackUp,
    TakeBackups,
    /// From another kiosk.
    Merge(usize),
    Sync,
    SyncWithdrawals,
    Nothing,
}

impl Model {
    /// A command that was killed may have done either half of its work without the other.
    fn apply(&mut self, at: usize, change: &Change, moves_gestures: bool, moves_withdrawals: bool) {
        let mut pass = |from: usize, to: usize, with_gestures: bool| {
            let source = self.0[from].clone();
            if moves_withdrawals {
                self.0[to].withdrawn.extend(&source.withdrawn);
            }
            if moves_gestures && with_gestures {
                self.0[to].holds.extend(&source.holds - &source.withdrawn);
            }
        };
        match change {
            &Change::Merge(from) => pass(from, at, true),
            Change::Sync | Change::SyncWithdrawals => {
                pass(POOL, at, matches!(change, Change::Sync));
                pass(at, POOL, matches!(change, Change::Sync));
            }
            _ => {}
        }
        let Place { holds, withdrawn, backed_up } = &mut self.0[at];
        match change {
            Change::Add(gestures) if moves_gestures => holds.extend(gestures),
            Change::Withdraw(gestures) if moves_withdrawals => withdrawn.extend(gestures),
            Change::BackUp if moves_gestures => backed_up.extend(&*holds),
            Change::TakeBackups if moves_gestures => holds.extend(&*backed_up),
            _ => {}
        }
    }

    fn expected(&self, at: usize) -> Gestures {
        &self.0[at].holds - &self.0[at].withdrawn
    }
}

#[derive(Default)]
struct Totals {
    commands: AtomicU32,
    kills: AtomicU32,
    /// Kills that left a journal, and so fell within a transaction.
    torn: AtomicU32,
    damages: AtomicU32,
    withdrawn: AtomicU32,
}

struct Trial<'a> {
    dir: Workdir,
    random: Pcg32,
    /// What each place must hold at least, and may hold at most. Without kills they are the same.
    least: Model,
    most: Model,
    /// Every gesture that has been seen in a store, and the others of its visit.
    seen: BTreeMap<u32, Record>,
    visits: Vec<Gestures>,
    /// For each kiosk, the recordings that it has erased, and what a copy of its store held.
    erased_recordings: [Vec<u32>; 3],
    copies: [Option<[Gestures; 2]>; 3],
    durations: BTreeMap<String, Duration>,
    log: Vec<String>,
    totals: &'a Totals,
}

fn number(record: &Record) -> u32 {
    (record.strokes[0][0].position.x / 1.21).round() as u32
}

impl Trial<'_> {
    /// Some gestures fit on a page of the store, and some need several.
    fn new_touches(&mut self, count: u32) -> (Gestures, Vec<Touch>) {
        let first = 1 + self.visits.iter().flatten().max().unwrap_or(&0);
        let mut touches = Vec::new();
        for number in first..first + count {
            let points = [8, 40, 800][self.random.random_range(0..3)];
            for point in 0..points {
                let angle = 0.2 * point as f32;
                let sway =
                    Vec2::new(1.0 - angle.cos(), angle.sin()) * self.random.random_range(0.1..0.11);
                touches.push(Touch {
                    time: 20.0 * f64::from(number - first) + 0.01 * f64::from(point),
                    id: number.into(),
                    phase: [Phase::Down, Phase::Move, Phase::Up]
                        [usize::from(point > 0) + usize::from(point == points - 1)],
                    position: Vec2::new(
                        number as f32 / 1000.0,
                        self.random.random_range(0.5..0.51),
                    ) + sway,
                    palm: None,
                });
            }
        }
        self.visits.push((first..first + count).collect());
        ((first..first + count).collect(), touches)
    }

    /// Runs a command, and kills it at a random moment if `may_kill`. Returns whether it finished.
    fn run(&mut self, at: usize, command: &str, change: Change, may_kill: bool) -> bool {
        let (name, call) = (
            command.split(' ').next().unwrap(),
            format!("gestures {command} --data {}", PLACES[at]),
        );
        let errors = std::fs::File::create(self.dir.path("errors")).unwrap();
        let started = Instant::now();
        let mut child =
            Running(self.dir.command(&call).stdout(Stdio::null()).stderr(errors).spawn().unwrap());
        if let Some(usual) = self.durations.get(name).filter(|_| may_kill) {
            std::thread::sleep(usual.mul_f32(self.random.random_range(0.15..1.0)));
            child.0.kill().unwrap();
        }
        let status = child.0.wait().unwrap().code();
        self.log.push(format!("{call}: {status:?}, {change:?}"));
        self.totals.commands.fetch_add(1, Ordering::Relaxed);
        let is_done = status.is_some();
        if is_done {
            let errors = self.dir.read("errors");
            let is_unknown_code = errors.contains("no merge will bring it in");
            assert!(status == Some(0) || status == Some(1) && is_unknown_code, "{errors}");
            self.durations.insert(name.into(), started.elapsed());
        } else {
            let is_torn = self.dir.path(PLACES[at]).join("gestures.sqlite-journal").exists();
            self.totals.kills.fetch_add(1, Ordering::Relaxed);
            self.totals.torn.fetch_add(is_torn.into(), Ordering::Relaxed);
        }
        self.least.apply(at, &change, is_done, true);
        self.most.apply(at, &change, true, is_done);
        if is_done {
            self.check_holdings(at);
        }
        if is_done && name != "import" {
            self.check_erasure(at);
        }
        if is_done && name == "sync" {
            self.check_erasure(POOL);
        }
        is_done
    }

    fn check_holdings(&mut self, at: usize) -> Gestures {
        let records = records(&self.dir, PLACES[at]);
        let held: Gestures = records.iter().map(number).collect();
        assert_eq!(held.len(), records.len(), "a gesture is stored twice");
        let (lost, unexpected) =
            (&self.least.expected(at) - &held, &held - &self.most.expected(at));
        assert!(
            lost.is_empty() && unexpected.is_empty(),
            "{}: lost {lost:?}, but holds {unexpected:?}",
            PLACES[at]
        );
        for record in records {
            assert_eq!(self.seen.entry(number(&record)).or_insert(record.clone()), &record);
        }
        held
    }

    fn check_erasure(&self, at: usize) {
        let withdrawn = self.most.0[at].withdrawn.iter().filter_map(|number| self.seen.get(number));
        let folder = self.dir.path(PLACES[at]);
        let has_trace = |path: &std::path::PathBuf| has_trace_of(path, withdrawn.clone());
        let entries = || folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
        assert!(
            !has_trace(&folder),
            "withdrawn bytes are in {:?}",
            entries().filter(has_trace).collect::<Vec<_>>()
        );
    }

    fn import(&mut self, at: usize, may_kill: bool) {
        let count = self.random.random_range(1..5);
        let (gestures, touches) = self.new_touches(count);
        let file = format!("{}.csv", gestures.first().unwrap());
        self.dir.write(&file, log_of(&touches));
        let command = format!("import {file} --label twist");
        self.run(at, &command, Change::Add(gestures.clone()), may_kill);
        if self.random.random_bool(0.3) {
            self.run(at, &command, Change::Add(gestures), false);
        }
    }

    fn donate(&mut self, at: usize) {
        let (gestures, touches) = self.new_touches(1);
        let donation = Donation {
            strokes: split_into_gestures(&touches, PanelSize::DEFAULT).remove(0).strokes,
            label: "twist".into(),
            prompt: Prompt::draw(&BuiltInClass::Twist.into(), 0, &mut self.random),
            panel: PanelSize::DEFAULT,
            is_table: false,
            begins_visit: true,
            answers: BTreeMap::new(),
            terms: Terms { retention_days: 9, ..Terms::default() }.into(),
        };
        let mut worker =
            StoreWorker::new(StoreDirectory::new(&self.dir.path(PLACES[at])), Default::default());
        let answer = worker.run(StoreJob::Save(Submission::Gesture(donation.into())));
        assert!(matches!(answer, Some(Response::Saved(Some(_)))));
        self.log.push(format!("{} is donated {gestures:?}", PLACES[at]));
        for model in [&mut self.least, &mut self.most] {
            model.apply(at, &Change::Add(gestures.clone()), true, true);
        }
        self.check_holdings(at);
    }

    /// Withdraws a gesture or its visit, at a kiosk that may never have seen it.
    fn withdraw(&mut self, at: usize, may_kill: bool) {
        let Some((&number, record)) = self.seen.iter().choose(&mut self.random) else { return };
        let visit = self.visits.iter().find(|visit| visit.contains(&number)).unwrap().clone();
        let (key, gestures) = match self.random.random_bool(0.7) {
            true => (record.visit.code.clone(), visit.clone()),
            false => (record.id.clone(), [number].into()),
        };
        let erases_recording = record.recording.is_some()
            && gestures == visit
            && self.least.expected(at).is_superset(&visit);
        self.totals.withdrawn.fetch_add(gestures.len() as u32, Ordering::Relaxed);
        if self.run(at, &format!("withdraw {key}"), Change::Withdraw(gestures), may_kill)
            && erases_recording
        {
            self.erased_recordings[at].extend(visit.first());
        }
    }

    /// The store is damaged or lost, and repaired. Only what was backed up is sure to survive.
    fn damage(&mut self, at: usize) {
        self.check_holdings(at);
        let path = self.dir.path(PLACES[at]).join("gestures.sqlite");
        let mut bytes = all_bytes(&path);
        let page = 4096 * self.random.random_range(0..bytes.len() / 4096);
        match self.random.random_range(0..3) {
            0 => bytes[page..page + 4096].fill(0),
            1 => bytes.truncate(page.max(50)),
            _ => bytes[..100].fill(0),
        }
        std::fs::write(path, &bytes).unwrap();
        self.log.push(format!("{} is damaged at {page} of {}", PLACES[at], bytes.len()));
        self.totals.damages.fetch_add(1, Ordering::Relaxed);
        // Damage to a part that is not in use calls for no recovery, and so brings back no backup.
        let least = &mut self.least.0[at];
        least.holds = &least.holds & &least.backed_up;
        // A recovery that is taken up again also reads the stores that were set aside earlier.
        let most = &mut self.most.0[at];
        most.backed_up.extend(&most.holds);
        most.holds.extend(&most.backed_up);
        let mut tries = 0..3;
        while !self.run(at, "repair", Change::Nothing, tries.next().is_some()) {}
    }

    /// Someone copies the store aside, or puts their earlier copy back.
    fn copy_or_restore(&mut self, at: usize) {
        self.check_holdings(at);
        let (store, copy) = (format!("{}/gestures.sqlite", PLACES[at]), format!("copy-{at}"));
        let Some([least, most]) = self.copies[at].take() else {
            self.dir.copy(&store, &copy);
            self.copies[at] = Some([&self.least, &self.most].map(|model| model.expected(at)));
            return;
        };
        self.dir.copy(&copy, &store);
        self.log.push(format!("{} is put back", PLACES[at]));
        (self.least.0[at].holds, self.most.0[at].holds) = (least, most);
        self.run(at, "backup --keep 1", Change::BackUp, false);
    }

    fn merge_backups(&mut self, at: usize, may_kill: bool) {
        let entries = self.dir.path(PLACES[at]).join("backups").read_dir().into_iter().flatten();
        let paths = entries.map(|entry| entry.unwrap().path().display().to_string());
        let backups: Vec<String> = paths.filter(|path| path.ends_with(".sqlite")).collect();
        if !backups.is_empty() {
            self.run(at, &format!("merge {}", backups.join(" ")), Change::TakeBackups, may_kill);
        }
    }

    fn step(&mut self) {
        let (at, may_kill) = (self.random.random_range(0..3), self.random.random_bool(0.65));
        let other = (at + self.random.random_range(1..3)) % 3;
        match self.random.random_range(0..24) {
            0..4 => self.import(at, may_kill),
            4..6 => self.donate(at),
            6..10 => self.withdraw(at, may_kill),
            10..13 => drop(self.run(at, "backup --keep 1", Change::BackUp, may_kill)),
            13..15 => drop(self.run(
                at,
                &format!("merge {}", PLACES[other]),
                Change::Merge(other),
                may_kill,
            )),
            15..19 => drop(self.run(at, "sync pool", Change::Sync, may_kill)),
            19 => drop(self.run(
                at,
                "sync pool --withdrawals-only",
                Change::SyncWithdrawals,
                may_kill,
            )),
            20 => self.damage(at),
            21 => self.copy_or_restore(at),
            22 => self.merge_backups(at, may_kill),
            _ => {
                if let Some(first) = self.erased_recordings[at].iter().choose(&mut self.random) {
                    self.run(
                        at,
                        &format!("import {first}.csv --label twist"),
                        Change::Nothing,
                        may_kill,
                    );
                }
            }
        }
    }

    fn play(&mut self) {
        for (at, kiosk) in PLACES[..POOL].iter().enumerate() {
            // A small starter set lets each import get to its writing sooner.
            std::fs::create_dir(self.dir.path(kiosk)).unwrap();
            self.dir.succeeds(&format!(
                "gestures generate --each 1 --out {kiosk}/starter-gestures.ron"
            ));
            self.import(at, false);
        }
        (0..STEPS).for_each(|_| self.step());
        for at in [0, 1, 2, 0, 1] {
            self.run(at, "sync pool", Change::Sync, false);
        }
        let held = [0, 1, 2].map(|at| self.check_holdings(at));
        assert!(held[0] == held[1] && held[1] == held[2], "{held:?}");
    }
}

impl Drop for Trial<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", self.log.join("\n"));
        }
    }
}

#[test]
fn nothing_acknowledged_is_lost_and_no_withdrawn_byte_is_left() {
    let wanted =
        std::env::var("THRONG_KILLS").map_or(sample(20, 150), |kills| kills.parse().unwrap());
    let (totals, seeds) = (Totals::default(), AtomicU64::new(0));
    let work = || {
        let mut durations = BTreeMap::new();
        while totals.kills.load(Ordering::Relaxed) < wanted {
            let seed = seeds.fetch_add(1, Ordering::Relaxed);
            let mut trial = Trial {
                dir: Workdir::new(),
                random: random(seed),
                least: Model::default(),
                most: Model::default(),
                seen: BTreeMap::new(),
                visits: Vec::new(),
                erased_recordings: Default::default(),
                copies: Default::default(),
                durations,
                log: vec![format!("seed {seed}")],
                totals: &totals,
            };
            trial.play();
            durations = std::mem::take(&mut trial.durations);
        }
    };
    std::thread::scope(|scope| {
        scope.spawn(work);
        work();
    });
    let Totals { commands, kills, torn, damages, withdrawn } = &totals;
    println!(
        "{seeds:?} trials, {commands:?} commands, {kills:?} kills ({torn:?} within a transaction), \
         {damages:?} damaged stores, {withdrawn:?} gestures withdrawn"
    );
}
