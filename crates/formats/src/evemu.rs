//! Reads and writes the text format of `evemu-record`: a description of a device, then its kernel
//! input events.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::str::SplitWhitespace;

use crate::text::{FileError, TextFile, printable, quoted};

/// The event type whose bit mask lists the other event types, rather than codes of its own.
const EV_SYN: u16 = 0x00;
const ABS_MT_POSITION_X: u16 = 0x35;
const ABS_MT_POSITION_Y: u16 = 0x36;

/// One kernel input event.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct KernelEvent {
    /// Seconds from the start of the recording or the run.
    pub time: f64,
    /// The event's type, such as `EV_ABS`.
    pub kind: u16,
    pub code: u16,
    pub value: i32,
}

/// The range of one absolute axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct AxisRange {
    pub min: i32,
    pub max: i32,
    /// Units per millimetre, or 0 if the device does not say.
    pub resolution: i32,
}

/// The numbers that identify a model of device, as in the kernel's `input_id`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DeviceId {
    pub bus: u16,
    pub vendor: u16,
    pub product: u16,
    pub version: u16,
}

/// An event that a device can send. They sort by type, and then by code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct EventCode {
    /// The event's type, such as `EV_ABS`.
    pub kind: u16,
    pub code: u16,
}

/// A device's identity and capabilities, as it reports them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DeviceDescription {
    pub name: String,
    pub id: DeviceId,
    /// Its `INPUT_PROP_*` properties.
    pub properties: BTreeSet<u16>,
    /// Every event that it can send.
    pub codes: BTreeSet<EventCode>,
    /// Its absolute axes, by their `ABS_*` codes.
    pub axes: BTreeMap<u16, AxisRange>,
}

pub struct EvemuRecording {
    pub device: DeviceDescription,
    pub events: Vec<KernelEvent>,
}

/// Whether the text looks like this format, from its header or its first line that is not a
/// comment.
pub fn is_recording(text: &TextFile) -> bool {
    text.body.starts_with("# EVEMU")
        || text
            .uncommented_lines()
            .next()
            .is_some_and(|(_, line)| ["N:", "I:", "E:"].iter().any(|tag| line.starts_with(tag)))
}

pub fn read(text: &TextFile) -> Result<EvemuRecording, FileError> {
    let mut parser = EvemuParser::default();
    for (number, line) in text.uncommented_lines() {
        parser.read_line(line).map_err(|cause| text.error(number, cause))?;
    }
    if !parser.is_described {
        return Err(text.error(1, "no device is described: the `N:` and `A:` lines are missing"));
    }
    Ok(EvemuRecording { device: parser.device, events: parser.events })
}

pub fn write_description(out: &mut impl Write, device: &DeviceDescription) -> io::Result<()> {
    let DeviceId { bus, vendor, product, version } = device.id;
    writeln!(out, "# EVEMU 1.3\nN: {}", printable(&device.name))?;
    writeln!(out, "I: {bus:04x} {vendor:04x} {product:04x} {version:04x}")?;
    write_bits(out, "P:", device.properties.iter().copied())?;
    let kinds: BTreeSet<u16> =
        device.codes.iter().map(|event| event.kind).chain([EV_SYN]).collect();
    write_bits(out, "B: 00", kinds.iter().copied())?;
    for &kind in kinds.iter().skip(1) {
        let codes = device.codes.iter().filter(|event| event.kind == kind).map(|event| event.code);
        write_bits(out, &format!("B: {kind:02x}"), codes)?;
    }
    device.axes.iter().try_for_each(|(code, AxisRange { min, max, resolution })| {
        writeln!(out, "A: {code:02x} {min} {max} 0 0 {resolution}")
    })
}

pub fn write_event(out: &mut impl Write, event: &KernelEvent) -> io::Result<()> {
    let KernelEvent { time, kind, code, value } = event;
    writeln!(out, "E: {time:.6} {kind:04x} {code:04x} {value:04}")
}

/// Writes a bit mask with these bits set, eight bytes to a line.
fn write_bits(out: &mut impl Write, tag: &str, bits: impl Iterator<Item = u16>) -> io::Result<()> {
    let mut words = vec![0u64];
    for bit in bits.map(usize::from) {
        words.resize(words.len().max(bit / 64 + 1), 0);
        words[bit / 64] |= 1 << (bit % 64);
    }
    words.iter().try_for_each(|word| {
        let bytes = word.to_le_bytes().map(|byte| format!("{byte:02x}"));
        writeln!(out, "{tag} {}", bytes.join(" "))
    })
}

#[derive(Default)]
struct EvemuParser {
    device: DeviceDescription,
    is_described: bool,
    events: Vec<KernelEvent>,
    /// The timestamp of the first event, which the others are measured from.
    first_time: Option<f64>,
    /// How many bytes of each bit mask have been read, since a mask may span several lines. The key
    /// is the event type, or `None` for the properties.
    mask_bytes: BTreeMap<Option<u16>, u16>,
}

impl EvemuParser {
    fn read_line(&mut self, line: &str) -> Result<(), String> {
        let (tag, rest) = line.split_once(':').unwrap_or((line, ""));
        let mut fields = LineFields(rest.split('#').next().unwrap_or("").split_whitespace());
        match tag {
            "N" => self.read_name(rest.trim())?,
            "I" => {
                let mut part = || fields.hex("a device id");
                self.device.id =
                    DeviceId { bus: part()?, vendor: part()?, product: part()?, version: part()? };
            }
            "P" => self.read_mask(None, fields)?,
            "B" => self.read_mask(Some(fields.hex("an event type")?), fields)?,
            "A" => self.read_axis(fields)?,
            "E" => self.read_event(fields)?,
            // The state of lights and switches.
            "L" | "S" => {}
            _ => return Err(format!("{} is not a line of an evemu recording", quoted(line))),
        }
        Ok(())
    }

    /// Starts a description. It may appear twice before the events, as it does when a description
    /// file and an event file have been joined.
    fn read_name(&mut self, name: &str) -> Result<(), String> {
        if !self.events.is_empty() {
            return Err("a second device is described; a recording holds one".into());
        }
        self.device.name = name.to_owned();
        self.is_described = true;
        self.mask_bytes.clear();
        Ok(())
    }

    /// Reads one line of the bit mask of an event type, or of the properties if `kind` is `None`.
    fn read_mask(&mut self, kind: Option<u16>, fields: LineFields<'_>) -> Result<(), String> {
        let read = self.mask_bytes.entry(kind).or_default();
        for field in fields.0 {
            let byte = u8::from_str_radix(field, 16)
                .map_err(|_| format!("expected a hexadecimal byte, not {}", quoted(field)))?;
            let first = read.checked_mul(8).ok_or("the bit mask is longer than any device's")?;
            for code in (0..8).filter(|bit| byte >> bit & 1 == 1).map(|bit| first + bit) {
                match kind {
                    Some(EV_SYN) => {}
                    Some(kind) => {
                        self.device.codes.insert(EventCode { kind, code });
                    }
                    None => {
                        self.device.properties.insert(code);
                    }
                }
            }
            *read += 1;
        }
        Ok(())
    }

    fn read_axis(&mut self, mut fields: LineFields<'_>) -> Result<(), String> {
        let code = fields.hex("an axis code")?;
        let (min, max) = (fields.integer("a minimum")?, fields.integer("a maximum")?);
        let is_position = matches!(code, ABS_MT_POSITION_X | ABS_MT_POSITION_Y);
        if is_position && max <= min {
            return Err(format!("the axis has no range: it runs from {min} to {max}"));
        }
        // Old recordings end before the resolution.
        let mut optional = [0; 3];
        for value in optional.iter_mut().take(fields.0.clone().count()) {
            *value = fields.integer("a whole number")?;
        }
        let [_fuzz, _flat, resolution] = optional;
        self.device.axes.insert(code, AxisRange { min, max, resolution });
        self.is_described = true;
        Ok(())
    }

    fn read_event(&mut self, mut fields: LineFields<'_>) -> Result<(), String> {
        if !self.is_described {
            return Err("an event comes before the device's description (the `N:` and `A:` \
                        lines); put the description at the top of the file"
                .into());
        }
        let stamp = fields.next("a time in seconds", |field| {
            field.parse::<f64>().ok().filter(|time| (0.0..1e12).contains(time))
        })?;
        let elapsed = stamp - *self.first_time.get_or_insert(stamp);
        // Round to microseconds. A clock that was set back must not reorder the events.
        let latest = self.events.last().map_or(0.0, |event| event.time);
        let time = ((elapsed * 1e6).round() / 1e6).max(latest);
        let (kind, code) = (fields.hex("an event type")?, fields.hex("an event code")?);
        self.events.push(KernelEvent {
            time,
            kind,
            code,
            value: fields.integer("an event value")?,
        });
        Ok(())
    }
}

/// The fields of a line that have not been read yet. In each method, `what` names the field for an
/// error message.
struct LineFields<'a>(SplitWhitespace<'a>);

impl LineFields<'_> {
    fn next<T>(&mut self, what: &str, parse: impl Fn(&str) -> Option<T>) -> Result<T, String> {
        let field = self.0.next().ok_or_else(|| format!("the line ends where {what} should be"))?;
        parse(field).ok_or_else(|| format!("expected {what}, not {}", quoted(field)))
    }

    fn hex(&mut self, what: &str) -> Result<u16, String> {
        self.next(what, |field| u16::from_str_radix(field, 16).ok())
    }

    fn integer(&mut self, what: &str) -> Result<i32, String> {
        self.next(what, |field| field.parse().ok())
    }
}
