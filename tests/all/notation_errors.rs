//! What the notation accepts, and exactly where it rejects.
//!
//! `«E0201»` marks the place at which a diagnostic with that code must point. There must be
//! no other diagnostics.

use neats::{Diagnostic, Errors, Translator};

use crate::support::{accepts, folder, neats, run};

/// The errors of a grammar that was refused, or the warnings of one that was loaded.
pub fn diagnostics(loaded: Result<Translator, Errors>) -> Vec<Diagnostic> {
    match loaded {
        Ok(translator) => translator.warnings().to_vec(),
        Err(errors) => errors.iter().cloned().collect(),
    }
}

/// The text without its marks.
fn unmarked(marked: &str) -> String {
    marked.split(['«', '»']).step_by(2).collect()
}

/// The text with a mark for each diagnostic. The diagnostics must come in the order of the text.
fn mark<'a>(text: &str, diagnostics: impl Iterator<Item = &'a Diagnostic>) -> String {
    let mut marked = String::new();
    let mut copied = 0;
    for diagnostic in diagnostics {
        let start = diagnostic.location().unwrap().range().start;
        marked += &format!("{}«{}»", &text[copied..start], diagnostic.code);
        copied = start;
    }
    marked + &text[copied..]
}

/// The cases of a table, one to a line. A line that is indented by twelve spaces, not the usual
/// eight, continues the case before it after one space.
fn cases(table: &str) -> Vec<String> {
    let continuation = format!("\n{}", " ".repeat(12));
    table
        .replace(&continuation, " ")
        .lines()
        .map(|line| line.trim().to_owned())
        .filter(|case| !case.is_empty())
        .collect()
}

/// Loads each case of a table as a grammar that starts with `prelude`, and checks that its
/// diagnostics are just those that are marked. A `¶` in a case stands for a line end.
#[track_caller]
fn check_each_after(prelude: &str, table: &str) {
    let mut failures = String::new();
    for case in cases(table) {
        let expected = format!("{prelude}{}", case.replace('¶', "\n"));
        let text = unmarked(&expected);
        let found = diagnostics(Translator::load_str("g.eag", &text));
        let marked = mark(&text, found.iter());
        if marked != expected {
            let marked_case = marked.strip_prefix(prelude).unwrap_or(&marked);
            let messages: Vec<_> = found.iter().map(|diagnostic| &diagnostic.message).collect();
            failures += &format!("expected {case}\n   found {marked_case}\n{messages:?}\n");
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

#[track_caller]
fn check_each(table: &str) {
    check_each_after("", table);
}

/// Writes marked files to a scratch folder, loads the first, and checks that the diagnostics in
/// each file are just those that are marked. Returns the translator if there is no error.
#[track_caller]
pub fn check_files(files: &[(&str, &str)]) -> Option<Translator> {
    let texts: Vec<String> = files.iter().map(|(_, marked)| unmarked(marked)).collect();
    let mut unmarked_files = Vec::new();
    for ((name, _), text) in files.iter().zip(&texts) {
        unmarked_files.push((*name, text.as_str()));
    }
    let folder = folder(&unmarked_files);
    let (first_name, _) = files[0];
    let path = folder.path().join(first_name);

    let found = diagnostics(Translator::load(&path));
    for (name, marked) in files {
        let in_this_file = found.iter().filter(|diagnostic| {
            let location = diagnostic.location().unwrap();
            location.source().name().ends_with(name)
        });
        assert_eq!(mark(&unmarked(marked), in_this_file), *marked, "{found:#?}");
    }
    Translator::load(&path).ok()
}

#[test]
fn spelling() {
    check_each(
        r##"
        <if then else> ::= (if-else) "a" <2nd  part> | (11b) "{" | (_) "}" | (where) "\"\\\n\t";
            <2nd¶part> ::= "//" "(*";
        ⟨a⟩ ::= ⟨b ↓[1 → 2] ∪ [] ↑_⟩;
            nonterminal ⟨b ↓Integer → Integer ↑Name⟩; ⟨b ↓_ ↑'it\'s'⟩ ::= "b";
        <a (* ; " *) b> ::= // ; " ¶ <größe>; <größe> ::= "“";
        token <t ^Text>= r#"a"b"#; skip r"(?x) \s ¶ +"; <a>::=<t^_>;
        domain K = function | output | skip | left | at | start(K);
            <a> ::= "a" where [function,¶output,¶start(at)] != [left];
        domain K = use |¶ skip; function¶ token(): K =¶ skip; <a> ::= "a" where token() ==¶ use;
        <a> ::= "a" where "{join(["{1}", "}}"], ", ")} {match 1 { _ => "x", }}{{" != "";
        <a> ::= "a"; output x86-64; separator "{";
        <a> ::= "a" where -9223372036854775808 < -1 where 1.5e-3 > -0.5;
        <a> ::= "a" where «E0110»9223372036854775808 > «E0110»-9223372036854775809
            where «E0110»1.0e999 > 0.0;
        <a> ::= «E0104»"a;¶<b> ::= «E0104»"b;
        <a> ::= "a"; «E0104»(* <b> ::= "b";
        token <t> = «E0104»r"a;¶<a> ::= <t>;
        <a> ::= "a" where «E0104»'x == 1;
        <a> ::= (a) "a"; output o; <a> ::= (a) "«E0104»{";¶<own> ::= «E0201»<b>;
        <a> ::= (a) "a"; output o; <a> ::= (a) "if (x) «E0104»{ y;" "z";
        <a> ::= (a) "a"; output o; <a> ::= (a) "«E0105»}" "«E0105»\q";
        <a> ::= (a) "a"; output o; <a> ::= (a) "{«E0101»}";
        <a> ::= «E0109»“a” «E0201»<b> where «E0109»‘x’ == 'x';
        token <t> = r«E0109»“a”; <a> ::= <t>;
        <a> ::= (a) "a"; output o; <a> ::= (a) "f() «W0101»{" <a> "}";
        <a> ::= "a" «E0103»@;
        <a> ::= "a" where true «E0103»& false;
    "##,
    );
}

#[test]
fn slips_and_recovery() {
    check_each(
        r#"
        <a> ::= "a"«E0102»
        <a> ::= <b>«E0102»¶<b> ::= "b"«E0102»¶<b> ::= «E0201»<c>;
        <a> ::= <b !1> where 1 < 2«E0102»¶<b !X> ::= "b"; nonterminal <b !Integer>;
        domain A = B*«E0102»¶domain B = b«E0102»¶skip r" "«E0102»¶start <a>«E0102»¶<a> ::= "a";
        <a> ::= (a) "{"«E0102»¶output o«E0102»¶<a> ::= (a) "{1}";
        <a> ::= <b> <c>; <b> ::= «E0101»b; <c> ::= «E0101»'c';
        <a> ::= "a" «E0101»* | "b" | «E0101»c | "d" «E0101»);
        <a> ::= <b ^X> where X == «E0203»c; nonterminal <b ^T «E0101»T>; <b ^1> ::= "b";
        domain T = a | b(«E0101»; <a> ::= "a" where a != b(1) where «E0302»X;
        <a> ::= <b «E0101»"c";
        nonterminal <b ^Real«E0101»(, <c d ^Real>; <a> ::= <c d ^_>; <c d ^1.0> ::= "c";
        domain T = b«E0104»"Real) | c(Real);¶<a> ::= "a" where X = c(1.0);
        nonterminal <b>; <a> ::= «E0305»<b> "a" <b> | <b>;
        <a ^«E0104»(X> ::= "a"; <b> ::= <c !«E0104»[X> "c" <d>;
        <a> ::= <b !1 «E0101»<c>;
        <a> ::= <b !X «E0106»< 1>;
        <a> ::= <b !X «E0106»<= Y>;
        <a> ::= <b !X «E0106»> 1>;
        <a> ::= <b !X «E0106»>= 1>;
        <a> ::= <b !X «E0106»> (Y)>;
        <a> ::= <b !if X «E0106»> 1 then 2 else 3>;
        <a> ::= "a" «E0101»( "b" | "c" ) | "d" «E0101»+;
        «E0101»/* it's ; */ <a> ::= <b> «E0101»/* */ "a";¶«E0101»# it's¶ 
            «E0101»-- "¶<b> ::= «E0201»<c>;
        function f(): Integer = match 1 { 1 => 1«E0101»; 2 => 2; _ => 3 }; <a> ::= «E0201»<b>;
        <a ^X «E0106»> Y> ::= "a";
        <a> «E0108»= "a"; <b> «E0108»:= "b"; <c> «E0108»→ "c"; <d> «E0108»: "d";
        domain T «E0108»::= a; token <t> «E0108»::= r"t"; function f() «E0108»-> Integer = 1;
        <a> ::= "a" where match 1 { _ «E0108»-> true } | "b" where [1 «E0108»=> 2] == [];
        domain «E0107»t = a; function «E0107»F(): Integer = 1; nonterminal <a !«E0107»env>;
        <a> ::= "a" where F = fn(x «E0101»y) => 1 | "b" otherwise "no" at «E0107»x;
        domain T = a | «E0107»B; domain U = «E0112»true | false; function «E0112»has(): T;
        <a> ::= «E0113»| "a" | (b) «E0113»where true | "c" | «E0113»;
        «E0101»(1) <a> ::= "a";
        «E0101»domian T = a; <a> ::= <b>;
        token <t> = «E0101»"t"; precedence «E0101»up "+"; allow «E0101»all; comment "a"«E0101»;
        <a> ::= "a" where if true then true«E0101»;
        <a> ::= "a" where 1 < 2 «E0101»< 3;
        <a> ::= "a" where true otherwise «E0101»X;
        <a> ::= "a";«E0101»;
        <a> ::= "a" where "«E0104»{1
    "#,
    );
}

#[test]
fn domains() {
    check_each_after(
        "<a> ::= \"a\";\n",
        r#"
        domain A = (Integer, A*); domain B = (Integer, (Integer, B*)*); function f(X: A): B = X;
        domain A = fn(A): A; domain B = fn(A): B; function f(X: A): B = X;
        domain A = (Integer, A*); domain B = (Integer, (Real, B*)*); function f(X: A): B = «E0208»X;
        domain A = (a | b); domain B = (c | d(A))*; domain C = A;
            domain C += e; function f(): B = [c, d(e)];
        domain A = a; domain B = b; function f(): A = «E0208»b;
        domain A = (x: Integer, y: Real); function f(X: (Integer, Real)): A = X;
            function g(X: (Integer, Real)): Real = X.y;
        domain A = (x: Integer, y: Real); function f(X: (x: Integer, z: Real)): A = «E0208»X;
        domain A = (x: Integer, y: Real); domain B = (y: Name, z: Real);
            function f(): Real = (1, 1.0).y; function g(): Name = ('a', 1.0).y;
        domain A = (x: Real, y: Real); domain B = (y: Real, z: Real);
            function f(): Real = (1.0, 1.0).«E0204»y;
        function f(): Integer = let F = fn(X: («E0310»a | b)*) => 1 in F([]);
        domain Text = Integer; function length(X: Text): Text = X + length(1);
        domain A = Name -> Name -> Integer; function f(M: A): Integer = M['a']['b'];
        domain A = «E0202»B; function f(X: A): Integer = X.y + X[1] + length(X) + X(2);
        domain «E0207»A = B; domain B = C; domain C = A; domain D = A; domain «E0207»E = E;
        domain A = a; domain «E0206»A = b;
            domain B = «E0206»a | c | «E0206»c; function «E0206»b(): A;
        domain A = (x: Real, «E0206»x: Real); function f(X: A, «E0206»X: A): A;
        domain A = Integer; domain «E0212»A += a; domain «E0202»B += b; function f(): A = a;
        domain A = «E0211»B -> Real; domain B = b(fn(): Real);
        domain A = «E0215»(x: Real);
        token <t «E0213»!Name> = r"t"; token <u ^Name «E0213»^Name> = r"u";
            token <v ^«E0213»Name*> = r"v"; <a> ::= <t ^_> <u ^_> <v ^_>;
    "#,
    );
}

/// A grammar that ends just before the expression of a `where`.
const VALUES: &str = r#"
    domain Type = integer | array(Integer, Type); domain Entry = (depth: Integer, type: Type);
    function size(T: Type): Integer = 1; function pi(): Real = 3.14;
    <a> ::= "a" where "#;

#[test]
fn expressions() {
    check_each_after(
        VALUES,
        r#"
        1 + «E0208»1.0 > 0 where 1.5 % 2.0 > «E0208»0;
        «E0208»1 + 2 where «E0208»1 && not(«E0208»2) || «E0208»'x';
        «E0209»"a" + "b" == "ab" where «E0209»'a' < 'b' where -«E0209»true;
        «E0209»1 ++ 2 == 3 where "a" ++ «E0208»['a'] == "";
        «E0209»[1] union [2] == [] where [1 -> 2] \ [1 -> «E0208»true] == [];
        length(«E0209»1) == 1 where keys(«E0209»[1]) == [] where reverse(«E0208»"ab") == [];
        «E0209»"ab"[0] == "a" where [1][«E0208»'a'] == 1
            where «E0208»['a' -> 1]['a'] where «E0209»1 has 1;
        [1, «E0208»true] has «E0208»'a' where 1 :: «E0208»2 == [];
        pow(«E0208»2, «E0208»2.0) > 1.0 where real(«E0208»1.0) > 1.0 where name(«E0208»'a') == 'a';
        slice("a", «E0208»"b", 1) == join([«E0208»'a'], "")
            where parse_integer(«E0208»1, 10) > min(1, «E0208»2.0);
        if «E0208»1 then true else «E0208»2;
        match integer { «E0208»1 => true, array(N, _) => «E0208»N, «E0210»array => false }
            where «E0302»N > 0;
        let (A, «E0208»A) = (1, true) in true where let «E0208»(B, C) = 1 in B.x == C[0];
        «E0210»size() > «E0210»abs(1, 2)
            where «E0210»array(1) == «E0210»integer(1) where «E0210»length == 1;
        «E0203»sise(«E0203»integr) > 0 where pi() > «E0208»pi;
        (1, integer).«E0204»dept > 0 where 1.«E0209»depth > 0 where (1, 2, 3).«E0204»depth > 0;
        F = fn(X) => X.«E0204»nothing;
        F = size where «E0211»F == F where length([«E0211»F -> 1]) > 0;
        F = size where «E0211»F = size where [F] has «E0211»F;
        F = fn(X, «E0206»X) => 1 where G = fn(_, _) => 1 where «E0210»G(1) > «E0209»1(2);
        E = (1, integer) with («E0204»dept: «E0302»X, type: «E0208»1, «E0206»type: integer)
            where F = [1] with («E0209»depth: 1);
        F = fn(X) => X with («E0204»nothing: 1) where G = fn(«E0203»x, «E0303»1 + 1) => x;
        match integer { «E0302»integer | array(N, _) => true }
            where match integer { array(N, _) | «E0302»integer => N > 0 };
        match (1, true) { (X, true) | (1, «E0208»X) => X == X, _ => undefined(«E0208»1) };
        match integer { Integer => true, «W0304»array(_, _) => false, _ => true }
            where match 1 { 1 | «W0304»1 => true, _ => false };
        "" == """¶  a¶«E0105» b¶  """;
        "" == «E0104»"""¶ a"""; <b> ::= <c>;
        F = fn(X: Real) => X where F(«E0208»1) > 0.0;
        «E0304»_ == 1 where «E0208»[];
        «E0303»X + 1 = 2 where «E0303»size(T) = X where «E0303»[K -> V] = T where «E0303»"{K}" = V;
        X = 1 where «E0203»x > x otherwise "{«E0302»Y} {Y}" at «E0302»Z;
    "#,
    );
    check_each(r#"<a> ::= «E0214»"a" where F = fn(X) => F;"#);
}

#[test]
fn inference_decides_late_what_a_value_is() {
    for (wheres, value) in [
        (
            "R = B.type where B = A[0] where A = [(1, integer)]",
            "integer",
        ),
        (
            "R = (fn(E) => E.type)((2, array(1, integer)))",
            "array(1, integer)",
        ),
        ("R = M \\ N where M = [] where N = ['a' -> 1]", "[a -> 1]"),
        (
            "R = E == M where E = [] where M = if true then E else [1 -> 2]",
            "true",
        ),
        (
            "R = (fn(M) => match M { [] => 0, _ => M['a'] })(['a' -> 7])",
            "7",
        ),
        ("R = [] ++ []", "[]"),
        (
            "R = LOOP(4) where LOOP = fn(N) => if N == 0 then 1 else N * LOOP(N - 1)",
            "24",
        ),
        (
            "R = let X = 1 in let F = size in let X = X + 1 in X + F(integer)",
            "3",
        ),
        ("R = match (-1, [2, 2]) { (-1, [A, A]) => A, _ => 0 }", "2"),
        ("R = 1 + 2 * -3 - 4 :: [5] ++ [6]", "[-9, 5, 6]"),
        ("R = 1 + if false || 1 < 2 && true then 2 else 3 + 4", "3"),
    ] {
        let prelude = VALUES.replace("<a>", "<a ^text(R)>");
        let grammar = format!("nonterminal <a ^Text>;{prelude}{wheres};");
        let translator = check_files(&[("g.eag", &grammar)]).unwrap();
        assert_eq!(accepts(&translator, "a"), format!("{value}\n"), "{wheres}");
    }
}

#[test]
fn values_on_the_command_line() {
    let grammar = r#"domain T = leaf | node(T, T); domain E = (x: Integer, t: T);
        function two(): T = node(leaf, leaf);
        nonterminal <a !Name -> T ^Name -> T>; <a !M ^M> ::= "a";"#;
    let folder = folder(&[("g.eag", grammar)]);
    let run_with = |value: &str| {
        let mut command = neats();
        command.args(["run", "g.eag", "--message-format", "short", "--in", value]);
        run(command.current_dir(folder.path()), "a")
    };
    assert_eq!(run_with("[]").success(), "[]\n");
    assert_eq!(
        run_with("['a' -> (fn(X: E) => X.t)((1, two()))]").success(),
        "[a -> node(leaf, leaf)]\n"
    );
    for (value, error) in [
        ("", "1:1: error[E0101]"),
        ("[]; []", "1:3: error[E0101]"),
        ("[]\nskip", "2:1: error[E0101]"),
        ("['a' -> laef]", "1:9: error[E0203]"),
        ("['a' -> line()]", "1:9: error[E0310]"),
        ("X", "1:1: error[E0302]"),
        ("\"{", "1:2: error[E0104]"),
        ("[1]", "1:1: error[E0208]"),
    ] {
        let ran = run_with(value);
        assert_eq!(ran.status, 2, "{value}: {ran:?}");
        assert!(ran.stderr.contains(error), "{value}: {ran:?}");
    }
}

#[test]
fn input_rules() {
    check_each_after(
        "start <a>; token <n ^Integer> = r\"[0-9]+\"; \
         nonterminal <b ^Integer !Real>; <b ^N !_> ::= <n ^N>;\n",
        r#"
        <a> ::= <b ^X !real(X)> <empty> | <empty> where true otherwise "no";
        <a> ::= «E0301»<b ^X> «E0301»<n> <b «E0301»!1.0 ^Y> <empty «E0301»!1> where X > Y;
        <a> ::= <b ^_ !1.0> «E0301»<c ^X> <c ^Y>; <c ^1> ::= "c"; <c ^2> ::= "d";
        «E0301»<a !X> ::= <b ^X !1.0>;
        <a> ::= <b ^«E0208»true !«E0208»1> <b ^«E0303»X + 1 !«E0304»_> <b ^Y !«E0208»Y>;
        <a> ::= «E0201»<c ^X> <b ^_ !X> «E0306»"";
        <a> ::= (x) <b ^_ !1.0> | «E0206»(x) "x";
        <a> ::= <b ^_ !1.0>; «E0309»<n ^1> ::= "n"; «E0309»<empty> ::= "e"; start «E0206»<b>;
        <a> ::= <b ^_ !1.0>; nonterminal «E0206»<b>, «E0206»<n>;
            allow conflicts «E0309»<n>, «E0201»<c>;
        <a> ::= <b#«E0310»1 ^_ !1.0>; terminal «E0310»<t>; separator «E0310»"";
        <a> ::= <b ^_ !1.0> «E0305»<c>; nonterminal <c>;
        <a> ::= <b ^_ !1.0> <p>;
            <p> ::= <empty> prec «E0310»"x" where «E0310»line() > «E0310»unique();
        <a> ::= <b ^_ !1.0> prec «E0314»"x"; precedence left "y" <n> «E0309»<b> «E0206»"y";
        <a> ::= <b ^1 !1.0> prec "x" | <b ^2 !1.0> prec «E0314»"y";
            precedence left "x"; precedence left "y";
        <a> ::= <b ^_ !1.0>; comment «E0306»"" "x"; comment "(" ")"; comment «E0206»"(" "]";
    "#,
    );
    check_each(
        r#"
        «E0315»skip r" ";
        nonterminal <a ^Integer>; <a ^«E0302»X> ::= "a" | "b" where X = 1;
        nonterminal <a ^Integer>; <a ^«E0208»true> ::= "a" | "b" | "c";
        start «E0309»<t>; token <t> = r"t"; <a> ::= <t>;
        «E0307»<a> ::= "a" <b>; <b> ::= <a> "b";
        <a> ::= "a" | «E0308»<a>;
        <a> ::= "a" | «E0308»<o> <b> <o>; <b> ::= <a>; <o> ::= "o" | <empty>;
        <a> ::= "a" | «E0308»<p> <a>; <p> ::= <empty>;
        <a> ::= <empty>;
        <a> ::= "a" <p>; <p> ::= <empty> where false | <p>;
    "#,
    );
}

#[test]
fn errors_of_different_passes_come_in_one_run() {
    check_each(
        r#"
        token <t> = r"«E0401»["; skip r"«E0403» *"; <a> ::= <t> «E0201»<b> where «E0208»1;
            <a> ::= <t> «E0101»+; <a> ::= <t> «E0306»"";
        <a> ::= «E0405»<a> "+" <a> | "a" where «E0208»1 where «E0302»X;
            token <t> = r"«E0402»^t"; <a> ::= <t>;
        <a> ::= <a> "+" <a> | "a"; precedence left "+" «E0101»-;
    "#,
    );
}

#[test]
fn output_rules() {
    check_each(r#"<a> ::= <b>; <b> ::= "b"; output first; output second; output third;"#);
    let input = "token <n ^Name> = r\"n\"; <a> ::= (a) <b> <p> <n ^N> <b>; \
        <b> ::= (b) \"b\" | \"c\"; <p> ::= (p) <empty>;
        domain Level = Integer; domain Label = Integer; output o;\n";
    check_each_after(
        input,
        r#"
        terminal <n !Name>, <call>;
            <a> ::= (a) <b#2> <n !N> <call> <p> <b> <own>; <own> ::= "x" <p>;
        <a> ::= (a) <empty> where N == 'n' | (a) "{unique()}";
            output other; output o; <b> ::= (b) <empty>;
        nonterminal <b !Level>; <a> ::= (a) "nothing of b"; nonterminal <p>;
        nonterminal <b ^Level>; <a> ::= (a) "b needs no default";
        <a> ::= «E0311»<b> | «E0205»(c) <b> | «E0311»(b) <b>;
            «E0311»<p> ::= (p) "p"; «E0201»<c> ::= (a) "c";
        <a> ::= (a) <b> <b> «E0312»<b> «E0312»<a> «E0309»<n ^N>;
        <a> ::= (a) «E0312»<b#0> «E0312»<b#3> <b#1> «E0312»<b#1> <p#«E0310»1> prec «E0310»"x";
        <a> ::= (a) <own>; <own> ::= «E0312»<b> "{«E0302»N}{«E0310»line()}" | «E0311»(a) "x";
        <a> ::= (a) «E0301»<b !1>;
        terminal <t «E0301»^Name>, «E0206»<b>, <u>, «E0206»<u>; «E0309»<u> ::= "u";
        terminal <t !Level>; <a> ::= (a) <t !«E0208»N>; output other; <a> ::= (a) «E0201»<t !1>;
        nonterminal <b ^Level>; <a> ::= (a) <b ^«E0208»N>;
            <b ^1> ::= (b) "b"; <b ^1> ::= «E0205»(c) "c";
        nonterminal «E0309»<p !Level>; separator " "; separator «E0206»"";
    "#,
    );
    check_each(
        r#"
        <a> ::= «E0313»<b>; <b> ::= "b"; output o; nonterminal <b !Integer>;
        <a> ::= <b>; <b> ::= «E0313»"b"; output o; nonterminal <b ^Integer>;
        <a> ::= (a) <b>; <b> ::= «E0313»<c>; <c> ::= "c"; output o; domain L = Integer;
            nonterminal <b !L>, <c !Integer>; <a> ::= (a) <b !1>;
        <a> ::= (a) <b>; <b> ::= «E0313»<c>; <c> ::= "c"; output o;
            nonterminal <b !Real !Real>, <c !Real>; <a> ::= (a) <b !1.0 !2.0>;
        <a> ::= (a) <b>; <b> ::= <c> <c>; <c> ::= "c"; output o;
            nonterminal <b !Real* ^Real*>, <c ^Real* !Real*>; <a> ::= (a) <b ![] ^_>;
        <a> ::= (a) "a"; nonterminal <own !Real>; output o;
            <a> ::= (a) <own !1.0>; <own !X> ::= "{X}";
    "#,
    );
}

#[test]
fn warnings() {
    check_each(
        r#"
        <a> ::= "a"; «W0301»<b> ::= "b" <p>; «W0301»<p> ::= <empty>;
            nonterminal «W0301»<c>; output o; «W0301»<own> ::= "x";
        <a> ::= "a" | "b" <b> | "c" <p>; «W0302»<b> ::= <b> "b"; «W0302»<p> ::= <p>;
        <a> ::= (a) "a"; <p> ::= <empty>; output o; <a> ::= (a) <p>;
        domain T = real | text(T); nonterminal <b ^T>;
            <a> ::= <b ^«W0305»Real> <b ^TEXT>; <b ^real> ::= "b";
        domain K = with | without; function use(K: K): K = with;
            <a> ::= "a" where use(with) == with;
        token «W0303»<t> = r"t"; <a> ::= "a";
        <a> ::= "a" | «W0304»"a" where true;
        <a> ::= "a" where X = code("ab") | "a" where X = character(-1) | "a";
        <a> ::= "a" where 1 > 2 | "a" where X = [1][0] | "a";
        ignore case; <a> ::= "a" | «W0304»"A";
        <a> ::= (a) "a"; output o; <a> ::= (a) "x" | «W0304»(a) "y";
    "#,
    );
    check_each_after(
        "token <n ^Name> = r\"n\"; ",
        r#"
        <a> ::= <n ^'x'> | <n ^'y'> | «W0304»<n ^'x'> | <n ^_> | «W0304»<n ^'z'>;
        <a> ::= <n ^X> <n ^X> | <n ^_> <n ^_>;
        <a> ::= <n ^NAME> <n ^«W0305»NAEM> | "x" <n ^«W0305»Name> <n ^NAME> where NAME != 'x';
        <a> ::= <n ^LB> <n ^UB> <n ^TYPE1> <n ^TYPE2> <n ^LTYPE> <n ^RTYPE>;
        <a> ::= (a) <n ^LEFT> <n ^LIFT>; output o; <a> ::= (a) "{LEFT} {LIFT}";
    "#,
    );
}
