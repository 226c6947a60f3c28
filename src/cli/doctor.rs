//! `throng doctor`

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use rustix::fs::Access;

use crate::input::{InspectedDevice, detect_panels};
use crate::kiosk::{Content, ContentSource};
use crate::render::Gpu;
use throng_exhibit::modes::teach;
use throng_formats::library::Library;
use throng_formats::settings::{DeviceChoice, Settings};

const MEBIBYTE: u64 = 1 << 20;
/// Room for a large store and a week of its backups.
const ROOMY: u64 = 1024 * MEBIBYTE;

#[derive(Args)]
pub struct Doctor {
    /// The settings [default: /etc/throng/settings.ron, if it exists]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The data directory. The service's is /var/lib/throng [default: ~/.local/share/throng]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
}

/// What was found, and the cure.
enum Finding {
    Fine(String),
    Warning(String, &'static str),
    Fault(String, &'static str),
}

use Finding::{Fault, Fine, Warning};

impl Doctor {
    pub fn run(self) -> anyhow::Result<()> {
        let source = ContentSource {
            config: self.config,
            library: Library::new(self.data),
            ..ContentSource::default()
        };
        let content = source.load();
        let settings = Settings::load(source.config.as_deref()).unwrap_or_default();
        let mut findings = vec![match &content {
            Ok(_) => ("settings", Fine("valid".into())),
            Err(error) => (
                "settings",
                Fault(error.to_string(), "mend that line, and try it with `throng check`"),
            ),
        }];
        findings.extend(content.iter().map(|content| ("consent", consent(content))));
        findings.extend(panels(&settings).into_iter().map(|finding| ("panel", finding)));
        findings.extend([
            ("graphics", graphics()),
            ("compositor", compositor()),
            ("disk", disk(source.data())),
        ]);
        for (topic, finding) in &findings {
            let out = &mut std::io::stdout();
            match finding {
                Fine(text) => writeln!(out, "ok       {topic}: {text}"),
                Warning(text, cure) => {
                    writeln!(out, "warning  {topic}: {text}\n         To mend it, {cure}.")
                }
                Fault(text, cure) => {
                    writeln!(out, "FAULT    {topic}: {text}\n         To mend it, {cure}.")
                }
            }?;
        }
        let faults = findings.iter().filter(|finding| matches!(finding.1, Fault(..))).count();
        anyhow::ensure!(faults == 0, "{faults} of {} checks found a fault", findings.len());
        Ok(())
    }
}

fn consent(content: &Content) -> Finding {
    let teach = &content.settings.teach;
    let parts = [
        ("venue", &teach.venue),
        ("contact", &teach.contact),
        ("purpose", &teach.purpose),
        ("children", &teach.children),
    ];
    let empty: Vec<&str> =
        parts.iter().filter(|part| part.1.trim().is_empty()).map(|part| part.0).collect();
    match (content.catalogue.modes.contains(&teach::MODE), &empty[..]) {
        (false, _) => Fine("no gestures are collected".into()),
        (true, []) => Fine("the notice is filled in".into()),
        (true, _) => Warning(
            format!("the notice has general wording for {}", empty.join(", ")),
            "fill in `teach` in the settings, or set its `enabled` to false",
        ),
    }
}

fn panels(settings: &Settings) -> Vec<Finding> {
    let finding = |InspectedDevice { path, panel }| match panel {
        Ok(panel) => {
            let slots = panel.slots.map_or("no stated number of".into(), |slots| slots.to_string());
            let text = format!("\"{}\" at {}, with {slots} slots", panel.name, path.display());
            match (panel.slots, settings.panel.size_mm.or(panel.size)) {
                (Some(..=2), _) => {
                    Warning(text, "use a panel with ten or more, so that several can play")
                }
                (_, None) => {
                    Warning(text + " and no believable size", "set `size_mm` in the settings")
                }
                (_, Some(size)) => Fine(format!("{text}, {size}")),
            }
        }
        Err(error) if error.kind() == ErrorKind::PermissionDenied => Warning(
            format!("no permission to read {}", path.display()),
            "add this user to the group `input`, and log in again. The service is in it already",
        ),
        Err(error) => {
            Fault(format!("{}: {error}", path.display()), "correct `panel.device` in the settings")
        }
    };
    let mut findings: Vec<Finding> =
        detect_panels(&settings.panel.device).into_iter().map(finding).collect();
    findings.extend(
        settings.panel.tuio.map(|address| Fine(format!("TUIO is listened for at {address}"))),
    );
    if findings.is_empty() {
        findings.push(match settings.panel.device {
            DeviceChoice::Off => Fine("none is wanted".into()),
            _ => Warning(
                "none was found".into(),
                "plug in its USB cable, or name it as `panel.device` in the settings",
            ),
        });
    }
    findings
}

fn graphics() -> Finding {
    let gpu = Gpu::headless();
    match gpu.map(|gpu| gpu.adapter.get_info()) {
        Ok(info) if info.device_type == wgpu::DeviceType::Cpu => Warning(
            format!("{} draws in software, at a few frames a second", info.name),
            "install the GPU's firmware and Vulkan driver, and add this user to the group `render`",
        ),
        Ok(info) => Fine(format!("{} by {}", info.name, info.backend)),
        Err(_) => {
            Fault("no driver can draw here".into(), "install the package mesa-vulkan-drivers")
        }
    }
}

fn compositor() -> Finding {
    let is_set = |name: &&str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let is_installed = |program: &str| {
        ["/usr/bin", "/usr/sbin", "/usr/local/bin"]
            .iter()
            .any(|folder| Path::new(folder).join(program).exists())
    };
    match ["WAYLAND_DISPLAY", "DISPLAY"].into_iter().find(is_set) {
        _ if is_installed("cage") && is_installed("seatd") => {
            Fine("cage and seatd are installed".into())
        }
        Some(name) => Warning(
            format!("{name} is set, but the service would have none"),
            "install the packages cage and seatd",
        ),
        None => Fault("there is no display".into(), "install the packages cage and seatd"),
    }
}

fn disk(data: &Path) -> Finding {
    let there = data.ancestors().find(|folder| folder.exists()).unwrap_or(Path::new("."));
    let space =
        rustix::fs::access(there, Access::WRITE_OK).and_then(|()| rustix::fs::statvfs(there));
    let text = |free: u64| format!("{} MiB are free for {}", free / MEBIBYTE, data.display());
    match space.map(|space| space.f_bavail.saturating_mul(space.f_frsize)) {
        Ok(free @ ROOMY..) => Fine(text(free)),
        Ok(free @ MEBIBYTE..) => Warning(text(free), "make room, or keep fewer backups"),
        Ok(free) => Fault(text(free), "make room; until then no donation can be saved"),
        Err(error) => Fault(
            format!("cannot write in {}: {error}", there.display()),
            "run this as the directory's owner, or choose another with --data",
        ),
    }
}
