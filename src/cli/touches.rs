//! `throng touches decode` and `record`: print a recording of touches, or make one from the live
//! panel.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use anyhow::{Context, bail};
use clap::{Args, Subcommand};
use crossbeam_channel::select;
use throng_formats::evemu::{self, DeviceDescription, KernelEvent};
use throng_formats::text::FileError;
use throng_formats::{output, touch_log};
use throng_methods::touch::{Phase, Touch};

use super::options::{InputOptions, seconds};
use crate::input::{EventObserver, InputSources, InputThread};
use crate::kiosk;

#[derive(Subcommand)]
pub enum Touches {
    /// Print an evemu recording or a touch log as a touch log
    Decode(Decode),
    /// Record the live panel for replay, until Ctrl-C
    Record(RecordCommand),
}

#[derive(Args)]
pub struct Decode {
    /// An evemu recording or a touch log
    touches: PathBuf,
    /// Skip clean-up and calibration
    #[arg(long)]
    raw: bool,
    /// Include palms and objects, and add the column width_mm
    #[arg(long, conflicts_with = "raw")]
    palms: bool,
    #[command(flatten)]
    input: InputOptions,
}

#[derive(Args)]
#[command(mut_arg("any_device", |flag| flag.hide(true)))]
pub struct RecordCommand {
    /// A new file. One that ends in .csv gets a cleaned touch log; any other, the panel's own
    /// events as an evemu recording
    out: PathBuf,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    exit_after: Option<f64>,
    /// In a touch log, include palms and objects, and add the column width_mm
    #[arg(long)]
    palms: bool,
    #[command(flatten)]
    input: InputOptions,
}

impl Touches {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Decode(decode) => decode.run(),
            Self::Record(record) => record.run(),
        }
    }
}

/// Writes a touch log, with palms or without.
#[derive(Clone, Copy)]
struct LogColumns {
    /// If palms are included, the width above which a contact is one.
    palm_mm: Option<f32>,
}

impl LogColumns {
    fn write_header(self, out: &mut impl Write) -> io::Result<()> {
        touch_log::write_header(out, self.palm_mm.is_some())
    }

    fn write(self, out: &mut impl Write, touch: &Touch) -> io::Result<()> {
        match (touch.palm, self.palm_mm) {
            (Some(_), None) => Ok(()),
            // A log has only discs. A narrow forearm is widened, so that it is read back as a palm.
            (Some(shape), Some(least)) => {
                touch_log::write(out, touch, Some(shape.width_mm.max(least + 0.1)))
            }
            (None, palm_mm) => touch_log::write(out, touch, palm_mm.map(|_| 0.0)),
        }
    }
}

impl Decode {
    fn run(self) -> anyhow::Result<()> {
        let settings = self.input.settings()?;
        let replay = self.input.replay(&self.touches, self.raw, &settings)?;
        let replay = if self.palms { replay } else { replay.without_palms() };
        let columns = LogColumns { palm_mm: self.palms.then_some(settings.cleanup.palm_mm) };
        let mut out = BufWriter::new(io::stdout().lock());
        columns.write_header(&mut out)?;
        replay.touches.iter().try_for_each(|touch| columns.write(&mut out, touch))?;
        Ok(out.flush()?)
    }
}

impl RecordCommand {
    /// How long a panel has to appear before recording is given up.
    const PANEL_TIMEOUT: Duration = Duration::from_secs(3);

    fn run(self) -> anyhow::Result<()> {
        let settings = self.input.settings()?;
        if self.out.metadata().is_ok_and(|file| file.len() > 0) {
            bail!(FileError::whole_file(
                self.out.display(),
                "it exists already, and a recording cannot be made again; name a new file"
            ));
        }
        output::check(&[&self.out])?;
        let stop = kiosk::stop_signal()?;
        let (sender, touches) = crossbeam_channel::bounded(kiosk::TOUCH_QUEUE);
        let (event_sender, events) = crossbeam_channel::unbounded();
        let observer: EventObserver = Box::new(move |device, events| {
            let _ = event_sender.send((device.clone(), events.to_vec()));
        });
        let input = InputThread::spawn(
            &settings,
            InputSources { observer: Some(observer), ..InputSources::default() },
            sender,
        )?;
        let started = Instant::now();
        // A TUIO tracker has no kernel events, and so only a touch log can hold it.
        let tracker =
            settings.panel.tuio.filter(|_| is_touch_log(&self.out)).map(|_| Default::default());
        let (device, first) = tracker
            .or_else(|| events.recv_timeout(Self::PANEL_TIMEOUT).ok())
            .context("found no touch panel to record")?;

        let failed = |error| FileError::unwritable(self.out.display(), error);
        let columns = LogColumns { palm_mm: self.palms.then_some(settings.cleanup.palm_mm) };
        let mut recorder = TouchRecorder::create(&self.out, device, columns).map_err(failed)?;
        recorder.record_events(&recorder.device.clone(), &first).map_err(failed)?;
        tracing::info!("recording to {}; Ctrl-C stops", self.out.display());
        while !stop.load(Ordering::Relaxed)
            && self.exit_after.is_none_or(|limit| started.elapsed().as_secs_f64() < limit)
        {
            let written = select! {
                recv(touches) -> touch => recorder.record_touch(touch?),
                recv(events) -> batch => batch.map(|(device, events)| recorder.record_events(&device, &events))?,
                default(Duration::from_millis(50)) => recorder.out.flush(),
            };
            written.map_err(failed)?;
        }
        drop(input);
        for (device, events) in events {
            recorder.record_events(&device, &events).map_err(failed)?;
        }
        for touch in touches {
            recorder.record_touch(touch).map_err(failed)?;
        }
        recorder.out.flush().map_err(failed)?;
        tracing::info!("recorded {} contacts", recorder.contacts);
        Ok(())
    }
}

fn is_touch_log(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"))
}

/// Writes either cleaned touches as a touch log, or the kernel's events as an evemu recording.
struct TouchRecorder {
    out: BufWriter<File>,
    is_touch_log: bool,
    columns: LogColumns,
    /// An evemu recording holds one device: the first that was found.
    device: DeviceDescription,
    /// The time of the latest touch, in seconds.
    time: f64,
    /// How many fingers have landed.
    contacts: usize,
}

impl TouchRecorder {
    fn create(path: &Path, device: DeviceDescription, columns: LogColumns) -> io::Result<Self> {
        let is_touch_log = is_touch_log(path);
        let mut out = BufWriter::new(File::create(path)?);
        if is_touch_log {
            columns.write_header(&mut out)
        } else {
            evemu::write_description(&mut out, &device)
        }?;
        Ok(Self { out, is_touch_log, columns, device, time: 0.0, contacts: 0 })
    }

    fn record_touch(&mut self, touch: Touch) -> io::Result<()> {
        self.contacts += usize::from(touch.phase == Phase::Down && touch.is_finger());
        // Clean-up holds some touches back, and a log's times must not go backwards.
        self.time = self.time.max(touch.time);
        if self.is_touch_log {
            self.columns.write(&mut self.out, &Touch { time: self.time, ..touch })
        } else {
            Ok(())
        }
    }

    fn record_events(
        &mut self,
        device: &DeviceDescription,
        events: &[KernelEvent],
    ) -> io::Result<()> {
        if self.is_touch_log || *device != self.device {
            return Ok(());
        }
        events.iter().try_for_each(|event| evemu::write_event(&mut self.out, event))
    }
}
