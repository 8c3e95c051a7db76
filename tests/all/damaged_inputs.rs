//! Whatever is done to an input, it is translated or gets errors that lie inside it, the same each time.

use fastrand::Rng;
use neats::Source;

use crate::repairs::STATEMENTS;
use crate::support::{accepts, load};

const PROGRAM: &str = "begin x := 1 + ( x + 2 ) ; { note } while x do begin call ( x , x + 1 , ( x ) ) ; \
    @ top , here end ; @ x , there ( 3 ) end";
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

fn damaged(rng: &mut Rng) -> String {
    let sound: Vec<&str> = PROGRAM.split(' ').collect();
    let mut words = sound.clone();
    for _ in 0..rng.choice([1, 1, 2, 4, 30]).unwrap() {
        let (place, other) = (rng.usize(..words.len()), rng.usize(..words.len()));
        match rng.u8(..6) {
            0 => words[place] = "",
            1 => words[place] = rng.choice(&sound).unwrap(),
            2 => words.insert(place, rng.choice(&sound).unwrap()),
            3 => words.insert(place, rng.choice(ODDITIES).unwrap()),
            4 => words.swap(place, other),
            _ => words.truncate(place.max(other) + 1),
        }
    }
    words.join(" ")
}

/// `NEATS_SEEDS` asks for a longer run.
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
        let places: Vec<usize> = errors
            .iter()
            .map(|error| error.location().unwrap().range().start)
            .collect();
        assert!(
            !places.is_empty() && places.is_sorted(),
            "seed {seed}: {errors}"
        );
        for label in errors
            .iter()
            .flat_map(|error| &error.labels)
            .filter(|label| label.location.source() == &input)
        {
            assert!(
                input.text().get(label.location.range()).is_some(),
                "seed {seed}: {errors}"
            );
        }
        assert!(
            errors
                .iter()
                .all(|error| !error.message.contains(char::is_control)),
            "seed {seed}: {errors}"
        );
        assert_eq!(
            translator.translate_to_string(&input).unwrap_err()[..],
            errors[..],
            "seed {seed}"
        );
    }
    assert!(rejected > seeds / 2);
}
