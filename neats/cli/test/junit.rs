//! The results as JUnit XML: a `testsuite` for each folder, and a `testcase` for each sample.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use indexmap::IndexMap;
use neats_runtime::diagnostics::render::harmless;
use quick_xml::events::{BytesDecl, BytesText, Event};
use quick_xml::writer::{ElementWriter, Writer};

use super::diff::without_colours;
use super::paths::folder_of;
use super::results::{Judged, Totals, Verdict};

type Xml = Writer<Vec<u8>>;

/// An element whose start tag is still being written.
type XmlElement<'a> = ElementWriter<'a, Vec<u8>>;

/// The bytes of the whole file.
pub fn document(results: &[Judged]) -> Vec<u8> {
    let mut xml = Writer::new_with_indent(Vec::new(), b' ', 2);
    // Writing to memory does not fail.
    let _ = write_document(&mut xml, results);
    let mut bytes = xml.into_inner();
    bytes.push(b'\n');
    bytes
}

fn write_document(xml: &mut Xml, results: &[Judged]) -> io::Result<()> {
    let mut by_folder: IndexMap<PathBuf, Vec<&Judged>> = IndexMap::new();
    for judged in results {
        let folder = folder_of(&judged.sample.input);
        by_folder.entry(folder).or_default().push(judged);
    }

    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let root = start_group(xml, "testsuites", "neats test", &Totals::of(results));
    root.write_inner_content(|xml| {
        for (folder, results) in &by_folder {
            write_suite(xml, folder, results)?;
        }
        Ok(())
    })?;
    Ok(())
}

fn write_suite(xml: &mut Xml, folder: &Path, results: &[&Judged]) -> io::Result<()> {
    let totals = Totals::of(results.iter().copied());
    let suite = start_group(xml, "testsuite", &path_text(folder), &totals);
    suite.write_inner_content(|xml| {
        for judged in results {
            write_case(xml, folder, judged)?;
        }
        Ok(())
    })?;
    Ok(())
}

/// Starts an element that sums up several samples.
fn start_group<'a>(xml: &'a mut Xml, tag: &'a str, name: &str, totals: &Totals) -> XmlElement<'a> {
    xml.create_element(tag).with_attributes([
        ("name", name),
        ("tests", &totals.samples().to_string()),
        ("failures", &totals.failed.to_string()),
        ("errors", &totals.broken.to_string()),
        ("time", &seconds(totals.time)),
    ])
}

fn write_case(xml: &mut Xml, folder: &Path, judged: &Judged) -> io::Result<()> {
    let input = &judged.sample.input;
    let stem = Path::new(input.file_stem().unwrap_or_default());
    let case = xml.create_element("testcase").with_attributes([
        ("name", path_text(stem).as_str()),
        ("classname", &path_text(folder)),
        ("file", &path_text(input)),
        ("time", &seconds(judged.time)),
    ]);

    match &judged.verdict {
        Verdict::Passed | Verdict::Updated(_) => case.write_empty()?,
        Verdict::Failed(failure) => case.write_inner_content(|xml| {
            write_reason(xml, "failure", &failure.summary, &failure.details)
        })?,
        Verdict::Broken(errors) => {
            let message = errors.first().map_or("", |error| &error.message);
            let details: String = errors.iter().map(|error| error.rendered.as_str()).collect();
            case.write_inner_content(|xml| write_reason(xml, "error", message, &details))?
        }
    };
    Ok(())
}

/// Writes the element that says why a sample did not pass.
fn write_reason(xml: &mut Xml, tag: &str, message: &str, details: &str) -> io::Result<()> {
    let details = legal_text(&without_colours(details));
    xml.create_element(tag)
        .with_attribute(("message", legal_text(message).as_str()))
        .write_text_content(BytesText::new(&details))?;
    Ok(())
}

fn path_text(path: &Path) -> String {
    legal_text(&path.display().to_string())
}

/// Replaces what XML has no way to write: most control characters, U+FFFE and U+FFFF.
fn legal_text(text: &str) -> String {
    harmless(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

fn seconds(time: Duration) -> String {
    format!("{:.3}", time.as_secs_f64())
}
