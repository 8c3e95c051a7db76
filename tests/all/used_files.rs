//! Grammars of several files: `use` and `remove`.
//!
//! As in `notation_errors`, `«E0201»` marks the place at which a diagnostic must point.

use crate::notation_errors::check_files;
use crate::support::accepts;

const BASE: (&str, &str) = (
    "base.eag",
    r#"<a> ::= (x) "x" | (y) "y"; output first; <a> ::= (x) "old x" | (y) "old y";"#,
);

#[test]
fn used_files() {
    let main = r#"use "sub/middle.eag"; use "base.eag"; output second; <a> ::= (x) "second";"#;
    let middle = r#"use "../base.eag"; use "../g.eag"; use "middle.eag";"#;
    let translator = check_files(&[("g.eag", main), ("sub/middle.eag", middle), BASE]).unwrap();
    assert_eq!(accepts(&translator, "x"), "second\n");

    let main = r#"use "base.eag"; start <b>; <b> ::= <a> <a>;"#;
    let translator = check_files(&[("g.eag", main), BASE]).unwrap();
    assert_eq!(accepts(&translator, "yx"), "old y\nold x\n");

    let main = r#"use «E0001»"bsae.eag"; use «E0001»"."; <b> ::= <a>;"#;
    check_files(&[("g.eag", main), BASE]);

    check_files(&[
        ("g.eag", r#"use "bad.eag"; <a> ::= «E0201»<c>;"#),
        ("bad.eag", r#"<b> ::= «E0306»"";"#),
    ]);
}

#[test]
fn removed_rules() {
    let again =
        r#"use "base.eag"; remove (x); <a> ::= (x) "z"; output first; <a> ::= (x) "new x";"#;
    let translator = check_files(&[("g.eag", again), BASE]).unwrap();
    assert_eq!(accepts(&translator, "z"), "new x\n");

    let both = r#"use "again.eag"; use "other.eag"; output second;"#;
    let other = r#"use "base.eag"; output second; <a> ::= (x) "gone";"#;
    let files = [
        ("g.eag", both),
        ("again.eag", again),
        ("other.eag", other),
        BASE,
    ];
    let translator = check_files(&files).unwrap();
    assert_eq!(accepts(&translator, "z"), "");

    for faulty in [
        r#"use "base.eag"; remove (x), «E0205»(z); output first; <a> ::= «E0205»(x) "x";"#,
        r#"use "base.eag"; remove «E0205»(z); <a> ::= (z) "z" | «E0206»(x) "w";"#,
        r#"use "base.eag"; remove (x), (y); <b> ::= «E0305»<a>;"#,
    ] {
        check_files(&[("g.eag", faulty), BASE]);
    }
}
