//! The results as JUnit XML: a `testsuite` for each folder, and a `testcase` for each sample.

use std::io;
use std::path::Path;
use std::time::Duration;

use indexmap::IndexMap;
use neats_runtime::diagnostics::render::harmless;
use quick_xml::events::{BytesDecl, BytesText, Event};
use quick_xml::writer::{ElementWriter, Writer};

use super::judge::{Judged, Verdict};
use super::report::plain;
use super::suite::folder_of;

type Xml = Writer<Vec<u8>>;

pub fn document(results: &[Judged]) -> Vec<u8> {
    let mut xml = Writer::new_with_indent(Vec::new(), b' ', 2);
    // Writing to memory does not fail.
    let _ = write(&mut xml, results);
    let mut bytes = xml.into_inner();
    bytes.push(b'\n');
    bytes
}

fn write(xml: &mut Xml, results: &[Judged]) -> io::Result<()> {
    let mut folders: IndexMap<_, Vec<_>> = IndexMap::new();
    for judged in results {
        folders
            .entry(folder_of(&judged.sample.input))
            .or_default()
            .push(judged);
    }
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    group(xml, "testsuites", "neats test", &Vec::from_iter(results)).write_inner_content(
        |xml| {
            for (folder, results) in &folders {
                group(xml, "testsuite", &name(folder), results).write_inner_content(|xml| {
                    results
                        .iter()
                        .try_for_each(|judged| case(xml, folder, judged))
                })?;
            }
            Ok(())
        },
    )?;
    Ok(())
}

fn group<'a>(
    xml: &'a mut Xml,
    tag: &'a str,
    name: &str,
    results: &[&Judged],
) -> ElementWriter<'a, Vec<u8>> {
    let number = |is: fn(&Verdict) -> bool| {
        results
            .iter()
            .filter(|one| is(&one.verdict))
            .count()
            .to_string()
    };
    xml.create_element(tag).with_attributes([
        ("name", name),
        ("tests", &number(|_| true)),
        (
            "failures",
            &number(|verdict| matches!(verdict, Verdict::Failed(_))),
        ),
        (
            "errors",
            &number(|verdict| matches!(verdict, Verdict::Broken(_))),
        ),
        (
            "time",
            &seconds(results.iter().map(|judged| judged.time).sum()),
        ),
    ])
}

fn case(xml: &mut Xml, folder: &Path, judged: &Judged) -> io::Result<()> {
    let input = &judged.sample.input;
    let case = xml.create_element("testcase").with_attributes([
        (
            "name",
            name(Path::new(input.file_stem().unwrap_or_default())).as_str(),
        ),
        ("classname", &name(folder)),
        ("file", &name(input)),
        ("time", &seconds(judged.time)),
    ]);
    let (tag, message, details) = match &judged.verdict {
        Verdict::Passed | Verdict::Updated(_) => return case.write_empty().map(drop),
        Verdict::Failed(failure) => ("failure", failure.summary.as_str(), failure.details.clone()),
        Verdict::Broken(faults) => {
            let first = faults.first().map_or("", |fault| &fault.message);
            (
                "error",
                first,
                faults.iter().map(|fault| fault.rendered.as_str()).collect(),
            )
        }
    };
    case.write_inner_content(|xml| {
        let element = xml
            .create_element(tag)
            .with_attribute(("message", legal(message).as_str()));
        element
            .write_text_content(BytesText::new(&legal(&plain(&details))))
            .map(drop)
    })?;
    Ok(())
}

fn name(path: &Path) -> String {
    legal(&path.display().to_string())
}

/// XML has no way to write most control characters, nor these two.
fn legal(text: &str) -> String {
    harmless(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

fn seconds(time: Duration) -> String {
    format!("{:.3}", time.as_secs_f64())
}
