//! `throng doctor`: checks that this machine can run the kiosk, and says how to fix what is wrong.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use rustix::fs::Access;
use throng_exhibit::modes::teach;
use throng_formats::library::Library;
use throng_formats::settings::{DeviceChoice, Settings};

use crate::input::{InspectedDevice, detect_panels};
use crate::kiosk::{Content, ContentSource};
use crate::render::Gpu;
use crate::store::{StoreDirectory, StoreErrorKind};

const MEBIBYTE: u64 = 1 << 20;
/// Enough room for a large store and a week of its backups.
const AMPLE_FREE_BYTES: u64 = 1024 * MEBIBYTE;

#[derive(Args)]
pub struct Doctor {
    /// The settings [default: /etc/throng/settings.ron, if it exists]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The data directory. The service's is /var/lib/throng [default: ~/.local/share/throng]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
}

/// The outcome of one check. `text` says what was found, and `remedy` completes "To mend it, ...".
enum Finding {
    Fine(String),
    Warning { text: String, remedy: &'static str },
    Fault { text: String, remedy: &'static str },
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
                Fault {
                    text: error.to_string(),
                    remedy: "correct that line, and try it with `throng check`",
                },
            ),
        }];
        if let Ok(content) = &content {
            findings.push(("consent", check_consent(content)));
        }
        findings.extend(check_panels(&settings).into_iter().map(|finding| ("panel", finding)));
        findings.extend([
            ("graphics", check_graphics()),
            ("compositor", check_compositor()),
            ("disk", check_disk(source.data())),
            ("store", check_store(source.data())),
        ]);
        for (topic, finding) in &findings {
            let out = &mut std::io::stdout();
            match finding {
                Fine(text) => writeln!(out, "ok       {topic}: {text}"),
                Warning { text, remedy } => {
                    writeln!(out, "warning  {topic}: {text}\n         To mend it, {remedy}.")
                }
                Fault { text, remedy } => {
                    writeln!(out, "FAULT    {topic}: {text}\n         To mend it, {remedy}.")
                }
            }?;
        }
        let faults = findings.iter().filter(|(_, finding)| matches!(finding, Fault { .. })).count();
        anyhow::ensure!(faults == 0, "{faults} of {} checks found a fault", findings.len());
        Ok(())
    }
}

fn check_consent(content: &Content) -> Finding {
    let teach = &content.settings.teach;
    let parts = [
        ("venue", &teach.venue),
        ("contact", &teach.contact),
        ("purpose", &teach.purpose),
        ("children", &teach.children),
    ];
    let empty: Vec<&str> =
        parts.iter().filter(|(_, text)| text.trim().is_empty()).map(|&(key, _)| key).collect();
    match (content.catalogue.modes.contains(&teach::MODE), &empty[..]) {
        (false, _) => Fine("no gestures are collected".into()),
        (true, []) => Fine("the notice is filled in".into()),
        (true, _) => Warning {
            text: format!("the notice has general wording for {}", empty.join(", ")),
            remedy: "fill in `teach` in the settings, or set its `enabled` to false",
        },
    }
}

fn check_panels(settings: &Settings) -> Vec<Finding> {
    let mut findings: Vec<Finding> = detect_panels(&settings.panel.device)
        .into_iter()
        .map(|device| check_panel(device, settings))
        .collect();
    if let Some(address) = settings.panel.tuio {
        findings.push(Fine(format!("TUIO is listened for at {address}")));
    }
    if findings.is_empty() {
        findings.push(match settings.panel.device {
            DeviceChoice::Off => Fine("none is wanted".into()),
            _ => Warning {
                text: "none was found".into(),
                remedy: "plug in its USB cable, or name it as `panel.device` in the settings",
            },
        });
    }
    findings
}

fn check_panel(device: InspectedDevice, settings: &Settings) -> Finding {
    let InspectedDevice { path, panel } = device;
    match panel {
        Ok(panel) => {
            let slots = panel.slots.map_or("no stated number of".into(), |slots| slots.to_string());
            let text = format!("\"{}\" at {}, with {slots} slots", panel.name, path.display());
            match (panel.slots, settings.panel.size_mm.or(panel.size)) {
                (Some(..=2), _) => Warning {
                    text,
                    remedy: "use a panel with ten or more, so that several can play",
                },
                (_, None) => Warning {
                    text: text + " and no believable size",
                    remedy: "set `size_mm` in the settings",
                },
                (_, Some(size)) => Fine(format!("{text}, {size}")),
            }
        }
        Err(error) if error.kind() == ErrorKind::PermissionDenied => Warning {
            text: format!("no permission to read {}", path.display()),
            remedy: "add this user to the group `input`, and log in again. The service is in it already",
        },
        Err(error) => Fault {
            text: format!("{}: {error}", path.display()),
            remedy: "correct `panel.device` in the settings",
        },
    }
}

fn check_graphics() -> Finding {
    let gpu = Gpu::headless();
    match gpu.map(|gpu| gpu.adapter.get_info()) {
        Ok(info) if info.device_type == wgpu::DeviceType::Cpu => Warning {
            text: format!("{} draws in software, at a few frames a second", info.name),
            remedy: "install the GPU's firmware and Vulkan driver, and add this user to the group `render`",
        },
        Ok(info) => Fine(format!("{} by {}", info.name, info.backend)),
        Err(_) => Fault {
            text: "no driver can draw here".into(),
            remedy: "install the package mesa-vulkan-drivers",
        },
    }
}

fn check_compositor() -> Finding {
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
        Some(name) => Warning {
            text: format!("{name} is set, but the service would have none"),
            remedy: "install the packages cage and seatd",
        },
        None => Fault {
            text: "there is no display".into(),
            remedy: "install the packages cage and seatd",
        },
    }
}

fn check_store(data: &Path) -> Finding {
    let directory = StoreDirectory::new(data);
    match (directory.inspect(), directory.set_aside_stores().first()) {
        (Err(error), _) => Fault {
            text: error.to_string(),
            remedy: match error.kind {
                StoreErrorKind::Damaged(_) => {
                    "run `throng gestures repair`, which also draws on the backups"
                }
                StoreErrorKind::NewerVersion { .. } => "install the newer Throng again",
                StoreErrorKind::Other(_) => {
                    "run this as the directory's owner, and check that file's permissions"
                }
            },
        },
        (Ok(_), Some(path)) => Warning {
            text: format!("{} was set aside as damaged", path.display()),
            remedy: "delete it once you have no more use for it",
        },
        (Ok(Some(count)), None) => Fine(format!("sound, with {count} gestures")),
        (Ok(None), None) => Fine("nothing has been collected yet".into()),
    }
}

fn check_disk(data: &Path) -> Finding {
    let existing_folder = data.ancestors().find(|folder| folder.exists()).unwrap_or(Path::new("."));
    let space = rustix::fs::access(existing_folder, Access::WRITE_OK)
        .and_then(|()| rustix::fs::statvfs(existing_folder));
    let text = |free: u64| format!("{} MiB are free for {}", free / MEBIBYTE, data.display());
    match space.map(|space| space.f_bavail.saturating_mul(space.f_frsize)) {
        Ok(free @ AMPLE_FREE_BYTES..) => Fine(text(free)),
        Ok(free @ MEBIBYTE..) => {
            Warning { text: text(free), remedy: "make room, or keep fewer backups" }
        }
        Ok(free) => {
            Fault { text: text(free), remedy: "make room; until then no donation can be saved" }
        }
        Err(error) => Fault {
            text: format!("cannot write in {}: {error}", existing_folder.display()),
            remedy: "run this as the directory's owner, or choose another with --data",
        },
    }
}
