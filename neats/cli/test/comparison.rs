//! Compares what a sample gave with what is expected, and words the difference.

use neats_runtime::Source;

use super::diff;
use super::expected::{Expected, ExpectedErrors};
use super::failure::Failure;
use super::sample::Sample;
use super::worker::RenderedError;

/// How many of a sample's errors are shown in full.
const MOST_ERRORS: usize = 5;

const NO_EXPECTED_RESULT: &str =
    "it has no expected result; if this one is right, `--update` writes it";

/// What a grammar made of a sample.
pub enum Actual {
    Output(String),
    Errors(Vec<RenderedError>),
}

/// Fails unless the result of a sample is the expected one.
pub fn compare(sample: &Sample, expected: &Expected, actual: &Actual) -> Result<(), Failure> {
    let error_file = sample.beside("err").display().to_string();
    match (expected, actual) {
        (Expected::Output(expected), Actual::Output(output)) => {
            compare_texts(expected, output, "the output is not as expected")
        }
        (Expected::Errors(expected), Actual::Errors(errors)) => {
            compare_errors(expected, errors, &error_file)
        }

        (Expected::Errors(_), Actual::Output(output)) => {
            let summary = format!("it is accepted, but `{error_file}` expects errors");
            Err(Failure::new(summary).with_details(&diff::excerpt(output)))
        }
        (Expected::Nothing, Actual::Output(_)) if sample.suite.accept => Ok(()),
        (Expected::Nothing, Actual::Output(output)) => {
            Err(Failure::new(NO_EXPECTED_RESULT).with_details(&diff::excerpt(output)))
        }

        (Expected::Nothing, Actual::Errors(errors)) if !sample.suite.accept => {
            Err(Failure::new(NO_EXPECTED_RESULT).with_details(&first_errors(errors)))
        }
        (Expected::Nothing | Expected::Output(_), Actual::Errors(errors)) => {
            let summary = "it is rejected, but should be accepted";
            Err(Failure::new(summary).with_details(&first_errors(errors)))
        }
    }
}

/// Fails with this summary and a diff, unless the texts are equal. Line ends are compared as a
/// [`Source`] has them, so it does not matter how the file was saved.
pub fn compare_texts(expected: &Source, actual: &str, summary: &str) -> Result<(), Failure> {
    let actual = Source::new("", actual);
    if expected.text() == actual.text() {
        return Ok(());
    }
    let differences = diff::unified(expected.text(), actual.text());
    Err(Failure::new(summary).with_details(&diff::render(expected.name(), &differences)))
}

fn compare_errors(
    expected: &ExpectedErrors,
    actual: &[RenderedError],
    error_file: &str,
) -> Result<(), Failure> {
    let differences = expected.differences(actual);
    if differences.is_empty() {
        return Ok(());
    }
    let failure = Failure::new("the errors are not as expected")
        .with_details(&diff::render(error_file, &differences))
        .with_details(&first_errors(expected.unexpected(actual)));
    Err(failure)
}

/// The first few errors in full, and the number of the others.
fn first_errors<'a>(errors: impl IntoIterator<Item = &'a RenderedError>) -> String {
    let render = |error: &RenderedError| error.rendered.clone();
    diff::abridge(errors.into_iter(), MOST_ERRORS, "more error", render)
}
