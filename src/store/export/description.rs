//! Describes an export: in a data dictionary for people, and in a Frictionless Data Package
//! (<https://datapackage.org>) for programs. Both come from `docs/data-dictionary.md`.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Value, json};

use crate::store::{Notice, RecordFilter};

const DATA_DICTIONARY: &str = include_str!("../../../docs/data-dictionary.md");
/// How `datapackage.json` starts.
pub const PACKAGE_START: &str = "{\n  \"name\": \"throng-gestures\"";

/// Writes the data dictionary in Markdown, then the wording of each notice. The notices are
/// indented as code blocks, so that nothing in them is taken for markup.
pub fn write_dictionary(out: &mut impl Write, notices: &[Notice]) -> io::Result<()> {
    writeln!(out, "{DATA_DICTIONARY}\n## The notices that donors saw")?;
    for Notice { version, language, wording } in notices {
        writeln!(out)?;
        let block = format!("{version} ({language})\n{wording}");
        block.split(['\r', '\n']).try_for_each(|line| writeln!(out, "    {line}"))?;
    }
    Ok(())
}

#[derive(Serialize)]
struct Package {
    name: &'static str,
    title: &'static str,
    description: String,
    resources: Vec<Value>,
}

/// `files` has the name and the first line of each file of the export.
pub fn write_package(
    out: &mut impl Write,
    files: &[(&str, String)],
    filter: &RecordFilter,
) -> io::Result<()> {
    let chosen = filter.description().map(|words| format!(" Only these are included: {words}."));
    let has_gestures = files.iter().any(|(name, _)| *name == "gestures.csv");
    let package = Package {
        name: "throng-gestures",
        title: "Gestures collected with Throng",
        description: format!(
            "Touch traces can identify people, so treat them as personal data.{}",
            chosen.unwrap_or_default()
        ),
        resources: files
            .iter()
            .map(|(name, header)| resource(name, header, has_gestures))
            .collect(),
    };
    writeln!(out, "{}", serde_json::to_string_pretty(&package)?)
}

fn resource(file: &str, header: &str, has_gestures: bool) -> Value {
    let Some(name) = file.strip_suffix(".csv") else {
        // These hold nested values, which the schema of a table cannot describe.
        return json!({"name": file.replace('.', "-"), "type": "file", "path": file, "encoding": "utf-8"});
    };
    let fields: Vec<Value> =
        header.trim_end().split(',').map(|column| field(file, column)).collect();
    let mut schema = json!({"fields": fields, "missingValues": [""]});
    match name {
        "gestures" => schema["primaryKey"] = json!(["id"]),
        "visits" => schema["primaryKey"] = json!(["date"]),
        _ if has_gestures => {
            let gesture = json!({"resource": "gestures", "fields": ["id"]});
            schema["foreignKeys"] = json!([{"fields": ["id"], "reference": gesture}]);
        }
        _ => {}
    }
    json!({
        "name": name,
        "path": file,
        "profile": "tabular-data-resource",
        "format": "csv",
        "mediatype": "text/csv",
        "encoding": "utf-8",
        "schema": schema,
    })
}

/// Finds a column's row in the dictionary, under the heading that names its file.
fn field(file: &str, column: &str) -> Value {
    let is_of_file =
        |section: &&str| section.lines().next().is_some_and(|heading| heading.contains(file));
    let section = DATA_DICTIONARY.split("\n## ").find(is_of_file).unwrap_or_default();
    let describe = |row: &str| match row.split('|').map(str::trim).collect::<Vec<_>>()[..] {
        ["", names, kind, meaning, ""] if names.contains(&format!("`{column}`")) => {
            Some(json!({"name": column, "type": kind, "description": meaning}))
        }
        _ => None,
    };
    section.lines().find_map(describe).unwrap_or_else(|| json!({"name": column}))
}
