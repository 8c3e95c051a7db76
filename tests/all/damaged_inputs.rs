//! Whatever is done to an input, it is translated or gets errors that lie inside it. The errors are
//! the same on every run.

use fastrand::Rng;
use neats::Source;

use crate::repairs::STATEMENTS;
use crate::support::{accepts, load};

const PROGRAM: &str = "begin x := 1 + ( x + 2 ) ; { note } \
    while x do begin call ( x , x + 1 , ( x ) ) ; @ top , here end ; @ x , there ( 3 ) end";

/// What `damaged` may insert besides the words of the program.
const ODDITIES: [&str; 9] = [
    "{",
    "}",
    "é",
    "\u{feff}",
    "\r",
    "\0",
    ":",
    "99999999999999999999",
    "\n",
];

/// `PROGRAM` after some random changes to its words.
fn damaged(rng: &mut Rng) -> String {
    let original: Vec<&str> = PROGRAM.split(' ').collect();
    let mut words = original.clone();
    for _ in 0..rng.choice([1, 1, 2, 4, 30]).unwrap() {
        let place = rng.usize(..words.len());
        let other = rng.usize(..words.len());
        match rng.u8(..6) {
            0 => words[place] = "",
            1 => words[place] = rng.choice(&original).unwrap(),
            2 => words.insert(place, rng.choice(&original).unwrap()),
            3 => words.insert(place, rng.choice(ODDITIES).unwrap()),
            4 => words.swap(place, other),
            _ => words.truncate(place.max(other) + 1),
        }
    }
    words.join(" ")
}

/// `NEATS_SEEDS` in the environment sets the number of inputs that are tried.
#[test]
fn damaged_inputs_get_located_errors() {
    let translator = load(STATEMENTS);
    accepts(&translator, PROGRAM);
    let seeds = std::env::var("NEATS_SEEDS").map_or(200, |seeds| seeds.parse().unwrap());
    let mut rejected = 0;
    for seed in 0..seeds {
        let input = Source::new("input", damaged(&mut Rng::with_seed(seed)));
        let Err(errors) = translator.translate_to_string(&input) else {
            continue;
        };
        rejected += 1;
        let case = format!("seed {seed}: {errors}");

        let places: Vec<usize> = errors
            .iter()
            .map(|error| error.location().unwrap().range().start)
            .collect();
        assert!(!places.is_empty() && places.is_sorted(), "{case}");
        for error in errors.iter() {
            assert!(!error.message.contains(char::is_control), "{case}");
            for label in &error.labels {
                if label.location.source() == &input {
                    assert!(input.text().get(label.location.range()).is_some(), "{case}");
                }
            }
        }

        let again = translator.translate_to_string(&input).unwrap_err();
        assert_eq!(again[..], errors[..], "seed {seed}");
    }
    assert!(rejected > seeds / 2);
}
