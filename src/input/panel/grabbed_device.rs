//! Opens and grabs an evdev device, and reads its events. Events that the kernel drops are made
//! good from the state of the device.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;
use std::time::UNIX_EPOCH;

use evdev::raw_stream::RawDevice;
use rustix::fs::{Mode, OFlags};
use throng_formats::evemu::{AxisRange, DeviceDescription, DeviceId, EventCode, KernelEvent};

use super::capabilities::{Protocol, TouchCapabilities};
use super::codes::*;
use super::ioctl;
use crate::input::clock::InputClock;

/// An input device that has been opened to see what it is, but not grabbed.
pub struct OpenedDevice {
    device: RawDevice,
    pub description: DeviceDescription,
}

impl OpenedDevice {
    pub fn open(path: &Path) -> io::Result<Self> {
        let flags = OFlags::RDONLY | OFlags::NONBLOCK | OFlags::CLOEXEC;
        let device = RawDevice::from_fd(rustix::fs::open(path, flags, Mode::empty())?)?;
        let id = device.input_id();
        let keys = device
            .supported_keys()
            .into_iter()
            .flatten()
            .map(|key| EventCode { kind: KEY, code: key.0 });
        let relative = device
            .supported_relative_axes()
            .into_iter()
            .flatten()
            .map(|axis| EventCode { kind: REL, code: axis.0 });
        let mut description = DeviceDescription {
            name: device.name().unwrap_or("unnamed").to_owned(),
            id: DeviceId {
                bus: id.bus_type().0,
                vendor: id.vendor(),
                product: id.product(),
                version: id.version(),
            },
            properties: device.properties().iter().map(|property| property.0).collect(),
            codes: keys.chain(relative).collect(),
            ..DeviceDescription::default()
        };
        if device.supported_absolute_axes().is_some() {
            for (code, info) in device.get_absinfo()? {
                let axis = AxisRange {
                    min: info.minimum(),
                    max: info.maximum(),
                    resolution: info.resolution(),
                };
                description.axes.insert(code.0, axis);
                description.codes.insert(EventCode { kind: ABS, code: code.0 });
            }
        }
        Ok(Self { device, description })
    }

    /// Takes the device from the compositor, so that no finger arrives twice.
    pub fn grab(mut self, capabilities: TouchCapabilities) -> io::Result<Panel> {
        self.device.grab()?;
        ioctl::use_monotonic_clock(self.device.as_fd())?;
        Ok(Panel {
            device: self.device,
            description: self.description,
            capabilities,
            has_read_state: false,
        })
    }
}

/// A touchscreen that has been grabbed, so that its events reach only this program.
pub struct Panel {
    device: RawDevice,
    pub description: DeviceDescription,
    pub capabilities: TouchCapabilities,
    /// False until the slots have been read once. Fingers may be down before the device is opened.
    has_read_state: bool,
}

impl Panel {
    pub fn fd(&self) -> BorrowedFd<'_> {
        self.device.as_fd()
    }

    /// Appends the waiting events to `out`. On the first read, and after the kernel has dropped
    /// events, a frame with the device's whole state stands in for them.
    ///
    /// Returns true if events were dropped since an earlier read. An error means that the device
    /// has gone.
    pub fn read(&mut self, clock: InputClock, out: &mut Vec<KernelEvent>) -> io::Result<bool> {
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
                if self.has_read_state && !dropped {
                    let stamp = event.timestamp().duration_since(UNIX_EPOCH).unwrap_or_default();
                    let time = clock.time_of(stamp);
                    out.push(KernelEvent { time, kind, code, value: event.value() });
                }
            }
        }
        if dropped || !self.has_read_state {
            self.append_current_state(clock.now(), out)?;
        }
        let has_overflowed = self.has_read_state && dropped;
        self.has_read_state = true;
        Ok(has_overflowed)
    }

    /// Asks the device for its state, and appends the frame of events that would produce it.
    fn append_current_state(&self, time: f64, out: &mut Vec<KernelEvent>) -> io::Result<()> {
        let mut push = |kind, code, value| out.push(KernelEvent { time, kind, code, value });
        let has = |code: &u16| self.description.axes.contains_key(code);
        if let Protocol::B { slots } = self.capabilities.protocol {
            let axes = [MT_ID, MT_X, MT_Y, MT_MAJOR, MT_MINOR, MT_ORIENTATION, MT_TOOL]
                .into_iter()
                .filter(has);
            let values: Vec<(u16, Vec<i32>)> = axes
                .map(|code| Ok((code, ioctl::slot_values(self.fd(), code, slots)?)))
                .collect::<io::Result<_>>()?;
            for slot in 0..slots {
                push(ABS, MT_SLOT, slot as i32);
                for (code, values) in &values {
                    push(ABS, *code, values[slot]);
                }
            }
        }
        let axes = self.device.get_abs_state()?;
        for code in [MT_SLOT, X, Y].into_iter().filter(has) {
            push(ABS, code, axes[usize::from(code)].value);
        }
        if let Some(key) = self.capabilities.touch_key {
            push(KEY, key, self.device.get_key_state()?.contains(evdev::KeyCode(key)).into());
        }
        push(SYN, SYN_REPORT, 0);
        Ok(())
    }
}
