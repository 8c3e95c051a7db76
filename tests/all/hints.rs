//! The help for the slips that students bring from other notations and languages.

use neats::Translator;

/// Each line is a faulty declaration and, after `⇒`, a part of the help of its one error.
const SLIPS: &str = r#"
    <a> ::= <n ^_> + <n ^_>; ⇒ `"+"`
    <a> ::= <n ^_>+; ⇒ no repetition
    <a> ::= "a"? "b"; ⇒ no repetition
    <a> ::= "a" { "," "a" }; ⇒ no repetition
    <a> ::= "a" ( "b" | "c" ); ⇒ no repetition
    <a> ::= (a) "a"; output o; <a> ::= (new) "b"; ⇒ input rules stand before
    <a> ::= (a) "a"; output o; <phrase> ::= (new) "b"; ⇒ input rules stand before
    precedence lft "a"; <a> ::= "a"; ⇒ did you mean `left`?
    <a> ::= ε; ⇒ `<empty>`
    <a> ::= "a". ⇒ ends in `;`
    <a> ::= "a" || "b"; ⇒ one `|`
    <a> ::= "a"; | "b"; ⇒ has ended the rule
    <a> ::= <n> ^N; ⇒ inside the angle brackets
    <a> ::= <n ^N> if N > 0; ⇒ starts with `where`
    <a> ::= <b !1, ^X>; ⇒ only spaces
    <a> ::= <n>; ⇒ `<n ^_>`
    <a> ::= <n ^N "a"; ⇒ close the symbol
    <a ^X> ::= <n ^X>; <a ^1> ::= "a"; ⇒ `nonterminal <a ^Domain>;`
    <a> ::= <n ^N> where N > 0 <n ^M>; ⇒ symbols stand before
    <a> ::= <n ^N> otherwise "no" <n ^M>; ⇒ symbols stand before
    <a> ::= <n ^N> where N > 0 else "no"; ⇒ `otherwise`
    <a> ::= <n ^N> where N > 0, N < 9; ⇒ a `where` of its own
    <a> ::= <n ^N> where N <> 0; ⇒ `!=`
    <a> ::= <n ^N> where 0 < N < 9; ⇒ do not chain
    <a> ::= <n ^N> where not N == 0; ⇒ `not(…)`
    <a> ::= <n ^N> where N mod 2 == 0; ⇒ `%`
    <a> ::= <n ^N> where N in [1]; ⇒ has
    <a> ::= <n ^N> where M = {}; ⇒ `[K -> V, …]`
    <a> ::= <n ^N> where (N, N).0 > 1; ⇒ a pattern
    <a> ::= <n ^N> where X == N + 1; ⇒ `where X = …`
    <a> ::= <n ^N> where len([N]) > 0; ⇒ `length(X)`
    <a> ::= <n ^N> where [N].length > 0; ⇒ `length(…)`
    <a> ::= <n ^N> where match N { 1 => true 2 => false }; ⇒ `,` between
    <a> ::= <n ^N> where match N { M if M > 0 => true }; ⇒ no guard
    <a> ::= <n ^N> where let M = 1; M > 0; ⇒ in RESULT
    domain Count = Integer; <a> ::= <n ^N> where N > Count; ⇒ is a domain
    domain V = num(Integer) | bool(Boolean); <a> ::= <n ^N> where num(N) == 1; ⇒ `num(1)`
    <a> ::= (a) <n ^N>; output o; <a> ::= (a) "push" N; ⇒ `"{N}"`
    <a> ::= <b>; output o; <b> ::= "b"; ⇒ before the first `output`
    <a> ::= "a"; start a; ⇒ `<a>`
    <a> ::= "a"; nonterminal <b> <c>; ⇒ `,` between
    <a> ::= "a"; domain D = Map<Name, Real>; ⇒ `Key -> Value`
    <a> ::= "a"; domain D = [Real]; ⇒ `Element*`
    <a> ::= "a"; domain D = {x: Real}; ⇒ a tuple is written
    <a> ::= "a"; domain D = Real | Name; ⇒ constructors
    <a> ::= "a"; function f(N) = 1; ⇒ have a domain
    <a> ::= "a"; function f(): Real { 1.0 } ⇒ follows `=`
    <a> ::= "a"; import "b.eag"; ⇒ `use`
"#;

#[test]
fn each_slip_is_one_error_with_help_that_fits_it() {
    let mut failures = String::new();
    for line in SLIPS.lines().filter(|line| !line.is_empty()) {
        let (slip, help) = line.split_once(" ⇒ ").expect(line);
        let grammar = format!("token <n ^Integer> = r\"[0-9]+\";\n{slip}");
        let found = Translator::load_str("g.eag", &grammar).unwrap_err();
        let errors: Vec<_> = found
            .iter()
            .filter(|diagnostic| diagnostic.is_error())
            .collect();
        let is_as_expected = errors.len() == 1 && errors[0].help.concat().contains(help);
        if !is_as_expected {
            failures += &format!("wanted: {help}\n{found}");
        }
    }
    assert!(failures.is_empty(), "{failures}");
}
