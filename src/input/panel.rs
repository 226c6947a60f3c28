//! One open, grabbed evdev device, as a stream of events with no holes in it.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;
use std::time::UNIX_EPOCH;

use evdev::raw_stream::RawDevice;
use rustix::fs::{Mode, OFlags};

use super::codes::*;
use super::device::{Protocol, Surface};
use super::ioctl;
use throng_formats::evemu::{Axis, Description, Event};

/// Seconds since it was started, on the clock that stamps the kernel's events.
#[derive(Clone, Copy)]
pub struct Clock(f64);

impl Clock {
    pub fn start() -> Self {
        Self(Self(0.0).now())
    }

    pub fn now(self) -> f64 {
        let now = rustix::time::clock_gettime(rustix::time::ClockId::Monotonic);
        now.tv_sec as f64 + now.tv_nsec as f64 * 1e-9 - self.0
    }
}

/// An input device that has been opened to see what it is.
pub struct Candidate {
    device: RawDevice,
    pub description: Description,
}

impl Candidate {
    pub fn open(path: &Path) -> io::Result<Self> {
        let flags = OFlags::RDONLY | OFlags::NONBLOCK | OFlags::CLOEXEC;
        let device = RawDevice::from_fd(rustix::fs::open(path, flags, Mode::empty())?)?;
        let id = device.input_id();
        let keys = device.supported_keys().into_iter().flatten().map(|key| (KEY, key.0));
        let relative =
            device.supported_relative_axes().into_iter().flatten().map(|axis| (REL, axis.0));
        let mut description = Description {
            name: device.name().unwrap_or("unnamed").to_owned(),
            id: [id.bus_type().0, id.vendor(), id.product(), id.version()],
            properties: device.properties().iter().map(|property| property.0).collect(),
            codes: keys.chain(relative).collect(),
            ..Description::default()
        };
        if device.supported_absolute_axes().is_some() {
            for (code, info) in device.get_absinfo()? {
                let axis = Axis {
                    min: info.minimum(),
                    max: info.maximum(),
                    resolution: info.resolution(),
                };
                description.axes.insert(code.0, axis);
                description.codes.insert((ABS, code.0));
            }
        }
        Ok(Self { device, description })
    }

    /// Takes the device from the compositor, so that no finger arrives twice.
    pub fn grab(mut self, surface: Surface) -> io::Result<Panel> {
        self.device.grab()?;
        ioctl::use_monotonic_clock(self.device.as_fd())?;
        Ok(Panel { device: self.device, description: self.description, surface, synced: false })
    }
}

pub struct Panel {
    device: RawDevice,
    pub description: Description,
    pub surface: Surface,
    /// False until the slots have been read once: fingers may be down already.
    synced: bool,
}

impl Panel {
    pub fn fd(&self) -> BorrowedFd<'_> {
        self.device.as_fd()
    }

    /// Appends the waiting events. Where the kernel dropped some, a frame with the device's
    /// whole state stands in for them, and the result is true. An error means that it is gone.
    pub fn read(&mut self, clock: Clock, out: &mut Vec<Event>) -> io::Result<bool> {
        let mut dropped = false;
        loop {
            let events = match self.device.fetch_events() {
                Ok(events) => events,
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => break,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(error),
            };
            for event in events {
                let (kind, code) = (event.event_type().0, event.code());
                dropped |= (kind, code) == (SYN, SYN_DROPPED);
                if self.synced && !dropped {
                    let stamp = event.timestamp().duration_since(UNIX_EPOCH).unwrap_or_default();
                    let time = (stamp.as_secs_f64() - clock.0).max(0.0);
                    out.push(Event { time, kind, code, value: event.value() });
                }
            }
        }
        if dropped || !self.synced {
            self.describe_state(clock.now(), out)?;
        }
        Ok(std::mem::replace(&mut self.synced, true) && dropped)
    }

    fn describe_state(&self, time: f64, out: &mut Vec<Event>) -> io::Result<()> {
        let mut push = |kind, code, value| out.push(Event { time, kind, code, value });
        let has = |code: &u16| self.description.axes.contains_key(code);
        if let Protocol::Slots(slots) = self.surface.protocol {
            let axes = [MT_ID, MT_X, MT_Y, MT_MAJOR, MT_TOOL].into_iter().filter(has);
            let values: Vec<(u16, Vec<i32>)> = axes
                .map(|code| Ok((code, ioctl::slot_values(self.fd(), code, slots)?)))
                .collect::<io::Result<_>>()?;
            for slot in 0..slots {
                push(ABS, MT_SLOT, slot as i32);
                values.iter().for_each(|(code, values)| push(ABS, *code, values[slot]));
            }
        }
        let axes = self.device.get_abs_state()?;
        for code in [MT_SLOT, X, Y].into_iter().filter(has) {
            push(ABS, code, axes[usize::from(code)].value);
        }
        if let Some(key) = self.surface.touch_key {
            push(KEY, key, self.device.get_key_state()?.contains(evdev::KeyCode(key)).into());
        }
        push(SYN, SYN_REPORT, 0);
        Ok(())
    }
}
